"""The check that `solve` makes before it returns."""

from solvers.checks.drives import fault_in_drive
from solvers.checks.goals import fault_in_run_to_goal
from solvers.circuits.drives import Drive
from solvers.circuits.rules import Circuit
from solvers.cities import CityCourse
from solvers.course import State
from solvers.errors import WrongAnswerError
from solvers.goals import GoalCourse
from solvers.solution import Solution
from solvers.tours.rules import TourCourse
from solvers.trajectory import BranchingTrajectory

_Solvable = Circuit | CityCourse | TourCourse | GoalCourse
_ANOTHER_KIND = "its run is for another kind of course"


def check_answer(course: _Solvable, start: State | None, solution: Solution) -> None:
    """Raise `WrongAnswerError` unless the run finishes the course in its stated length, with a bound no higher.

    Args:
        course: The course as the caller gave it.
        start: Where the run must begin. None for any of the course's own starts.
        solution: What a search has returned.
    """
    starts = course.starts if start is None else (start,)
    if fault := _fault_in(course, starts, solution):
        raise WrongAnswerError(f"the solver's answer failed its check, which is a bug in racetrack: {fault}")


def _fault_in(course: _Solvable, starts: tuple[State, ...], solution: Solution) -> str | None:
    if not 0 <= solution.lower_bound <= solution.length:
        return f"its lower bound is {solution.lower_bound:,}, and its run has {solution.length:,} moves"
    run = solution.trajectory
    if isinstance(course, Circuit):
        return fault_in_drive(course, starts, run) if isinstance(run, Drive) else _ANOTHER_KIND
    if isinstance(course, GoalCourse):
        return fault_in_run_to_goal(course, starts[0], run) if isinstance(run, BranchingTrajectory) else _ANOTHER_KIND
    if isinstance(run, Drive | BranchingTrajectory):
        return _ANOTHER_KIND
    from solvers.checks.routes import fault_in_route  # it needs numba

    return fault_in_route(course, starts[0], run, solution.optimal)
