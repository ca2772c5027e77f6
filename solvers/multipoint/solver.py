"""Running the search within a budget."""

import contextlib
import functools
import itertools

import numpy as np

from solvers.budget import DEFAULT_MEMORY_LIMIT, Budget
from solvers.cities import CityCourse
from solvers.compiled_rules import state_row
from solvers.course import State
from solvers.errors import OutOfRoomError
from solvers.multipoint.fallback import Fallback
from solvers.multipoint.lines import RouteOnALine, line_through
from solvers.multipoint.refine import MOVES
from solvers.multipoint.route import Route
from solvers.multipoint.search import Search
from solvers.multipoint.tables import Integers
from solvers.solution import Solution


def solve_by_refinement(course: CityCourse, start: State, budget: Budget) -> Solution:
    budget.warm_up(compile_kernels)
    route: Route
    if line := line_through(course, start):
        waypoints, lower_bound = _search(*line.turning_points(), budget)
        route = RouteOnALine(line, waypoints)
    else:
        waypoints, lower_bound = _search(course, start, budget)
        route = Route(course, start, waypoints)
    return Solution(route, lower_bound)


def _search(course: CityCourse, start: State, budget: Budget) -> tuple[Integers, int]:
    """The best waypoints found, and a lower bound."""
    search, row = Search(course, budget.memory), state_row(start)
    first = int(search.next_tree[start.visited])
    answers = np.empty((1, 2), np.int64)
    fallback: Fallback | None = None
    with contextlib.suppress(OutOfRoomError):
        for _ in itertools.chain(search.sweep(first), search.ask(row[np.newaxis], answers)):
            if not budget.is_watched:
                continue
            if fallback is None:
                fallback = Fallback(search, row)
                # Polishing gains far more per second than proving does, so it goes first.
                budget.spend_on(fallback.polish(), fallback.bounds)
            budget.report(fallback.bounds)
            if budget.is_spent:
                break
        else:
            row[-1] = 0
            return np.concatenate(([row], search.waypoints(first, answers[0]))), int(answers[0, MOVES])
    if fallback is None:
        fallback = Fallback(search, row)
        budget.spend_on(fallback.polish(), fallback.bounds)
    return fallback.waypoints(), fallback.bounds().lower_bound


@functools.cache
def compile_kernels() -> None:
    course = CityCourse([(0,), (3,), (1,)])
    solve_by_refinement(course, course.start, Budget(None, DEFAULT_MEMORY_LIMIT, None))
    for _ in Fallback(Search(course, DEFAULT_MEMORY_LIMIT), state_row(course.start)).polish():
        pass
