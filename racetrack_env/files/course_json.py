"""The course format, which replays and other files embed."""

from typing import Any

import msgspec

from racetrack_env.files.documents import document_text
from racetrack_env.files.storage import PathLike, write_file
from solvers import CityCourse, Course

COURSE_VERSION = 1


class CourseFields(msgspec.Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    name: str = ""
    cities: list[Any]
    closed: bool = False


def course_from(fields: CourseFields) -> Course:
    course = CityCourse(fields.cities, fields.name)
    return course.closed() if fields.closed else course


def fields_of(course: Course) -> CourseFields:
    assert isinstance(course, CityCourse)
    return CourseFields(name=course.name, cities=list(course.cities))


def save_course(course: Course, path: PathLike, *, overwrite: bool = False) -> None:
    write_file(path, document_text("course", COURSE_VERSION, fields_of(course)), overwrite)
