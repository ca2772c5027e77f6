"""For `solve`: a direct route in place of the one that it found through cities or round a tour."""

import contextlib
import functools
from collections.abc import Callable, Iterator

import numpy as np

from solvers.array_types import Integers
from solvers.budget import DEFAULT_MEMORY_LIMIT, Allowance
from solvers.cities import CityCourse
from solvers.configuration import Configuration
from solvers.course import State
from solvers.direct.beam import Line
from solvers.direct.cities import CityGround
from solvers.direct.planning import (
    FOR_THE_BEAM,
    LONGEST_RUN,
    GaveUpError,
    giving_up_after,
    keeping_to,
    moves_then_paper,
)
from solvers.direct.tours import InOrder, line_in_any_order
from solvers.errors import OutOfRoomError
from solvers.multipoint.proof.search import Search
from solvers.multipoint.route import BoundedRoute, Route
from solvers.tours.errands import Errand, Order, extreme_orders, has_two_orders, places_left
from solvers.tours.rules import TourCourse

_MOST_SLICES = 20_000
_MOST_SUMS_FOR_OTHER_ORDERS = 2e10
# Shares of the memory on a tour. Three orders may be held at once: the first, the best and the one on trial.
_FOR_AN_ORDER = 0.1
_FOR_THE_PROVER = 0.6


def direct_route(course: CityCourse | TourCourse, start: State, found: BoundedRoute, allowance: Allowance) -> Route:
    """A route that is shorter on paper and has no more moves, or else the one that was found."""
    route = found.route
    # Among cities in order, only a proof says which moves lose nothing. On a tour, one for the route's own order does.
    is_in_reach = isinstance(course, TourCourse) or found.lower_bound == route.length
    if not (is_in_reach and 0 < route.length <= LONGEST_RUN) or allowance.is_spent:
        return route

    allowance.warm_up(_compile_kernels)
    check_in = giving_up_after(_MOST_SLICES, keeping_to(allowance))
    direct = None
    with contextlib.suppress(GaveUpError, OutOfRoomError):
        if isinstance(course, TourCourse):
            direct = _round_a_tour(course, start, found, allowance, check_in)
        else:
            ground = _ground(course, allowance.memory, 1 - FOR_THE_BEAM, check_in)
            direct = _whole_route(ground, start, ground.line_from(start))
    return min(direct, route, key=moves_then_paper) if direct else route


def _ground(course: CityCourse, memory: float, share_for_tables: float, check_in: Callable[[], object]) -> CityGround:
    for_tables = share_for_tables * memory
    if not Search.fits(course, for_tables):
        raise GaveUpError
    return CityGround(course, Search(course, for_tables), FOR_THE_BEAM * memory, check_in)


def _whole_route(ground: CityGround, start: State, first_line: Line | None) -> Route | None:
    """One line after another. If the search gives up on the way, the rest is as the proof gives it."""
    if first_line is None:
        return None
    course = ground.course
    states = [start]
    line: Line | None = first_line
    with contextlib.suppress(GaveUpError):
        while line is not None:
            for action in line.actions:
                states.append(course.move(states[-1], action))
            line = None if line.ends_the_race else ground.line_from(states[-1])

    waypoints: Integers = np.array([(*state.position, *state.velocity, step) for step, state in enumerate(states)])
    if not course.is_finished(states[-1]):
        waypoints = np.concatenate((waypoints, ground.proven_waypoints(states[-1], step=len(states) - 1)))
    return Route(course, start, waypoints)


def _round_a_tour(
    course: TourCourse, start: State, found: BoundedRoute, allowance: Allowance, check_in: Callable[[], object]
) -> Route | None:
    from solvers.tours.route import TourRoute

    errand = Errand(start, places_left(course, start), course.cities[-1])

    def in_order(order: Order) -> InOrder:
        cities = CityCourse([*order, errand.end])
        ground = _ground(cities, allowance.memory, _FOR_AN_ORDER, check_in)
        return InOrder(ground, cities.checked_state(Configuration(start.position, start.velocity)))

    places = set(errand.places)
    as_visited = dict.fromkeys(course.cities[index] for index in found.route.order)
    known = tuple(place for place in as_visited if place in places)
    best = line_in_any_order(in_order, known, _orders_as_fast(errand, found, allowance), errand.end)
    planned = best and _whole_route(best.in_order.ground, best.in_order.state, best.line)
    return TourRoute(course, start, planned) if planned else None


def _orders_as_fast(errand: Errand, found: BoundedRoute, allowance: Allowance) -> Iterator[Order | None]:
    """The orders that may take no more moves, if the route is proven and a second proof is within reach."""
    if has_two_orders(errand):
        yield from extreme_orders(errand.places)
        return
    from solvers.tours.proof.fixed_boxes import speed_from_afar
    from solvers.tours.proof.prover import Prover
    from solvers.tours.proof.sieve import coarse_boxes_for

    memory = _FOR_THE_PROVER * allowance.memory
    boxes = coarse_boxes_for(len(errand.places), memory, _MOST_SUMS_FOR_OTHER_ORDERS)
    if boxes is None or found.lower_bound < found.route.length:
        return
    fastest = speed_from_afar(np.array([*errand.places, errand.end]), errand.start)
    prover = Prover(errand.places, errand.end, boxes, memory, fastest)
    check_in = keeping_to(allowance)
    for order in prover.orders_within(found.route.length, errand.start, errand.places):
        check_in()
        yield order


@functools.cache
def _compile_kernels() -> None:
    course = CityCourse([(0,), (3,), (1,)])
    ground = _ground(course, DEFAULT_MEMORY_LIMIT, 1 - FOR_THE_BEAM, check_in=lambda: None)
    ground.line_from(course.start)
