"""The racetrack model and its exact algorithms.

Read in this order:

1. The rules: `configuration` (positions, velocities and actions), `course` (what every course and oracle offers), and
   `cities` (the simplest course).
2. The answers: `trajectory` and `solution`.
3. `solving`, which chooses an algorithm for `solve`, within the limits of `budget`. `lookup` finds one for
   `course.oracle()`.
4. The algorithms: `two_points/`, then `multipoint/` for cities in order and `tours/` for any order. `circuits/` stands
   alone, and `paper/` has the published methods, for comparison.
5. `direct/`, which picks the shortest on paper of the equally fast runs, for those who ask.
6. `checks/`, which drives every answer again before it is returned.

The rest are tools: `arguments` and `errors` for bad input, `jit`, `array_types` and `compiled_rules` for numba,
`compile_progress`, `threads`, and `notebooks`.

A name is imported when it is first used, so that the command's help needs no numpy, and little needs numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solvers.budget import Progress
    from solvers.circuits.rules import Circuit
    from solvers.cities import CityCourse
    from solvers.configuration import Configuration, decode_action, encode_action
    from solvers.course import Course, Luck, Oracle, State
    from solvers.errors import ActionError, ArgumentError, CourseError, LimitError, RacetrackError
    from solvers.goals import GoalCourse
    from solvers.solution import Solution
    from solvers.solving import solve, solve_many
    from solvers.tours.rules import TourCourse
    from solvers.trajectory import Trajectory, branching_trajectory
    from solvers.two_points.compiled_lengths import branching_costs
    from solvers.two_points.lengths import branching_cost, feasible_lengths

__all__ = [
    "ActionError",
    "ArgumentError",
    "Circuit",
    "CityCourse",
    "Configuration",
    "Course",
    "CourseError",
    "GoalCourse",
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

_NAMES_BY_MODULE = {
    "budget": ["Progress"],
    "circuits.rules": ["Circuit"],
    "cities": ["CityCourse"],
    "two_points.compiled_lengths": ["branching_costs"],
    "configuration": ["Configuration", "decode_action", "encode_action"],
    "course": ["Course", "Luck", "Oracle", "State"],
    "errors": ["ActionError", "ArgumentError", "CourseError", "LimitError", "RacetrackError"],
    "two_points.lengths": ["branching_cost", "feasible_lengths"],
    "goals": ["GoalCourse"],
    "solution": ["Solution"],
    "solving": ["solve", "solve_many"],
    "tours.rules": ["TourCourse"],
    "trajectory": ["Trajectory", "branching_trajectory"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"solvers.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
