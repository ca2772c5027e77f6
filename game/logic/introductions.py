"""A word before a player's first course of each unusual sort."""

from solvers import Course

_WORDS = {
    "line": "A course on a line. Up and down is the only way to drive; each move is drawn one step further right.",
    "space": "A course in space, seen from above and from the side. Set z first, with R, F or V, and then move.",
    "wet": "A wet circuit. Now and then the car slips and keeps its speed, whatever you chose. Leave a margin.",
}


def introduction(course: Course, introduced: list[str]) -> tuple[str, str] | None:
    """The name under which it is remembered, and its words."""
    slips = course.draw_luck(lambda: 0.0).slipped
    sort = "wet" if slips else {1: "line", 3: "space"}.get(course.dimension)
    return None if sort is None or sort in introduced else (sort, _WORDS[sort])
