"""A dataset keeps each episode's cities, end to end."""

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


def course(arrays: Arrays, races: RaceBatch, place: int, number: int) -> tuple[Course, State]:
    first = int(arrays["city_counts"][:place].sum())
    count = arrays["city_counts"].item(place)
    stored = CityCourse(arrays["cities"][first : first + count], f"Episode {number}")
    return stored, stored.start


def parquet_columns(arrays: Arrays) -> dict[str, Any]:
    of_each_episode = np.split(arrays["cities"], arrays["city_counts"].cumsum()[:-1])
    return {"cities": [cities.tolist() for cities in of_each_episode]}


def minari_metadata(course: CityCourse) -> dict[str, Any]:
    return {"cities": course.coordinates()}
