"""Where a course finds the algorithms that answer questions about it.

The algorithms are built on the rules, so no module of rules imports one. They call this module instead, which imports
an algorithm, and numba with it, only when it is asked for.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solvers.circuits.rules import Circuit, SlowWay
    from solvers.cities import CityCourse
    from solvers.course import Oracle
    from solvers.goals import GoalCourse
    from solvers.tours.rules import TourCourse


def city_oracle(course: "CityCourse", memory_limit: float) -> "Oracle":
    from solvers.multipoint.oracle import CityOracle

    return CityOracle(course, memory_limit)


def tour_oracle(course: "TourCourse", memory_limit: float) -> "Oracle":
    from solvers.tours.oracle import TourOracle

    return TourOracle(course, memory_limit)


def goal_oracle(course: "GoalCourse", memory_limit: float) -> "Oracle":
    from solvers.two_points.oracle import GoalOracle

    return GoalOracle(course, memory_limit)


def circuit_oracle(circuit: "Circuit", memory_limit: float) -> "Oracle":
    from solvers.circuits.oracle import CircuitOracle

    return CircuitOracle(circuit, memory_limit)


def slow_way(circuit: "Circuit", memory_limit: float, has_time: Callable[[], bool]) -> "SlowWay":
    """For a car that cannot walk, only a solver can tell whether the circuit can be finished."""
    from solvers.circuits.slow_way import find_slow_way

    return find_slow_way(circuit, memory_limit, has_time)
