"""The campaign, and the course of the day."""

import datetime
import functools

from racetrack_env import load_course
from racetrack_env.files.bundled import bundled_courses
from racetrack_env.files.course_json import renamed
from solvers import Course

# In rising difficulty: by how far one must plan ahead, and then by length.
_ORDER = """
    first-steps triangle oval shuttle zigzag corner-trap kidney switchback chicane elevator slalom figure-eight
    star long-straight lift-off spiral speedway run-up harbour orbit grand-tour hairpins grand-prix
"""


@functools.cache
def campaign() -> list[Course]:
    return [load_course(bundled_courses()[name]) for name in _ORDER.split()]


def next_in_campaign(course: Course) -> Course | None:
    return dict(zip(campaign(), campaign()[1:], strict=False)).get(course)


def daily_course(day: datetime.date) -> Course:
    """Circuits and cities take turns."""
    seed, name = f"{day:%Y%m%d}", f"Daily {day:%Y-%m-%d}"
    course = load_course(f"circuit:{seed}" if day.toordinal() % 2 else f"random:{seed}:7:24")
    return renamed(course, name)
