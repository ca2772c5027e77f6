"""A dataset keeps each episode's start and goal, each as a position and then a velocity."""

from typing import Any

import numpy as np

from racetrack_env.datasets.arrays import Arrays, Layout, require_range
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.errors import FileError
from solvers import Course, GoalCourse, State
from solvers.cities import MAX_COORDINATE
from solvers.goals import MAX_END_SPEED

STORES_LUCK = False


def layout(arrays: Arrays, episodes: int, dimension: int) -> Layout:
    return dict.fromkeys(("starts", "goals"), (np.int64, (episodes, 2 * dimension)))


def check(arrays: Arrays, races: RaceBatch) -> None:
    most = np.repeat([MAX_COORDINATE, MAX_END_SPEED], races.dimension)
    for name in ("starts", "goals"):
        require_range({name: arrays[name] + most}, name, 0, 2 * most + 1)
    if (arrays["starts"] == arrays["goals"]).all(axis=1).any():
        raise FileError("an episode starts on its goal")


def course(arrays: Arrays, races: RaceBatch, place: int, number: int) -> tuple[Course, State]:
    start = arrays["starts"][place].reshape(2, -1).tolist()
    goal = arrays["goals"][place].reshape(2, -1).tolist()
    stored = GoalCourse(start, goal, f"Episode {number}")
    return stored, stored.start


def parquet_columns(arrays: Arrays) -> dict[str, Any]:
    return {"start": arrays["starts"].tolist(), "goal": arrays["goals"].tolist()}


def minari_metadata(course: GoalCourse) -> dict[str, Any]:
    return {
        "start": np.array([course.start.position, course.start.velocity]),
        "goal": np.array([course.goal.position, course.goal.velocity]),
    }
