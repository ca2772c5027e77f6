"""A tour in a web page."""

from pathlib import Path
from typing import Any

from solvers import TourCourse

SCRIPT = Path(__file__).with_name("rules.js")
TASK = "Pass exactly over the centre of each city, in any order, and stop on the flag."


def fields(course: TourCourse) -> dict[str, Any]:
    return {"cities": course.cities}
