"""The arguments of `RacetrackGoal-v0` that say which problems it has."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers import ArgumentError, GoalCourse, State
from solvers.cities import MAX_COORDINATE

OF_THE_COURSES = ("size", "max_speed", "hold_out")
# A batch takes these so that a policy can state them. They change nothing, and the environment does not have them.
_OF_THE_REWARD = ("reward", "bonus", "gamma")


def for_training(courses: Sequence[GoalCourse]) -> dict[str, Any]:
    """The smallest area that is as wide and as fast as these. It also decides the time limit."""
    positions = [end.position for course in courses for end in (course.start, course.goal)]
    velocities = [end.velocity for course in courses for end in (course.start, course.goal)]
    width = int(np.ptp(positions, axis=0).max()) + 1
    return {
        "dimension": courses[0].dimension,
        "size": min(max(2, width), MAX_COORDINATE),
        "max_speed": int(np.abs(velocities).max()),
    }


def for_driving(courses: Sequence[GoalCourse], starts: Sequence[State]) -> dict[str, Any]:
    """Any start and goal can be given at a reset."""
    return for_training(courses)


def written_out(arguments: dict[str, Any], fixed_courses: Sequence[GoalCourse]) -> dict[str, Any]:
    """A dataset's problems are those of `hold_out=True`, which do not depend on numpy's version."""
    if not arguments.get("hold_out", True):
        raise ArgumentError("a dataset never holds the problems of the suites; leave out hold_out")
    return {name: value for name, value in arguments.items() if name not in _OF_THE_REWARD} | {"hold_out": True}


def names_a_course(arguments: dict[str, Any]) -> bool:
    return False
