"""A course of cities in a web page."""

from pathlib import Path
from typing import Any

from solvers import CityCourse

SCRIPT = Path(__file__).with_name("rules.js")
TASK = "Pass exactly over the centre of each city, in order, and stop on the last."


def fields(course: CityCourse) -> dict[str, Any]:
    return {"cities": course.cities}
