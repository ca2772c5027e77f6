"""The cells of a grid, drawn. Walls are exactly the squares that the collision rule uses."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from PIL import Image

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.view import View
from solvers.array_types import Flags, Floats
from solvers.circuits.grid import FINISH, GATES, START, WALL, Marks, mark_array

_GRASS: theme.Color = (214, 226, 203)
_START_COLOR = theme.faded(theme.SKY, 0.35)
_GATE_COLOR = theme.faded(theme.AMBER, 0.8)
_HATCHING = theme.faded(_GRASS, 0.14, theme.INK)
_FAR = 1e9
SCALE_FOR_LABELS = 7
# The overview's edge is a cell thick, so where a cell has several pixels, lines are worth more of a frame.
_SCALE_FOR_THICK_CELLS = 2
_MOST_LINES = 700
_MOST_LINES_AMONG_THICK_CELLS = 4000


def _runs(cells: Flags) -> Floats:
    """Each vertical run of true cells, as (x, first y, one past its last y)."""
    # The changes come in pairs: where a run begins, and where it ends.
    x, y = np.nonzero(np.diff(cells, axis=1, prepend=False, append=False))
    return np.stack((x[::2], y[::2], y[1::2]), axis=1).astype(np.float64)


def _squares(cells: Flags) -> Floats:
    """Rectangles, as (left, bottom, right, top), that cover these cells. Rows are far quicker to fill than columns."""
    y, first, last = _runs(cells.T).T
    squares: Floats = np.stack((first, y, last, y + 1), axis=1) - 0.5
    return squares


def wall_outline(walls: Flags) -> Floats:
    """Every straight stretch of border between wall and road, as (x, y, x, y). Outside the grid is wall."""
    padded = np.pad(walls, 1, constant_values=True)
    differs_across = (padded[1:] != padded[:-1])[:, 1:-1]
    differs_up = (padded[:, 1:] != padded[:, :-1])[1:-1]
    x, bottom, top = _runs(differs_across).T
    y, left, right = _runs(differs_up.T).T
    upright = np.stack((x, bottom, x, top), axis=1)
    level = np.stack((left, y, right, y), axis=1)
    outline: Floats = np.concatenate((upright, level)) - 0.5
    return outline


def _in_view(view: View, shapes: Floats) -> Floats:
    """Those of the shapes, each (left, bottom, right, top), that can be seen."""
    left, top = view.to_plane((view.box.left, view.box.top))
    right, bottom = view.to_plane((view.box.right, view.box.bottom))
    lefts, bottoms, rights, tops = shapes.T
    seen: Floats = shapes[(rights >= left) & (lefts <= right) & (tops >= bottom) & (bottoms <= top)]
    return seen


def _on_canvas(view: View, shapes: Floats) -> Floats:
    """Those of the shapes that can be seen, in pixels, as (left, top, right, bottom)."""
    corners = _in_view(view, shapes).reshape(-1, 2, 2)
    left, bottom, right, top = view.to_canvas(corners).reshape(-1, 4).T
    return np.column_stack((left, top, right, bottom))


def _widened(cells: Flags) -> Flags:
    """These cells and their eight neighbours. With only four, a slanting edge would break into dashes."""
    padded = np.pad(cells, 1)
    taller = padded[:-2] | padded[1:-1] | padded[2:]
    widened: Flags = taller[:, :-2] | taller[:, 1:-1] | taller[:, 2:]
    return widened


class Overview:
    """A large circuit from afar, as one picture. Drawn wall by wall, it would take several frames."""

    def __init__(self, marks: Marks) -> None:
        self._is_road = np.flipud(marks.T) != WALL.encode()
        self._reduced = functools.cache(self._picture)

    def _picture(self, cells: int) -> Image.Image:
        """With so many cells to a pixel. The edge is found among the pixels, so that it is whole at any size."""
        road_shares = Image.fromarray(self._is_road.astype(np.uint8) * 255).reduce(cells)
        grass, paper = (Image.new("RGB", road_shares.size, color) for color in (_GRASS, theme.PAPER))
        picture = Image.composite(paper, grass, road_shares)
        has_road = np.asarray(road_shares) > 0
        picture.paste(theme.SOFT_INK, mask=Image.fromarray(_widened(has_road) & ~has_road))
        return picture

    def draw(self, canvas: Canvas, view: View) -> None:
        cells = math.ceil(1 / view.scale)  # to a pixel of the picture, so that it is only ever enlarged
        image = self._reduced(cells)
        side = cells * view.scale
        x, y = view.plane_spot(-0.5, len(self._is_road) - 0.5)
        left = max(0, math.floor((view.box.left - x) / side))
        top = max(0, math.floor((view.box.top - y) / side))
        right = min(image.width, math.ceil((view.box.right - x) / side))
        bottom = min(image.height, math.ceil((view.box.bottom - y) / side))
        if left < right and top < bottom:
            box = Box(x + left * side, y + top * side, (right - left) * side, (bottom - top) * side)
            canvas.image(image.crop((left, top, right, bottom)), box)


class GridPicture:
    """The cells of a grid, which need not be a valid circuit: the editor draws its drafts with this too."""

    def __init__(self, rows: Sequence[str]) -> None:
        self._marks = marks = mark_array(rows)
        is_wall = marks == WALL.encode()
        present = "".join(rows)
        right, top = marks.shape[0] - 0.5, marks.shape[1] - 0.5
        outside = [
            (-_FAR, -_FAR, -0.5, _FAR),
            (right, -_FAR, _FAR, _FAR),
            (-1, -_FAR, _FAR, -0.5),
            (-1, top, _FAR, _FAR),
        ]
        self._outside = np.array(outside)
        self._walls = _squares(is_wall)
        self.corners = np.array([(0, 0), (marks.shape[0] - 1, marks.shape[1] - 1)], np.float64)
        self._outline = wall_outline(is_wall)
        self.cells = {mark: np.argwhere(marks == mark.encode()) for mark in START + GATES + FINISH if mark in present}
        self._squares = {mark: _squares(marks == mark.encode()) for mark in self.cells}
        finish = self.cells.get(FINISH, np.empty((0, 2)))[:2000]
        self._chequers = np.concatenate([np.hstack((finish + shift, finish + shift + 0.5)) for shift in (-0.5, 0)])

    def middle(self, mark: str) -> Floats:
        """The cell with this mark that is nearest to the middle of them all."""
        cells = self.cells[mark]
        middle: Floats = cells[np.argmin(((cells - cells.mean(axis=0)) ** 2).sum(axis=1))].astype(np.float64)
        return middle

    def draw(self, canvas: Canvas, view: View, next_mark: str | None) -> None:
        outline = _on_canvas(view, self._outline)
        is_close = view.scale >= SCALE_FOR_LABELS
        most_lines = _MOST_LINES if view.scale < _SCALE_FOR_THICK_CELLS else _MOST_LINES_AMONG_THICK_CELLS
        is_from_afar = len(outline) > most_lines and not is_close
        canvas.rectangles(_on_canvas(view, self._outside), _GRASS, _HATCHING if is_close else None)
        if is_from_afar:
            self._overview.draw(canvas, view)
        else:
            canvas.rectangles(_on_canvas(view, self._walls), _GRASS, _HATCHING if is_close else None)
        for mark, squares in self._squares.items():
            canvas.rectangles(_on_canvas(view, squares), theme.YELLOW if mark == next_mark else color_of(mark))
        canvas.rectangles(_on_canvas(view, self._chequers), theme.SOFT_INK)
        if not is_from_afar:
            canvas.straight_lines(outline, theme.INK, 2 if is_close else 1)
        if is_close:
            size = min(20, max(11, round(0.8 * view.scale)))
            for mark in self.cells:
                if mark != FINISH:
                    spot = view.spot(self.middle(mark).tolist())
                    with canvas.sign(spot):
                        canvas.text(mark, spot, size, theme.INK, "center", bold=True)

    @functools.cached_property
    def _overview(self) -> Overview:
        return Overview(self._marks)


def color_of(mark: str) -> theme.Color:
    return {START: _START_COLOR, FINISH: theme.WHITE}.get(mark, _GATE_COLOR)
