"""Choosing the speed cap for the paper's methods, and saying only what that cap proves."""

import contextlib
import functools
import math
from collections.abc import Iterator

import numpy as np

from solvers.arguments import one_of, whole_number_in
from solvers.budget import DEFAULT_MEMORY_LIMIT, Budget, Progress
from solvers.cities import CityCourse
from solvers.compiled_rules import state_row
from solvers.course import State
from solvers.errors import OutOfRoomError
from solvers.multipoint.fallback import Fallback
from solvers.multipoint.route import Route
from solvers.multipoint.search import Search
from solvers.paper.astar import AStar
from solvers.paper.dp import PublishedDp
from solvers.solution import Solution

FIRST_PASS_SPEED = 5
_NO_CAP = 2**40


def conjectured_speed(course: CityCourse) -> int:
    """The paper's square root of the course's extent. It is sometimes too low."""
    return max(1, math.isqrt(int(np.ptp(course.coordinates(), axis=0).max())))


def proven_speed(course: CityCourse, start: State, known_length: int) -> int:
    """No trajectory of this length can go faster, since it must speed up and slow down: on a tour, twice."""
    if start.position == course.cities[-1] and not any(start.velocity):
        return known_length // 4
    return (known_length + max(map(abs, start.velocity))) // 2


def solve_as_published(
    course: CityCourse, start: State, budget: Budget, method: str, speed_cap: int | str, candidate_filter: bool
) -> Solution:
    cap: int | None = None
    if not isinstance(speed_cap, str):
        cap = whole_number_in(speed_cap, "speed_cap", 1, _NO_CAP)
    elif one_of(speed_cap, "speed_cap, if not a number,", ("proven", "conjecture")) == "conjecture":
        cap = conjectured_speed(course)
    budget.warm_up(functools.partial(_compile_kernels, method))
    search, row = Search(course, memory_limit=1), state_row(start)
    fallback = Fallback(search, row)
    if course.is_finished(start):
        return Solution(Route(course, start, fallback.waypoints()), 0)
    if budget.is_watched:
        budget.spend_on(fallback.polish(), fallback.bounds)
    quick = fallback.bounds()

    cities = search.cities[search.next_tree[start.visited] :]
    solver = (AStar if method == "astar" else PublishedDp)(cities, row[:-1], budget.memory)

    def bounds() -> Progress:
        return quick if solver.waypoints is None else Progress(quick.lower_bound, int(solver.waypoints[-1, -1]))

    def passes() -> Iterator[None]:
        if isinstance(solver, AStar):
            yield from solver.run(cap or _NO_CAP)
            return
        yield from solver.run(min(FIRST_PASS_SPEED, cap or _NO_CAP) if candidate_filter or not cap else cap, None)
        known = bounds().length
        final = cap or proven_speed(course, start, known)
        if final > FIRST_PASS_SPEED and (candidate_filter or not cap):
            yield from solver.run(final, known if candidate_filter else None)

    completed = False
    with contextlib.suppress(OutOfRoomError):
        completed = budget.spend_on(passes(), bounds)
    waypoints = solver.waypoints
    if waypoints is None or (not completed and quick.length < waypoints[-1, -1]):
        waypoints = fallback.waypoints()
    route = Route(course, start, waypoints)
    if cap:  # a capped run never claims the optimum, even where the projections happen to confirm it
        return Solution(route, min(quick.lower_bound, route.length - 1))
    return Solution(route, route.length if completed else min(quick.lower_bound, route.length))


@functools.cache
def _compile_kernels(method: str) -> None:
    course = CityCourse([(0,), (90,), (1,)])
    solve_as_published(course, course.start, Budget(None, DEFAULT_MEMORY_LIMIT, None), method, 6, True)
    list(Fallback(Search(course, memory_limit=1), state_row(course.start)).polish())
