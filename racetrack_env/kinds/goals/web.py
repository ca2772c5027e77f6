"""A race to a goal in a web page."""

from pathlib import Path
from typing import Any

from solvers import GoalCourse

SCRIPT = Path(__file__).with_name("rules.js")
TASK = "End a move exactly on the flag, with the velocity that it shows."


def fields(course: GoalCourse) -> dict[str, Any]:
    goal = {"position": course.goal.position, "velocity": course.goal.velocity}
    return {"firstVelocity": course.start.velocity, "goal": goal}
