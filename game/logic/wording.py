"""What the game says about any course."""

from racetrack_env.kinds.registry import kind_of
from solvers import Course


def summary(course: Course) -> str:
    return kind_of(course).words.summary(course)


def sentence(remark: str) -> str:
    """An error's or a note's words, to stand alone."""
    return f"{remark[0].upper()}{remark[1:]}."
