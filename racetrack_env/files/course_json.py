"""The course format, which replays and other files embed. Each kind of course has fields of its own."""

import functools
import hashlib
import json
from typing import Any

import msgspec

from racetrack_env.errors import FileError
from racetrack_env.files.documents import convert, write_document
from racetrack_env.files.storage import PathLike
from racetrack_env.kinds.kind import Kind
from racetrack_env.kinds.registry import all_kinds, kind_of
from solvers import Course
from solvers.arguments import brief

COURSE_VERSION = 3
CourseFields = dict[str, Any]
# msgspec works these out anew each time, which takes longer than making a small course.
_declared_fields = functools.cache(msgspec.structs.fields)

# Any course may spell these out at their usual values, and stored checksums are of them all, in this order.
_COMMON_FIELDS: CourseFields = {
    "name": "",
    "cities": None,
    "closed": False,
    "laps": 1,
    "slip": 0.0,
    "crash": "restart",
    "max_speed": None,
    "grid": None,
}


def course_from(fields: CourseFields) -> Course:
    """Make a course of the first kind that has all these fields, and requires no other."""
    given = {name: value for name, value in fields.items() if (name, value) not in _COMMON_FIELDS.items()}
    for kind in all_kinds():
        required = set(_field_names(kind, required=True))
        allowed = set(kind.stored.Fields.__struct_fields__)
        if required <= set(given) <= allowed:
            course: Course = kind.stored.course_from(convert(given, kind.stored.Fields))
            return course
    known = {name for kind in all_kinds() for name in kind.stored.Fields.__struct_fields__}
    if unknown := [name for name in given if name not in known]:
        raise FileError(f"a course has an unknown field, {brief(unknown[0])}")
    raise FileError(f"a course has either {', or '.join(map(_fields_in_words, all_kinds()))}")


def fields_of(course: Course) -> CourseFields:
    """The fields of a course that differ from their usual values."""
    fields: CourseFields = msgspec.to_builtins(kind_of(course).stored.fields_of(course))
    return fields


def version_for(course: Course) -> int:
    """The lowest version of a course, replay or suite file that holds it."""
    kind = kind_of(course)
    return max([kind.first_version, *later_fields_in(fields_of(course)).values()])


def later_fields_in(fields: CourseFields) -> dict[str, int]:
    """The fields that their kind's first release does not know, each with the version that brought it."""
    return {name: version for kind in all_kinds() for name, version in kind.later_fields.items() if name in fields}


def fields_for_checksums(course: Course) -> CourseFields:
    return _COMMON_FIELDS | fields_of(course)


def course_key(course: Course) -> str:
    """The same for two courses exactly when they are the same race, whatever their names."""
    nameless = fields_for_checksums(course) | {"name": ""}
    # Later fields are left out at their defaults, so their values alone would not tell them apart.
    parts = [*nameless.values(), *later_fields_in(nameless)]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:20]


def renamed(course: Course, name: str) -> Course:
    return course_from(fields_of(course) | {"name": name})


def save_course(course: Course, path: PathLike, *, overwrite: bool = False) -> None:
    """Write a course as JSON, which `load_course` reads. The file appears whole or not at all.

    Args:
        course: A course of any kind. Its name and its rules are stored with it.
        path: Where to write it. Missing folders are made.
        overwrite: Replace a file that is already there.

    Raises:
        FileError: If the file exists, or cannot be written.
    """
    write_document(path, "course", version_for(course), fields_of(course), overwrite)


def _field_names(kind: Kind[Any], required: bool) -> list[str]:
    return [field.name for field in _declared_fields(kind.stored.Fields) if field.required == required]


def _fields_in_words(kind: Kind[Any]) -> str:
    required = " and ".join(f'"{name}"' for name in _field_names(kind, required=True))
    optional = ", ".join(name for name in _field_names(kind, required=False) if name != "name")
    return f"{required} (and {optional})" if optional else required
