"""A view: two axes of a course, placed in a box on the canvas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from racetrack_env.drawing.canvas import Box, Spot
from solvers.array_types import Floats

TIME = -1

MOST_PIXELS_PER_UNIT = 64.0
_FEWEST_PIXELS_PER_UNIT = 1e-7
_MOST_PIXELS_WHEN_FITTED = 44.0
_MARGIN = 34


@dataclass
class View:
    """A position has the course's d axes, the plane has this view's two, and a spot is in the canvas's pixels."""

    box: Box
    axes: tuple[int, int]
    """The axis that runs across, which may be TIME, and the one that runs up."""
    center: Spot = (0.0, 0.0)
    scale: float = 24.0
    stretch: float = 1.0
    """Pixels per unit across, as a multiple of `scale`. Only time is ever stretched."""
    keep_clear: Sequence[Spot] = ()
    """Spots that a flag must not stand on: those of the rings, while a player chooses a move."""

    def flatten(self, positions: ArrayLike, steps: ArrayLike = 0) -> Floats:
        """From shape (..., d) to this view's plane, (..., 2)."""
        plane = np.asarray(positions, np.float64)[..., [max(0, self.axes[0]), self.axes[1]]]
        if self.axes[0] == TIME:
            plane[..., 0] = steps
        return plane

    def to_canvas(self, plane: Floats) -> Floats:
        spots: Floats = (plane - self.center) * (self.scale * self.stretch, -self.scale) + self.box.center
        return spots

    def plane_spot(self, across: float, up: float) -> Spot:
        x, y = self.box.center
        return x + (across - self.center[0]) * self.scale * self.stretch, y - (up - self.center[1]) * self.scale

    def spot(self, position: Sequence[float], step: float = 0) -> Spot:
        across = step if self.axes[0] == TIME else position[self.axes[0]]
        return self.plane_spot(across, position[self.axes[1]])

    def to_plane(self, spot: Spot) -> Spot:
        x, y = self.box.center
        return self.center[0] + (spot[0] - x) / (self.scale * self.stretch), self.center[1] - (spot[1] - y) / self.scale

    def fit(self, plane: Floats) -> None:
        """Show all these points of the plane."""
        low, high = plane.min(axis=0), plane.max(axis=0)
        room = self.box.inset(min(_MARGIN, self.box.width / 8, self.box.height / 8))
        across, up = (np.maximum(1, (room.width, room.height)) / (high - low + 2)).tolist()
        self.center = ((low[0] + high[0]) / 2, (low[1] + high[1]) / 2)
        if self.axes[0] == TIME:
            self.scale = min(_MOST_PIXELS_WHEN_FITTED, up)
            self.stretch = min(_MOST_PIXELS_WHEN_FITTED, across) / self.scale
        else:
            self.scale = min(_MOST_PIXELS_WHEN_FITTED, across, up)
            self.stretch = 1.0

    def zoom(self, factor: float, about: Spot) -> None:
        """Enlarge the view, and keep in its place what is under the spot `about`."""
        before = self.to_plane(about)
        largest = self.scale * max(1, self.stretch)
        scale = min(MOST_PIXELS_PER_UNIT, max(_FEWEST_PIXELS_PER_UNIT, self.scale * factor))
        if self.axes[0] == TIME and largest * factor > MOST_PIXELS_PER_UNIT:
            self.stretch = MOST_PIXELS_PER_UNIT / scale
        self.scale = scale
        after = self.to_plane(about)
        self.center = (self.center[0] + before[0] - after[0], self.center[1] + before[1] - after[1])

    def pan(self, across: float, down: float) -> None:
        self.center = self.to_plane((self.box.center[0] - across, self.box.center[1] - down))


def axis_name(axis: int) -> str:
    if axis == TIME:
        return "moves"
    return "xyzw"[axis] if axis < 4 else f"axis {axis + 1}"


def view_axes(dimension: int) -> list[tuple[int, int]]:
    """A line is shown against time. Above two dimensions, projections show every axis."""
    if dimension == 1:
        return [(TIME, 0)]
    pairs = [(axis, axis + 1) for axis in range(0, dimension - 1, 2)]
    if dimension % 2:  # the axis that is left over is shown against x
        pairs.append((0, dimension - 1))
    return pairs


def view_boxes(box: Box, count: int) -> list[Box]:
    columns = min(count, 2) if box.width >= box.height or count > 2 else 1
    return box.grid(columns, math.ceil(count / columns), gap=4)[:count]
