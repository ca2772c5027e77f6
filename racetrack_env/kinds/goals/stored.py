"""A race to a goal in our files."""

from typing import Any

import msgspec

from racetrack_env.errors import FileError
from racetrack_env.files.options import Options
from racetrack_env.kinds.goals.words import NOUN
from solvers import Course, GoalCourse, Solution


class Fields(msgspec.Struct, kw_only=True, omit_defaults=True):
    name: str = ""
    start: list[Any]
    """A position and a velocity, as the goal is."""
    goal: list[Any]


def fields_of(course: GoalCourse) -> Fields:
    start = [course.start.position, course.start.velocity]
    return Fields(name=course.name, start=start, goal=[course.goal.position, course.goal.velocity])


def course_from(fields: Fields) -> GoalCourse:
    return GoalCourse(fields.start, fields.goal, fields.name)


def with_options(course: GoalCourse, options: Options, name: str) -> Course:
    options.allow_only(NOUN, kind="goal")
    return GoalCourse(course.start[:2], course.goal, course.name or name)


def with_rules(course: GoalCourse, rules: dict[str, Any]) -> GoalCourse:
    raise FileError(f"this is {NOUN}; rules such as slip, crash, laps and a maximum speed are for circuits")


def solution_fields(course: GoalCourse, solution: Solution) -> dict[str, Any]:
    return {}
