"""A dataset keeps each episode's track and start as indices into those of its environment."""

from typing import Any

import numpy as np

from racetrack_env.datasets.arrays import Arrays, Layout, require_range
from racetrack_env.envs.batch import RaceBatch
from solvers import Circuit, Course, State

STORES_LUCK = True


def layout(arrays: Arrays, episodes: int, dimension: int) -> Layout:
    return dict.fromkeys(("tracks", "starts"), (np.int64, (episodes,)))


def check(arrays: Arrays, races: RaceBatch) -> None:
    require_range(arrays, "tracks", 0, len(races.fixed_courses))
    tracks = arrays["tracks"].tolist()
    require_range(arrays, "starts", 0, [len(races.starts(track)) for track in tracks])
    start_cells = [len(races.fixed_courses[track].starts) for track in tracks]
    require_range(arrays, "restarts", 0, np.repeat(start_cells, arrays["lengths"]))


def course(arrays: Arrays, races: RaceBatch, place: int, number: int) -> tuple[Course, State]:
    track = arrays["tracks"].item(place)
    return races.fixed_courses[track], races.starts(track)[arrays["starts"].item(place)]


def parquet_columns(arrays: Arrays) -> dict[str, Any]:
    return {"track": arrays["tracks"], "start": arrays["starts"]}


def minari_metadata(course: Circuit) -> dict[str, Any]:
    return {"track": course.name}
