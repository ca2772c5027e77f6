"""A tour's line: the cheapest over those orders of its cities that take the fewest moves."""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from solvers.arguments import Point
from solvers.course import Caution, State
from solvers.direct.beam import Line
from solvers.direct.cities import CityGround
from solvers.direct.planning import GaveUpError, giving_up_after
from solvers.errors import OutOfRoomError
from solvers.tours.errands import Order

_MOST_SLICES_FOR_ORDERS = 2000
_MOST_ORDERS_SOLVED = 300
_MOST_ORDERS_SEARCHED = 12


class InOrder(NamedTuple):
    """One order as a course of cities, and the car as a checked state of that course."""

    ground: CityGround
    state: State


class TourLine(NamedTuple):
    in_order: InOrder
    line: Line


def line_in_any_order(
    in_order: Callable[[Order], InOrder],
    known: Order,
    others: Iterable[Order | None],
    end: Point,
    caution: Caution | None = None,
) -> TourLine | None:
    """Search the order that is known, and then the others that are as fast and might be shorter.

    Args:
        in_order: Makes the course of an order.
        known: An order with the fewest moves.
        others: Every order that may have as few, with None between slices of work.
        end: Where the car must come to rest.
        caution: For a cautious driver's line.

    Returns:
        The cheapest line that was found before the search gave up, if any.
    """
    first = in_order(known)
    moves = first.ground.moves_left(first.state)
    line = first.ground.line_from(first.state, caution)
    if line is None:
        return None
    best = TourLine(first, line)
    position = first.state.position

    def straight_length(order: Order) -> float:
        return sum(itertools.starmap(math.dist, itertools.pairwise((position, *order, end))))

    searches_left = _MOST_ORDERS_SEARCHED
    with contextlib.suppress(GaveUpError, OutOfRoomError):
        candidates = [order for order in _listed(others) if order != known]
        for order in sorted(candidates, key=straight_length)[:_MOST_ORDERS_SOLVED]:
            if straight_length(order) >= best.line.cost or searches_left == 0:
                break
            other = in_order(order)
            if other.ground.moves_left(other.state) == moves:
                searches_left -= 1
                line = other.ground.line_from(other.state, caution, below=best.line.cost)
                best = TourLine(other, line) if line else best
    return best


def _listed(orders: Iterable[Order | None]) -> list[Order]:
    """As many as a bounded search finds."""
    listed = []
    count_a_slice = giving_up_after(_MOST_SLICES_FOR_ORDERS)
    with contextlib.suppress(GaveUpError):
        for order in orders:
            if order is not None:
                listed.append(order)
            count_a_slice()
    return listed
