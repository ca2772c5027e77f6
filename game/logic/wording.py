"""What the game says about any course."""

from racetrack_env.kinds.registry import kind_of
from racetrack_env.text import counted
from solvers import Course


def summary(course: Course) -> str:
    return kind_of(course).words.summary(course)


def best_moves(course: Course, moves: float) -> str:
    """An oracle's answer, which with chance is no promise."""
    return counted(moves, "move") + (" on average" if course.has_chance else "")
