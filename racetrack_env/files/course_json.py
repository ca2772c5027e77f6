"""The course format, which replays and other files embed."""

import hashlib
import json
from typing import Any

import msgspec

from racetrack_env.errors import FileError
from racetrack_env.files.documents import document_text
from racetrack_env.files.storage import PathLike, write_file
from solvers import ArgumentError, Circuit, CityCourse, Course
from solvers.arguments import brief

COURSE_VERSION = 1
CIRCUIT_RULES = ("laps", "slip", "crash", "max_speed")


class CourseFields(msgspec.Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    name: str = ""
    cities: list[Any] | None = None
    closed: bool = False
    laps: int = 1
    slip: float = 0.0
    crash: str = "restart"
    max_speed: int | None = None
    grid: list[str] | None = None


def course_from(fields: CourseFields) -> CityCourse | Circuit:
    if fields.grid is not None and fields.cities is None and not fields.closed:
        rules = {key: getattr(fields, key) for key in CIRCUIT_RULES}
        return Circuit(fields.grid, fields.name, **rules)
    if fields.cities is None or fields != CourseFields(name=fields.name, cities=fields.cities, closed=fields.closed):
        raise FileError(f'a course has either "cities" (and closed), or "grid" (and {", ".join(CIRCUIT_RULES)})')
    course = CityCourse(fields.cities, fields.name)
    return course.closed() if fields.closed else course


def fields_of(course: Course) -> CourseFields:
    if isinstance(course, Circuit):
        usual = CourseFields()
        rules = {key: getattr(course, key) for key in CIRCUIT_RULES if getattr(course, key) != getattr(usual, key)}
        return CourseFields(name=course.name, grid=list(course.grid), **rules)
    if isinstance(course, CityCourse):
        return CourseFields(name=course.name, cities=list(course.cities))
    raise ArgumentError(f"expected a CityCourse or a Circuit, not {brief(course)}")


def course_key(course: Course) -> str:
    """The same for two courses exactly when they are the same race, whatever their names."""
    fields = msgspec.structs.replace(fields_of(course), name="")
    return hashlib.sha256(json.dumps(msgspec.structs.astuple(fields)).encode()).hexdigest()[:20]


def save_course(course: Course, path: PathLike, *, overwrite: bool = False) -> None:
    write_file(path, document_text("course", COURSE_VERSION, fields_of(course)), overwrite)
