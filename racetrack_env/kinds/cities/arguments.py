"""The arguments of `Racetrack-v0` that say which courses it has."""

from collections.abc import Sequence
from typing import Any

from solvers import CityCourse, State

OF_THE_COURSES = ("n_cities", "size", "cities", "layout", "n_courses", "first_course")


def for_training(courses: Sequence[CityCourse]) -> dict[str, Any]:
    return {"dimension": courses[0].dimension, "n_cities": max(2, *(course.n_cities for course in courses))}


def for_driving(courses: Sequence[CityCourse], starts: Sequence[State]) -> dict[str, Any]:
    """Any course of the right shape can be given at a reset."""
    return for_training(courses)


def written_out(arguments: dict[str, Any], fixed_courses: Sequence[CityCourse]) -> dict[str, Any]:
    return arguments | {"cities": fixed_courses[0].cities} if fixed_courses else arguments


def names_a_course(arguments: dict[str, Any]) -> bool:
    return isinstance(arguments.get("cities"), str)
