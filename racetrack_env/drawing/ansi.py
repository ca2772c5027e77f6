"""The `ansi` render mode: the first two axes, as plain text."""

import functools
import math
import string
from collections.abc import Iterator

import numpy as np

from racetrack_env.replay import Racer
from solvers import Circuit, CityCourse, Course
from solvers.arguments import Point
from solvers.circuits.grid import START, WALL

_MOST_COLUMNS, _MOST_ROWS = 72, 50
_NOTHING = ""  # only keeps a position in view
_CITY_MARKS = string.digits[1:] + string.ascii_lowercase


@functools.singledispatch
def _marks(course: Course, visited: int) -> Iterator[tuple[Point, str]]:
    """Positions with their characters. Later ones cover earlier ones."""
    raise NotImplementedError


@_marks.register
def _city_marks(course: CityCourse, visited: int) -> Iterator[tuple[Point, str]]:
    for index in (*range(visited), *reversed(range(visited, course.n_cities))):
        yield course.cities[index], "+" if index < visited else _CITY_MARKS[index : index + 1] or "?"


@_marks.register
def _circuit_marks(course: Circuit, visited: int) -> Iterator[tuple[Point, str]]:
    yield from ((corner, _NOTHING) for corner in ((0, 0), (course.width - 1, course.height - 1)))
    # A character for several cells is a wall only if they all are, or a large circuit would show no road.
    cell = _cells_to_a_character(course.width, course.height)
    has_road = np.zeros((math.ceil(course.width / cell), math.ceil(course.height / cell)), np.bool_)
    x, y = course.road.positions().T
    has_road[x // cell, (course.height - 1 - y) // cell] = True
    yield from (((x * cell, course.height - 1 - y * cell), WALL) for x, y in np.argwhere(~has_road).tolist())
    for mark in START + course.targets:
        yield from ((position, mark) for position in course.cells(mark))


def _cells_to_a_character(width: int, height: int) -> int:
    return math.ceil(max(width / _MOST_COLUMNS, height / _MOST_ROWS))


def board_text(racer: Racer) -> str:
    state = racer.state
    trail = [(earlier.position, "*") for earlier in racer.states]
    marks = [*trail, *_marks(racer.course, state.visited), (state.position, "@")]
    xs, ys = ([(*position, 0)[axis] for position, _ in marks] for axis in (0, 1))
    left, top = min(xs), max(ys)
    width, height = max(xs) - left + 1, top - min(ys) + 1
    cell = _cells_to_a_character(width, height)
    rows = [["."] * math.ceil(width / cell) for _ in range(math.ceil(height / cell))]
    for x, y, (_, mark) in zip(xs, ys, marks, strict=True):
        if mark != _NOTHING:
            rows[(top - y) // cell][(x - left) // cell] = mark
    status = f"move {racer.moves}  position {state.position}  velocity {state.velocity}"
    status += f"  {racer.outcome}" if racer.is_over else f"  visited {state.visited}"
    return "\n".join([status + (f"  (1 character = {cell} units)" if cell > 1 else ""), *map("".join, rows), ""])
