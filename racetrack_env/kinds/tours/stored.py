"""A tour in our files."""

from typing import Any

import msgspec

from racetrack_env.errors import FileError
from racetrack_env.files.options import Options
from racetrack_env.kinds.cities import stored
from solvers import Course, Solution, TourCourse


class Fields(msgspec.Struct, kw_only=True, omit_defaults=True):
    name: str = ""
    any_order: bool
    cities: list[Any]
    closed: bool = False


def fields_of(course: TourCourse) -> Fields:
    return Fields(name=course.name, any_order=True, cities=list(course.cities))


def course_from(fields: Fields) -> TourCourse:
    if not fields.any_order:
        raise FileError('"any_order" can only be true; leave it out for cities in their listed order')
    course = TourCourse(fields.cities, fields.name)
    return course.closed() if fields.closed else course


def with_options(course: TourCourse, options: Options, name: str) -> Course:
    """A TSPLIB tour gives the cities an order."""
    listed = stored.with_options(course.listed, options, name)
    return listed if options.tour is not None else listed.in_any_order()


def with_rules(course: TourCourse, rules: dict[str, Any]) -> TourCourse:
    return stored.with_rules(course.listed, rules).in_any_order()


def solution_fields(course: TourCourse, solution: Solution) -> dict[str, Any]:
    return {"order": list(solution.order)}
