"""How a circuit looks. Walls are drawn as exactly the squares that the collision rule uses."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.overview import Overview
from racetrack_env.drawing.view import Floats, View
from solvers import Circuit, State
from solvers.circuits.grid import FINISH, GATES, START, WALL, mark_array

_GRASS: theme.Color = (214, 226, 203)
_START_COLOR, _GATE_COLOR = theme.faded(theme.SKY, 0.35), theme.faded(theme.AMBER, 0.8)
_FAR = 1e9
_SCALE_FOR_LABELS, _MOST_LINES, _BADGE_RADIUS = 7, 700, 9


def _runs(cells: NDArray[np.bool_]) -> Floats:
    """Each vertical run of true cells, as (x, first y, one past its last y)."""
    x, y = np.nonzero(np.diff(cells, axis=1, prepend=False, append=False))
    return np.stack((x[::2], y[::2], y[1::2]), axis=1).astype(np.float64)


def _squares(cells: NDArray[np.bool_]) -> Floats:
    """Rectangles, as (left, bottom, right, top), that cover these cells. Rows are far quicker to fill than columns."""
    y, first, last = _runs(cells.T).T
    squares: Floats = np.stack((first, y, last, y + 1), axis=1) - 0.5
    return squares


def wall_outline(walls: NDArray[np.bool_]) -> Floats:
    """Every straight stretch of border between wall and road, as (x, y, x, y). Outside the grid is wall."""
    padded = np.pad(walls, 1, constant_values=True)
    x, bottom, top = _runs((padded[1:] != padded[:-1])[:, 1:-1]).T
    y, left, right = _runs((padded[:, 1:] != padded[:, :-1])[1:-1].T).T
    upright, level = np.stack((x, bottom, x, top), axis=1), np.stack((left, y, right, y), axis=1)
    outline: Floats = np.concatenate((upright, level)) - 0.5
    return outline


def _in_view(view: View, shapes: Floats) -> Floats:
    """Of shapes given as (left, bottom, right, top)."""
    (left, top), (right, bottom) = (
        view.to_plane((view.box.left, view.box.top)),
        view.to_plane((view.box.right, view.box.bottom)),
    )
    lefts, bottoms, rights, tops = shapes.T
    seen: Floats = shapes[(rights >= left) & (lefts <= right) & (tops >= bottom) & (bottoms <= top)]
    return seen


def _on_canvas(view: View, shapes: Floats) -> list[list[float]]:
    return list(view.to_canvas(shapes.reshape(-1, 2, 2)).reshape(-1, 4).tolist())


def _fill(canvas: Canvas, view: View, squares: Floats, color: theme.Color) -> None:
    for left, bottom, right, top in _on_canvas(view, _in_view(view, squares)):
        canvas.rectangle(Box(left, top, right - left, bottom - top), color)


class GridPicture:
    """The cells of a grid, which need not be a valid circuit: the editor draws its drafts with this too."""

    def __init__(self, rows: Sequence[str]) -> None:
        self._marks = marks = mark_array(rows)
        is_wall, present = marks == WALL.encode(), "".join(rows)
        right, top = marks.shape[0] - 0.5, marks.shape[1] - 0.5
        outside = [
            (-_FAR, -_FAR, -0.5, _FAR),
            (right, -_FAR, _FAR, _FAR),
            (-1, -_FAR, _FAR, -0.5),
            (-1, top, _FAR, _FAR),
        ]
        self._outside, self._walls = np.array(outside), _squares(is_wall)
        self.corners = np.array([(0, 0), (marks.shape[0] - 1, marks.shape[1] - 1)], np.float64)
        self._outline = wall_outline(is_wall)
        self.cells = {mark: np.argwhere(marks == mark.encode()) for mark in START + GATES + FINISH if mark in present}
        self._squares = {mark: _squares(marks == mark.encode()) for mark in self.cells}
        finish = self.cells.get(FINISH, np.empty((0, 2)))[:2000]
        self._chequers = np.concatenate([np.hstack((finish + shift, finish + shift + 0.5)) for shift in (-0.5, 0)])

    def middle(self, mark: str) -> Floats:
        cells = self.cells[mark]
        middle: Floats = cells[np.argmin(((cells - cells.mean(axis=0)) ** 2).sum(axis=1))].astype(np.float64)
        return middle

    def draw(self, canvas: Canvas, view: View, next_mark: str | None) -> None:
        outline = _in_view(view, self._outline)
        _fill(canvas, view, self._outside, _GRASS)
        if is_from_afar := len(outline) > _MOST_LINES and view.scale < _SCALE_FOR_LABELS:
            self._overview.draw(canvas, view)
        else:
            _fill(canvas, view, self._walls, _GRASS)
        for mark, squares in self._squares.items():
            _fill(canvas, view, squares, theme.YELLOW if mark == next_mark else _color_of(mark))
        _fill(canvas, view, self._chequers, theme.SOFT_INK)
        for x, y, last_x, last_y in () if is_from_afar else _on_canvas(view, outline):
            canvas.line((x, y), (last_x, last_y), theme.INK, 2 if view.scale >= _SCALE_FOR_LABELS else 1)
        for mark in self.cells.keys() - {FINISH} if view.scale >= _SCALE_FOR_LABELS else ():
            canvas.text(
                mark,
                view.spot(self.middle(mark).tolist()),
                min(20, max(11, round(0.8 * view.scale))),
                theme.INK,
                "center",
                True,
            )

    @functools.cached_property
    def _overview(self) -> Overview:
        return Overview(self._marks, _GRASS)


def _color_of(mark: str) -> theme.Color:
    return {START: _START_COLOR, FINISH: theme.WHITE}.get(mark, _GATE_COLOR)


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

    def goal(self, state: State) -> str:
        circuit, mark = self._circuit, self._next_mark(state.visited)
        lap = f"Lap {state.visited // len(circuit.targets) + 1} of {circuit.laps}. " * (circuit.laps > 1)
        return f"{lap}Next: {'the finish' if mark == FINISH else f'gate {mark}'}"

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        racing = visited is not None and visited < self._circuit.n_targets
        self._picture.draw(canvas, view, self._next_mark(visited or 0) if racing else None)
        for mark, heading in self._headings.items() if view.scale >= _SCALE_FOR_LABELS else ():
            size, angle = min(26, view.scale), math.atan2(-heading[1], heading[0])
            x, y = view.spot((self._picture.middle(mark) + 1.7 * heading).tolist())
            canvas.arrowhead(
                (x + size / 2 * math.cos(angle), y + size / 2 * math.sin(angle)), angle, size, theme.FAINT_INK
            )

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """From afar, the start, the gates and the finish are too small to see, so each gets a badge."""
        racing = visited is not None and visited < self._circuit.n_targets
        for mark in (*reversed(self._circuit.targets), START) if view.scale < _SCALE_FOR_LABELS else ():
            x, y = view.spot(self._picture.middle(mark).tolist())
            if (heading := self._headings.get(mark)) is not None:
                angle, reach = math.atan2(-heading[1], heading[0]), 2.1 * _BADGE_RADIUS
                canvas.arrowhead((x + reach * math.cos(angle), y + reach * math.sin(angle)), angle, 12, theme.INK)
            is_next = racing and mark == self._next_mark(visited or 0)
            canvas.disc((x, y), _BADGE_RADIUS, theme.YELLOW if is_next else _color_of(mark), theme.INK, 1)
            canvas.text(mark, (x, y), 12, theme.INK, "center", bold=True)

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        view = View(box, (0, 1))
        view.fit(self.landmarks)
        with canvas.clipped(box):
            self._picture.draw(canvas, view, None)

    def _next_mark(self, visited: int) -> str:
        return self._circuit.targets[visited % len(self._circuit.targets)]
