"""A circuit in our files."""

from typing import Any

import msgspec

from racetrack_env.files.options import Options
from racetrack_env.kinds.circuits.words import NOUN
from solvers import Circuit, Solution

RULES = ("laps", "slip", "crash", "max_speed")


class Fields(msgspec.Struct, kw_only=True, omit_defaults=True):
    name: str = ""
    laps: int = 1
    slip: float = 0.0
    crash: str = "restart"
    max_speed: int | None = None
    grid: list[str]


def fields_of(course: Circuit) -> Fields:
    usual = Fields(grid=[])
    # msgspec leaves a default out only if it is the very same object.
    changed = {rule: getattr(course, rule) for rule in RULES if getattr(course, rule) != getattr(usual, rule)}
    return Fields(name=course.name, grid=list(course.grid), **changed)


def course_from(fields: Fields) -> Circuit:
    return Circuit(**msgspec.structs.asdict(fields))


def with_options(course: Circuit, options: Options, name: str) -> Circuit:
    options.allow_only(NOUN, kind="circuit")
    return course


def with_rules(course: Circuit, rules: dict[str, Any]) -> Circuit:
    return course.replace(**rules)


def solution_fields(course: Circuit, solution: Solution) -> dict[str, Any]:
    return {"expected_length": solution.expected_length} if course.slip else {}
