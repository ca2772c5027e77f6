"""A dataset keeps each episode's cities, end to end."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from racetrack_env.datasets.arrays import Arrays, Layout, require_range
from racetrack_env.envs.batch import RaceBatch
from solvers import CityCourse, Course, State

STORES_LUCK = False


def layout(arrays: Arrays, episodes: int, dimension: int) -> Layout:
    cities = len(arrays.get("cities", ()))
    return {"city_counts": (np.int64, (episodes,)), "cities": (np.int64, (cities, dimension))}


def check(arrays: Arrays, races: RaceBatch) -> None:
    cities = len(arrays["cities"])
    require_range(arrays, "city_counts", 2, cities + 1, total=cities)


def courses(arrays: Arrays, races: RaceBatch, numbers: range) -> Iterator[tuple[Course, State]]:
    of_each = np.split(arrays["cities"], arrays["city_counts"].cumsum()[:-1])
    for number, cities in zip(numbers, of_each, strict=True):
        course = CityCourse(cities, f"Episode {number}")
        yield course, course.start


def minari_metadata(course: CityCourse) -> dict[str, Any]:
    return {"cities": course.coordinates()}
