"""How a tour looks: cities with no numbers, and a flag on the last."""

from collections.abc import Iterator

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.flags import draw_bay, draw_flag
from racetrack_env.drawing.view import TIME, View, view_axes
from racetrack_env.kinds.cities.scenery import CityScenery
from solvers import State
from solvers.arguments import Point
from solvers.array_types import Flags, Floats
from solvers.tours.rules import Visited

_MOST_DRAWN_LARGE = 150
_MOST_DOTTED = 3000


class TourScenery(CityScenery):
    def target(self, state: State) -> tuple[Floats, str]:
        """The nearest city that is left."""
        left = self.landmarks[:-1][~self._done(state.visited)]
        if not len(left):
            return self.landmarks[-1], "End"
        distances = np.hypot.reduce(np.abs(left - state.position), axis=1)
        return left[distances.argmin()], "\u2022"

    def reached(self, before: State, after: State) -> Floats:
        places: Floats = self.landmarks[:-1][self._done(after.visited) & ~self._done(before.visited)]
        return places

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        if view.axes[0] == TIME:
            levels = self._spots(view)[:_MOST_DRAWN_LARGE, 1].tolist()
            done = [*self._done(visited), False]
            for y, is_done in zip(levels, done, strict=False):
                color = theme.FAINT_INK if is_done or visited is None else theme.AMBER
                canvas.line((view.box.left, y), (view.box.right, y), color)

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        spots = self._spots(view)
        box = view.box.inset(-16)
        done = self._done(visited)
        free = spots[:-1]
        is_shown = ((free >= (box.left, box.top)) & (free <= (box.right, box.bottom))).all(axis=1)
        behind = free[is_shown & done]
        to_come = free[is_shown & ~done]
        radius = min(10, max(6, 0.36 * view.scale))
        end = spots[-1].tolist()
        is_due = visited is not None and bool(done.all())
        draw_bay(canvas, end, is_due)
        draw_flag(canvas, end, "Stop here" if is_due else "", is_due, free[is_shown], view)

        if is_shown.sum() > _MOST_DRAWN_LARGE:
            canvas.dots(behind[:_MOST_DOTTED], 2.5, theme.FAINT_INK)
            canvas.dots(to_come[:_MOST_DOTTED], 2.5, theme.INK)
        else:
            for x, y in behind.tolist():
                canvas.disc((x, y), radius, theme.WHITE, theme.FAINT_INK)
                _draw_tick(canvas, (x, y), 0.5 * radius)
            for x, y in to_come.tolist():
                with canvas.sign((x, y)):
                    canvas.disc((x, y), radius, theme.WHITE if visited is None else theme.YELLOW, theme.INK)
                    canvas.disc((x, y), 2, theme.INK)
        with canvas.sign(end):
            canvas.disc(end, radius + 1, theme.YELLOW if is_due else theme.WHITE, theme.INK, 2.5)

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        view = View(box, view_axes(self.landmarks.shape[1])[0])
        plane = view.flatten(self.landmarks, np.arange(len(self.landmarks)))
        view.fit(plane)
        for spot in view.to_canvas(plane[:_MOST_DRAWN_LARGE]).tolist():
            canvas.disc(spot, 4, theme.YELLOW, theme.INK, 1)
        canvas.disc(view.to_canvas(plane[-1]).tolist(), 4, theme.INK)

    def characters(self, visited: int) -> Iterator[tuple[Point, str]]:
        *free, last = map(tuple, self.landmarks.astype(int).tolist())
        for city, is_done in zip(free, self._done(visited), strict=True):
            yield city, "+" if is_done else "o"
        yield last, "F"

    def _done(self, visited: int | None) -> Flags:
        """For each city but the last."""
        count = len(self.landmarks)
        mask = visited.mask if isinstance(visited, Visited) else 0
        bits = np.frombuffer(mask.to_bytes(count // 8 + 1, "little"), np.uint8)
        return np.unpackbits(bits, count=count - 1, bitorder="little").astype(np.bool_)


def _draw_tick(canvas: Canvas, spot: Spot, size: float) -> None:
    x, y = spot
    corner = (x - 0.3 * size, y + 0.7 * size)
    for end in ((x - size, y), (x + size, y - 0.7 * size)):
        canvas.line(corner, end, theme.GREEN, 2)
