"""`solve` and `solve_many`. numba is imported on the first call, not with the package."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from solvers.arguments import brief, one_of, whole_number_in
from solvers.budget import DEFAULT_MEMORY_LIMIT, Allowance, Budget, Progress
from solvers.checks.answers import check_answer
from solvers.circuits.rules import Circuit
from solvers.cities import CityCourse
from solvers.configuration import Configuration
from solvers.course import Course, State
from solvers.errors import ArgumentError, CourseError
from solvers.goals import GoalCourse
from solvers.solution import Solution
from solvers.threads import StoppablePool, usable_cores
from solvers.tours.rules import TourCourse
from solvers.trajectory import branching_trajectory

if TYPE_CHECKING:
    from solvers.multipoint.route import BoundedRoute

METHODS = ("refine", "dp", "astar")
_SOLVABLE = (CityCourse, TourCourse, Circuit, GoalCourse)
_SECONDS_TO_CHECK_A_COORDINATE = 1e-7


class _PaperOptions(NamedTuple):
    """The arguments of `solve` that choose one of the paper's methods. The defaults choose none."""

    method: str = "refine"
    speed_cap: int | str = "proven"
    candidate_filter: bool = True


class _Solver(Protocol):
    """A solver of cities. It may run others as its parts, but only its own bounds are reported."""

    def bounds(self) -> Progress: ...

    def run(self, allowance: Allowance) -> "BoundedRoute": ...


def solve(
    cities: Any,
    time_limit: float | None = None,
    *,
    any_order: bool = False,
    start: State | Configuration | None = None,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    progress: Callable[[Progress], object] | None = None,
    method: str = "refine",
    speed_cap: int | str = "proven",
    candidate_filter: bool = True,
    direct: bool = False,
) -> Solution:
    """Find the run with the fewest moves through a course of any kind, and prove that none has fewer.

    Args:
        cities: A course, or a list or array of integer points.
        time_limit: Seconds, compilation aside. Past it, the best trajectory known is returned
            with a true lower bound, and is not called optimal unless the two meet.
        any_order: Whether the cities between the first and the last may be visited in any order. Where a proof is out
            of reach, a tour's time limit is 30 seconds unless one is given.
        start: Where the car is now. By default, at rest on the first city or the best start cell.
        memory_limit: Bytes for the solver's tables. Running out acts like the time limit, but a circuit is refused.
        progress: Called about ten times a second with a `Progress`, which holds both bounds. It may raise to stop
            the solver.
        method: "refine", or one of the paper's, for comparison: "dp" or "astar".
        speed_cap: For the paper's methods: a number, "conjecture" or "proven". Only the last proves anything.
        candidate_filter: For "dp": whether to drop candidates that cannot be on a short enough trajectory.
        direct: Whether to go on, in the time that is left, to find the shortest on paper of the equally fast runs.
            That is the one to show to a person. The search is bounded, so on a large course it may miss it.

    Returns:
        A `Solution`. Its run has been checked against the rules, by code that shares nothing with the search.
    """
    budget = Budget(time_limit, memory_limit, progress)
    course = cities if isinstance(cities, Course) else CityCourse(cities)
    if any_order:
        course = course.in_any_order()
    if not isinstance(course, _SOLVABLE):
        raise CourseError(f"there is no solver for {brief(course)}")
    state = None if start is None else course.checked_state(start)
    solution = _solved(course, state, budget, _PaperOptions(method, speed_cap, candidate_filter), direct)
    check_answer(course, state, solution)
    return solution


def _solved(
    course: Circuit | CityCourse | TourCourse | GoalCourse,
    start: State | None,
    budget: Budget,
    options: _PaperOptions,
    direct: bool,
) -> Solution:
    if isinstance(course, Circuit):
        return _solved_circuit(course, start, budget, options, direct)
    if isinstance(course, GoalCourse):
        return _solved_goal(course, start or course.start, budget, options, direct)
    return _solved_cities(course, start or course.start, budget, options, direct)


def _solved_circuit(
    circuit: Circuit, start: State | None, budget: Budget, options: _PaperOptions, direct: bool
) -> Solution:
    from solvers.circuits.solver import solve_circuit

    if options != _PaperOptions():
        raise ArgumentError("the paper's methods are for cities; a circuit has its own max_speed")
    return dataclasses.replace(solve_circuit(circuit, start, budget, direct), course=circuit)


def _solved_cities(
    course: CityCourse | TourCourse, start: State, budget: Budget, options: _PaperOptions, direct: bool
) -> Solution:
    solver = _solver_for(course, start, options)
    seconds_to_check = _SECONDS_TO_CHECK_A_COORDINATE * course.n_cities * course.dimension
    found = solver.run(budget.allowance(solver.bounds).leaving(seconds_to_check))
    if not direct:
        return Solution(found.route, found.lower_bound, course=course)
    from solvers.direct.routes import direct_route

    del solver  # its tables make room for those of the next search
    allowance = budget.allowance(found.bounds).leaving(seconds_to_check)
    return Solution(direct_route(course, start, found, allowance), found.lower_bound, course=course)


def _solver_for(course: CityCourse | TourCourse, start: State, options: _PaperOptions) -> _Solver:
    if isinstance(course, TourCourse):
        from solvers.tours.solver import TourSolver

        if options != _PaperOptions():
            raise ArgumentError("the paper's methods are for cities in a given order")
        return TourSolver(course, start)
    if one_of(options.method, "method", METHODS) != "refine":
        from solvers.paper.solver import PublishedMethod

        return PublishedMethod(course, start, options.method, options.speed_cap, options.candidate_filter)
    if options.speed_cap != "proven" or not options.candidate_filter:
        raise ArgumentError("a speed cap and the candidate filter belong to the paper's methods, dp and astar")
    from solvers.multipoint.solver import Refinement

    return Refinement(course, start)


def _solved_goal(course: GoalCourse, start: State, budget: Budget, options: _PaperOptions, direct: bool) -> Solution:
    """It is in closed form, so only the direct line needs the budget."""
    if options != _PaperOptions():
        raise ArgumentError("the paper's methods are for cities in a given order")
    run = branching_trajectory(Configuration(start.position, start.velocity), course.goal)
    fewest = run.length
    if direct:
        from solvers.direct.goals import direct_run

        run = direct_run(course, run, budget.allowance(lambda: Progress(fewest, fewest)))
    return Solution(run, fewest, course=course)


def solve_many(
    courses: Iterable[Any],
    time_limit: float | None = None,
    *,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    workers: int | None = None,
) -> list[Solution]:
    """Solve several courses side by side.

    Args:
        courses: Each is a course, or a list or array of integer points.
        time_limit: Seconds for each course, as in `solve`.
        memory_limit: Bytes for each course, as in `solve`.
        workers: How many threads to use. By default, one for each core.

    Returns:
        The solutions, in the order of the courses.
    """
    threads = usable_cores() if workers is None else whole_number_in(workers, "workers", 1)
    with StoppablePool(threads) as pool:

        def solve_one(course: Any) -> Solution:
            return solve(course, time_limit, memory_limit=memory_limit, progress=lambda _: pool.check_for_stop())

        return pool.results_of(solve_one, courses)
