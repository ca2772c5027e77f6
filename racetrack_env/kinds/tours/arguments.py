"""The arguments of `RacetrackTour-v0` that say which courses it has."""

from collections.abc import Sequence
from typing import Any

from racetrack_env.kinds.cities.arguments import names_a_course as names_a_course
from solvers import State, TourCourse

OF_THE_COURSES = ("n_cities", "size", "closed", "cities", "n_courses", "first_course")


def for_training(courses: Sequence[TourCourse]) -> dict[str, Any]:
    """With room in the observation for the longest of them."""
    listed = max(2, *(course.n_cities for course in courses))
    if all(course.cities[0] == course.cities[-1] for course in courses):
        return {"dimension": courses[0].dimension, "n_cities": listed - 1}
    return {"dimension": courses[0].dimension, "n_cities": listed, "closed": False}


def for_driving(courses: Sequence[TourCourse], starts: Sequence[State]) -> dict[str, Any]:
    return for_training(courses)


def written_out(arguments: dict[str, Any], fixed_courses: Sequence[TourCourse]) -> dict[str, Any]:
    return arguments | {"cities": fixed_courses[0].cities} if fixed_courses else arguments
