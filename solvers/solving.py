"""`solve` and `solve_many`. numba is imported on the first call, not with the package."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from typing import Any

from solvers.arguments import whole_number_in
from solvers.budget import DEFAULT_MEMORY_LIMIT, Budget, Progress
from solvers.cities import CityCourse
from solvers.configuration import Configuration
from solvers.course import State
from solvers.solution import Solution


def solve(
    cities: Any,
    time_limit: float | None = None,
    *,
    start: State | Configuration | None = None,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    progress: Callable[[Progress], object] | None = None,
) -> Solution:
    """The shortest trajectory that visits the cities in order and stops on the last.

    Args:
        cities: A course, or a list or array of integer points.
        time_limit: Seconds, compilation aside. Past it, the best trajectory known is returned
            with a true lower bound, and is not called optimal unless the two meet.
        start: Where the car is now. By default, at rest on the first city.
        memory_limit: Bytes for the solver's tables. Running out has the same effect as the time limit.
        progress: Called about ten times a second with the two bounds. It may raise to stop the solver.
    """
    from solvers.multipoint.driver import solve_by_refinement

    budget = Budget(time_limit, memory_limit, progress)
    course = cities if isinstance(cities, CityCourse) else CityCourse(cities)
    return solve_by_refinement(course, course.start if start is None else course.checked_state(start), budget)


def solve_many(
    courses: Iterable[Any],
    time_limit: float | None = None,
    *,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    workers: int | None = None,
) -> list[Solution]:
    """`solve` each course, on every core or on `workers` threads. The limits apply to each course."""
    threads = _usable_cores() if workers is None else whole_number_in(workers, "workers", 1)
    pending, solutions = list(enumerate(courses))[::-1], dict[int, Solution]()
    stopping = threading.Event()

    def check_for_stop(_: Progress) -> None:
        if stopping.is_set():
            raise CancelledError

    def work() -> None:
        while not stopping.is_set():
            try:
                index, course = pending.pop()
            except IndexError:
                return
            solutions[index] = solve(course, time_limit, memory_limit=memory_limit, progress=check_for_stop)

    with ThreadPoolExecutor(threads) as pool:
        try:
            for finished in as_completed([pool.submit(work) for _ in range(threads)]):
                finished.result()
        finally:
            stopping.set()
    return [solutions[index] for index in range(len(solutions))]


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
