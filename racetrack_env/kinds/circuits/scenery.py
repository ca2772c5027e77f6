"""How a circuit looks."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.ansi import NO_CHARACTER, cells_to_a_character
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.view import Floats, View
from racetrack_env.kinds.circuits.grid_picture import SCALE_FOR_LABELS, GridPicture, color_of
from solvers import Circuit, State
from solvers.arguments import Point
from solvers.circuits.grid import START, WALL

_BADGE_RADIUS = 9


class CircuitScenery:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._picture = circuit, GridPicture(circuit.grid)
        self.landmarks = self._picture.corners

    @functools.cached_property
    def _headings(self) -> dict[str, Floats]:
        """From the start and from each gate: a unit vector along the road to whatever comes next."""
        circuit, headings = self._circuit, {}
        for code, mark in enumerate(START + circuit.targets[:-1]):
            cells = circuit.road.numbers_at(self._picture.cells[mark])
            pull = circuit.road.downhill(circuit.steps_to[code])[cells].sum(axis=0)
            if pull.any():
                headings[mark] = pull / math.hypot(*pull)
        return headings

    def target(self, state: State) -> tuple[Floats, str]:
        mark = self._next_mark(state.visited)
        return self._picture.middle(mark), mark

    def reached(self, before: State, after: State) -> Floats:
        return np.array(
            [self._picture.middle(self._next_mark(count)) for count in range(before.visited, after.visited)]
        )

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        racing = visited is not None and visited < self._circuit.n_targets
        self._picture.draw(canvas, view, self._next_mark(visited or 0) if racing else None)
        for mark, heading in self._headings.items() if view.scale >= SCALE_FOR_LABELS else ():
            size, angle = min(26, view.scale), math.atan2(-heading[1], heading[0])
            x, y = view.spot((self._picture.middle(mark) + 1.7 * heading).tolist())
            canvas.arrowhead(
                (x + size / 2 * math.cos(angle), y + size / 2 * math.sin(angle)), angle, size, theme.FAINT_INK
            )

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """From afar, the start, the gates and the finish are too small to see, so each gets a badge."""
        racing = visited is not None and visited < self._circuit.n_targets
        for mark in (*reversed(self._circuit.targets), START) if view.scale < SCALE_FOR_LABELS else ():
            x, y = view.spot(self._picture.middle(mark).tolist())
            if (heading := self._headings.get(mark)) is not None:
                angle, reach = math.atan2(-heading[1], heading[0]), 2.1 * _BADGE_RADIUS
                canvas.arrowhead((x + reach * math.cos(angle), y + reach * math.sin(angle)), angle, 12, theme.INK)
            is_next = racing and mark == self._next_mark(visited or 0)
            canvas.disc((x, y), _BADGE_RADIUS, theme.YELLOW if is_next else color_of(mark), theme.INK, 1)
            canvas.text(mark, (x, y), 12, theme.INK, "center", bold=True)

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        view = View(box, (0, 1))
        view.fit(self.landmarks)
        with canvas.clipped(box):
            self._picture.draw(canvas, view, None)

    def characters(self, visited: int) -> Iterator[tuple[Point, str]]:
        circuit, top = self._circuit, self._circuit.height - 1
        yield from ((corner, NO_CHARACTER) for corner in ((0, 0), (circuit.width - 1, top)))
        # A character for several cells is a wall only if they all are, or a large circuit would show no road.
        cell = cells_to_a_character(circuit.width, circuit.height)
        has_road = np.zeros((math.ceil(circuit.width / cell), math.ceil(circuit.height / cell)), np.bool_)
        x, y = circuit.road.positions().T
        has_road[x // cell, (top - y) // cell] = True
        yield from (((x * cell, top - y * cell), WALL) for x, y in np.argwhere(~has_road).tolist())
        for mark in START + circuit.targets:
            yield from ((position, mark) for position in circuit.cells(mark))

    def _next_mark(self, visited: int) -> str:
        return self._circuit.targets[visited % len(self._circuit.targets)]
