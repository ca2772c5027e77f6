"""Races to a goal, from a seed."""

import re

from racetrack_env.envs.goal_problems import Area, training_problem
from racetrack_env.randomness.stream import RandomStream
from solvers import GoalCourse

SEEDED = re.compile(r"goal:\d{1,30}")
_AREA = Area(dimension=2, size=20, max_speed=3)


def seeded_course(word: str, numbers: list[int]) -> GoalCourse:
    """The problem that `racetrack/goals-v0` gives on `reset(seed=seed)`."""
    (seed,) = numbers
    return GoalCourse(*training_problem(_AREA, RandomStream(seed)), name=f"Goal {seed}")
