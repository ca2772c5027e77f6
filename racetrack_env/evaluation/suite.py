"""Suites: named, versioned sets of courses with their proven optima."""

import functools
import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import msgspec

from racetrack_env.envs.starting import common_kind
from racetrack_env.errors import FileError
from racetrack_env.evaluation.tasks import TASKS, training_id
from racetrack_env.files.bundled import bundled_courses, bundled_suites, file_or_bundled
from racetrack_env.files.content import Content
from racetrack_env.files.course_json import CourseFields, course_from, course_key, fields_of, version_for
from racetrack_env.files.courses import is_seeded, load_course
from racetrack_env.files.documents import (
    COLLECTION,
    open_document,
    readable_text,
    write_document,
)
from racetrack_env.files.storage import PathLike, errors_naming, read_bytes
from racetrack_env.kinds.registry import kind_of
from racetrack_env.text import counted
from solvers import Course, CourseError, LimitError, solve
from solvers.arguments import brief
from solvers.budget import DEFAULT_MEMORY_LIMIT

SUITE_VERSION = 3
# A stored optimum is rounded to six places.
OPTIMUM_TOLERANCE = 1e-5
BEYOND_ANY_RACE = 1e12


@dataclass(frozen=True)
class Suite:
    """Courses to score policies on, with their proven optima.

    `gym.make(suite.env_id, **suite.env_arguments)` is the environment to train on.
    """

    name: str
    """What the suite is called."""
    edition: int
    """Rises whenever the courses change, so that scores on one edition stay comparable."""
    env_id: str
    env_arguments: dict[str, Any]
    courses: tuple[Course, ...]
    """The courses, in the order in which they are driven."""
    optima: tuple[float, ...]
    """The fewest moves for each course. On a circuit it is the mean over the start cells, expected if it has chance."""
    repeats: int | None = None
    """Episodes on each course, where the usual number would be too many."""

    @functools.cached_property
    def checksum(self) -> str:
        """The same for two suites exactly when they have the same races in the same order, whatever their names."""
        keys = " ".join(map(course_key, self.courses))
        return hashlib.sha256(keys.encode()).hexdigest()[:16]

    @property
    def rules(self) -> list[str]:
        """Each set of rules that its courses have, in a few words. Courses of cities have none to name."""
        phrases = (kind_of(course).words.rules_in_brief(course) for course in self.courses)
        return [phrase for phrase in dict.fromkeys(phrases) if phrase]

    @property
    def training_id(self) -> str | None:
        """The id of a bundled suite's training environment, for `gym.make`. Any other suite has None."""
        task = TASKS.get(self.name)
        is_bundled = task is not None and (task.env_id, task.env_arguments) == (self.env_id, self.env_arguments)
        return training_id(self.name) if is_bundled else None

    def __repr__(self) -> str:
        return f"<Suite {self.name!r}, edition {self.edition}: {counted(len(self.courses), 'course')}>"


class _Entry(msgspec.Struct, forbid_unknown_fields=True):
    optimum: int | float
    course: CourseFields


class _SuiteFields(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    name: str
    edition: int
    env_id: str
    env_arguments: dict[str, Any]
    courses: list[_Entry]
    repeats: Annotated[int, msgspec.Meta(ge=1, le=10**6)] | None = None


def proven_optimum(course: Course, memory_limit: float) -> float:
    if kind_of(course).oracle_grows:
        solution = solve(course, memory_limit=memory_limit)
        if not solution.optimal:
            raise LimitError(f"the optimum of {brief(course.name)} cannot be proven within the memory limit")
        return solution.length
    oracle = course.oracle(memory_limit)
    mean = round(sum(map(oracle.moves_left, course.starts)) / len(course.starts), 6)
    return int(mean) if mean == int(mean) else mean


def make_suite(
    name: str,
    courses: Sequence[Course],
    env_arguments: dict[str, Any] | None = None,
    progress: Callable[[int], object] = lambda _: None,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
) -> Suite:
    kind = common_kind(_drivable(courses))
    optima = []
    for course in courses:
        optima.append(proven_optimum(course, memory_limit))
        progress(1)
    if env_arguments is None:
        env_arguments = kind.arguments.for_training(courses)
    return Suite(name, 1, kind.env_id, env_arguments, tuple(courses), tuple(optima))


def load_suite(source: PathLike, *, memory_limit: float = DEFAULT_MEMORY_LIMIT) -> Suite:
    """Read a suite.

    Args:
        source: A bundled suite's name, or a suite file. A single course, in any form, is a suite of one.
        memory_limit: Bytes for proving the optimum of such a course.

    Returns:
        A `Suite`, with its courses, their optima, and the environment to train on.
    """
    with errors_naming(source):
        if not is_seeded(source):
            path = file_or_bundled(source, bundled_suites(), "suite", also=bundled_courses())
            content = Content(read_bytes(path, COLLECTION.bytes))
            if content.own_format == "suite":
                return _suite_from(open_document(content.json, "suite", SUITE_VERSION, _SuiteFields))
        course = load_course(source)
        return make_suite(course.name, [course], memory_limit=memory_limit)


def check_fits_a_file(courses: Sequence[Course]) -> None:
    """So that a suite which could not be saved is refused before its optima are proven."""
    readable_text("suite", SUITE_VERSION, {"courses": [_Entry(1, fields_of(course)) for course in courses]})


def save_suite(suite: Suite, path: PathLike, *, overwrite: bool = False) -> Path:
    entries = [_Entry(optimum, fields_of(course)) for course, optimum in zip(suite.courses, suite.optima, strict=True)]
    fields = _SuiteFields(suite.name, suite.edition, suite.env_id, suite.env_arguments, entries, suite.repeats)
    # The lowest version that holds it, so that an earlier release can read what it could before.
    version = max(1 if suite.repeats is None else 2, *map(version_for, suite.courses))
    write_document(path, "suite", version, fields, overwrite)
    return Path(path)


def _suite_from(fields: _SuiteFields) -> Suite:
    courses = _drivable([course_from(entry.course) for entry in fields.courses])
    if common_kind(courses).env_id != fields.env_id:
        raise FileError(f"these courses are not for {brief(fields.env_id)}")
    if not all(0 < entry.optimum < BEYOND_ANY_RACE for entry in fields.courses):
        raise FileError("an optimum must be a positive number")
    optima = tuple(entry.optimum for entry in fields.courses)
    return Suite(
        fields.name, fields.edition, fields.env_id, fields.env_arguments, tuple(courses), optima, fields.repeats
    )


def _drivable(courses: Sequence[Course]) -> Sequence[Course]:
    if not courses:
        raise CourseError("a suite needs at least one course")
    for course in courses:
        if course.is_finished(course.start):
            raise CourseError(f"the course {brief(course.name)} is over before the first move")
    return courses
