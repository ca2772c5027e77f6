"""How a circuit looks."""

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.ansi import NO_CHARACTER, cells_to_a_character
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.view import View
from racetrack_env.kinds.circuits.grid_picture import SCALE_FOR_LABELS, GridPicture, color_of
from solvers import Circuit, State
from solvers.arguments import Point
from solvers.array_types import Floats
from solvers.circuits.grid import START, WALL
from solvers.circuits.road import COMPASS

_BADGE_RADIUS = 9
_CLEAR_CELLS = 4


class CircuitScenery:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._picture = GridPicture(circuit.grid)
        self.landmarks = self._picture.corners

    @functools.cached_property
    def headings(self) -> dict[str, Floats]:
        """From the start and from each gate: a unit vector along the road to whatever comes next."""
        headings = {}
        for code, mark in enumerate(START + self._circuit.targets[:-1]):
            if way := self._way_from(mark, code):
                headings[mark] = np.divide(way, math.hypot(*way))
        return headings

    def _way_from(self, mark: str, code: int) -> Point | None:
        """The compass direction that leads from a mark towards the target with this code, if any does.

        The shortest way hugs the inside of a bend, and would point at its wall. So a clear way comes first.
        """
        circuit = self._circuit
        middle = self._picture.middle(mark).astype(int)
        steps = circuit.steps_to[code]
        spread = self._picture.cells[mark] - middle
        merits = {}
        for way in COMPASS:
            ray = (tuple((middle + np.multiply(way, count)).tolist()) for count in range(_CLEAR_CELLS + 1))
            here, *clear = itertools.takewhile(lambda cell: circuit.mark_at(*cell) != WALL, ray)
            steps_from_ahead = [steps[circuit.road.number(cell)] for cell in clear]
            gain = steps[circuit.road.number(here)] - min(steps_from_ahead, default=math.inf)
            if gain > 0:
                is_across_the_line = len(spread) > 1 and not (spread @ way).any()
                is_along_an_axis = 0 in way
                cells_past_the_line = sum(circuit.mark_at(*cell) != mark for cell in clear)
                merits[way] = (cells_past_the_line, is_across_the_line, gain, is_along_an_axis)
        return max(merits, key=lambda way: (merits[way], way), default=None)

    def target(self, state: State) -> tuple[Floats, str]:
        mark = self._next_mark(state.visited)
        return self._picture.middle(mark), mark

    def way_on(self, state: State) -> Floats:
        code = state.visited % len(self._circuit.targets)
        return self.headings.get((START + self._circuit.targets)[code], np.array((1.0, 0.0)))

    def reached(self, before: State, after: State) -> Floats:
        return np.array(
            [self._picture.middle(self._next_mark(count)) for count in range(before.visited, after.visited)]
        )

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        racing = visited is not None and visited < self._circuit.n_targets
        self._picture.draw(canvas, view, self._next_mark(visited or 0) if racing else None)
        if view.scale < SCALE_FOR_LABELS:
            return
        for mark, heading in self.headings.items():
            for ahead in (1.6, 2.2):
                _draw_chevron(canvas, view, self._picture.middle(mark) + ahead * heading, heading, 0.42)

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """From afar, the start, the gates and the finish are too small to see, so each gets a badge."""
        racing = visited is not None and visited < self._circuit.n_targets
        if view.scale >= SCALE_FOR_LABELS:
            return
        for mark in (*reversed(self._circuit.targets), START):
            x, y = view.spot(self._picture.middle(mark).tolist())
            is_next = racing and mark == self._next_mark(visited or 0)
            with canvas.sign((x, y)):
                if (heading := self.headings.get(mark)) is not None:
                    tip = self._picture.middle(mark) + heading * 2.1 * _BADGE_RADIUS / view.scale
                    _draw_chevron(canvas, view, tip, heading, 6 / view.scale, theme.INK)
                canvas.disc((x, y), _BADGE_RADIUS, theme.YELLOW if is_next else color_of(mark), theme.INK, 1)
                canvas.text(mark, (x, y), 12, theme.INK, "center", bold=True)

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        view = View(box, (0, 1))
        view.fit(self.landmarks)
        with canvas.clipped(box):
            self._picture.draw(canvas, view, None)

    def characters(self, visited: int) -> Iterator[tuple[Point, str]]:
        circuit = self._circuit
        top = self._circuit.height - 1
        yield (0, 0), NO_CHARACTER
        yield (circuit.width - 1, top), NO_CHARACTER
        # A character for several cells is a wall only if they all are, or a large circuit would show no road.
        cell = cells_to_a_character(circuit.width, circuit.height)
        has_road = np.zeros((math.ceil(circuit.width / cell), math.ceil(circuit.height / cell)), np.bool_)
        x, y = circuit.road.positions().T
        has_road[x // cell, (top - y) // cell] = True
        for column, row in np.argwhere(~has_road).tolist():
            yield (column * cell, top - row * cell), WALL
        for mark in START + circuit.targets:
            for position in circuit.cells(mark):
                yield position, mark

    def _next_mark(self, visited: int) -> str:
        return self._circuit.targets[visited % len(self._circuit.targets)]


def _draw_chevron(
    canvas: Canvas, view: View, tip: Floats, heading: Floats, cells: float, color: theme.Color = theme.FAINT_INK
) -> None:
    """Open, like paint on a road, so that it cannot be taken for a car."""
    sideways = np.array((heading[1], -heading[0]))
    for side in (-1, 1):
        end = tip - cells * (1.2 * heading + 0.75 * side * sideways)
        canvas.line(view.spot(tip.tolist()), view.spot(end.tolist()), color, 2)
