"""The cells of a grid, drawn. Walls are exactly the squares that the collision rule uses."""

import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.view import Floats, View
from racetrack_env.kinds.circuits.overview import Overview
from solvers.circuits.grid import FINISH, GATES, START, WALL, mark_array

_GRASS: theme.Color = (214, 226, 203)
_START_COLOR, _GATE_COLOR = theme.faded(theme.SKY, 0.35), theme.faded(theme.AMBER, 0.8)
_FAR = 1e9
SCALE_FOR_LABELS, _MOST_LINES = 7, 700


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
        if is_from_afar := len(outline) > _MOST_LINES and view.scale < SCALE_FOR_LABELS:
            self._overview.draw(canvas, view)
        else:
            _fill(canvas, view, self._walls, _GRASS)
        for mark, squares in self._squares.items():
            _fill(canvas, view, squares, theme.YELLOW if mark == next_mark else color_of(mark))
        _fill(canvas, view, self._chequers, theme.SOFT_INK)
        for x, y, last_x, last_y in () if is_from_afar else _on_canvas(view, outline):
            canvas.line((x, y), (last_x, last_y), theme.INK, 2 if view.scale >= SCALE_FOR_LABELS else 1)
        for mark in self.cells.keys() - {FINISH} if view.scale >= SCALE_FOR_LABELS else ():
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


def color_of(mark: str) -> theme.Color:
    return {START: _START_COLOR, FINISH: theme.WHITE}.get(mark, _GATE_COLOR)
