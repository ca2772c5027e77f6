"""The kinds of course. Shared code asks here, and never imports a kind's folder."""

import functools
import importlib
from typing import Any

from racetrack_env.kinds.kind import Kind
from solvers import ArgumentError, Course
from solvers.arguments import brief, one_of

# Each has a `kind.py` with a `KIND`. They are named and not imported, because they are built on the shared code.
FOLDERS = [
    "racetrack_env.kinds.cities",
    "racetrack_env.kinds.circuits",
    "racetrack_env.kinds.tours",
    "racetrack_env.kinds.goals",
]


@functools.cache
def all_kinds() -> tuple[Kind[Any], ...]:
    return tuple(importlib.import_module(f"{folder}.kind").KIND for folder in FOLDERS)


def kind_of(course: Course) -> Kind[Any]:
    """The kind of this course, or of the nearest class that it derives from."""
    for course_type in type(course).__mro__:
        for kind in all_kinds():
            if kind.course_type is course_type:
                return kind
    known = " or ".join(f"a {kind.course_type.__name__}" for kind in all_kinds())
    raise ArgumentError(f"expected {known}, not {brief(course)}")


def kind_of_env(env_id: str) -> Kind[Any]:
    by_id = {kind.env_id: kind for kind in all_kinds()}
    return by_id[one_of(env_id, "the environment", by_id)]
