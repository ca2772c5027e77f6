"""A dataset keeps each episode's cities, as it does when their order is given."""

from typing import Any

from racetrack_env.datasets.arrays import Arrays
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.kinds.cities import columns
from solvers import Course, State, TourCourse

STORES_LUCK = False
layout = columns.layout
check = columns.check
parquet_columns = columns.parquet_columns


def course(arrays: Arrays, races: RaceBatch, place: int, number: int) -> tuple[Course, State]:
    listed, _ = columns.course(arrays, races, place, number)
    tour = listed.in_any_order()
    return tour, tour.start


def minari_metadata(course: TourCourse) -> dict[str, Any]:
    return columns.minari_metadata(course.listed)
