"""The racetrack model and its exact algorithms."""

from typing import TYPE_CHECKING, Any

from solvers.budget import Progress
from solvers.circuits.rules import Circuit
from solvers.cities import CityCourse
from solvers.configuration import Configuration, decode_action, encode_action
from solvers.course import Course, Luck, Oracle, State
from solvers.errors import ActionError, ArgumentError, CourseError, LimitError, RacetrackError
from solvers.lengths import branching_cost, feasible_lengths
from solvers.solution import Solution
from solvers.solving import solve, solve_many
from solvers.tours.rules import TourCourse
from solvers.trajectory import Trajectory, branching_trajectory

if TYPE_CHECKING:
    from solvers.compiled_lengths import branching_costs

__all__ = [
    "ActionError",
    "ArgumentError",
    "Circuit",
    "CityCourse",
    "Configuration",
    "Course",
    "CourseError",
    "LimitError",
    "Luck",
    "Oracle",
    "Progress",
    "RacetrackError",
    "Solution",
    "State",
    "TourCourse",
    "Trajectory",
    "branching_cost",
    "branching_costs",
    "branching_trajectory",
    "decode_action",
    "encode_action",
    "feasible_lengths",
    "solve",
    "solve_many",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # Importing numba takes longer than everything else together, so it waits until it is needed.
        if name == "branching_costs":
            from solvers.compiled_lengths import branching_costs

            return branching_costs
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
