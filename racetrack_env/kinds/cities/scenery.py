"""How a course of cities looks."""

import itertools
import string
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.flags import draw_bay, draw_flag
from racetrack_env.drawing.view import TIME, View, view_axes
from solvers import State
from solvers.arguments import Point
from solvers.array_types import Floats

_MOST_NUMBERED = 120
_NUMBERED_IN_A_CROWD = 12
_MOST_DOTTED = 1500
_MOST_JOINED = 200
_JOINED_IN_A_RACE = 4
_CITY_MARKS = string.digits[1:] + string.ascii_lowercase


class CityScenery:
    def __init__(self, cities: ArrayLike) -> None:
        self.landmarks = np.array(cities, np.float64)

    def target(self, state: State) -> tuple[Floats, str]:
        city = min(state.visited, len(self.landmarks) - 1)
        return self.landmarks[city], str(city + 1)

    def way_on(self, state: State) -> Floats:
        return self.target(state)[0] - state.position

    def reached(self, before: State, after: State) -> Floats:
        return self.landmarks[before.visited : after.visited]

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """On a line, each city is a level. Elsewhere a faint line joins them, as far ahead as stays readable."""
        spots = self._spots(view)
        target = min(visited or 0, len(self.landmarks) - 1)
        if view.axes[0] == TIME:
            levels = _soonest_first(spots, view, target)[:_MOST_NUMBERED]
            for city in reversed(levels):  # so that the soonest lies on top
                start = (view.box.left, spots[city, 1])
                end = (view.box.right, spots[city, 1])
                if city == target and visited is not None:
                    canvas.line(start, end, theme.AMBER, 3)
                else:
                    canvas.line(start, end, theme.FAINT_INK, 1)
            return
        joined = _MOST_JOINED if visited is None else _JOINED_IN_A_RACE
        for start, end in itertools.pairwise(spots[target : target + joined].tolist()):
            canvas.line(start, end, theme.faded(theme.AMBER, 0.62))

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        spots = self._spots(view)
        last = len(self.landmarks) - 1
        target = None if visited is None else min(visited, last)
        shown = _soonest_first(spots, view, target or 0)
        is_crowd = (len(shown) if visited is None else len(spots)) > _MOST_NUMBERED
        numbered = _NUMBERED_IN_A_CROWD if is_crowd else _MOST_NUMBERED
        n_done = visited or 0

        if view.axes[0] != TIME:
            end = spots[last].tolist()
            draw_bay(canvas, end, is_due=target == last)
            if target in (last, None):  # a car that stops there covers the number, so the flag gives it too
                draw_flag(canvas, end, f"Stop on {last + 1}", target == last, spots[shown[:numbered]], view)

        dotted = np.array(shown[numbered:], int)
        canvas.dots(spots[dotted[dotted < n_done]], 2.5, theme.FAINT_INK)
        canvas.dots(spots[dotted[dotted >= n_done]], 2.5, theme.SOFT_INK)

        # Cities that share a spot show the number that the car needs soonest. The soonest of all lies on top.
        soonest_at: dict[Spot, int] = {}
        for city in shown[:numbered]:
            soonest_at.setdefault(tuple(spots[city].tolist()), city)
        for spot, city in reversed(soonest_at.items()):
            has_bay = city == last and view.axes[0] != TIME
            with canvas.sign(spot):
                _draw_city(canvas, spot, city, view.scale, city == target, is_done=city < n_done, has_bay=has_bay)

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        view = View(box, view_axes(self.landmarks.shape[1])[0])
        plane = view.flatten(self.landmarks[:_MOST_NUMBERED], np.arange(min(_MOST_NUMBERED, len(self.landmarks))))
        view.fit(plane)
        spots = view.to_canvas(plane).tolist()
        for start, end in itertools.pairwise(spots):
            canvas.line(start, end, theme.AMBER)
        for spot in spots:
            canvas.disc(spot, 2.5, theme.INK)

    def characters(self, visited: int) -> Iterator[tuple[Point, str]]:
        cities = self.landmarks.astype(int).tolist()
        for index in range(visited):
            yield tuple(cities[index]), "+"
        for index in reversed(range(visited, len(cities))):  # so that the soonest covers the others
            yield tuple(cities[index]), _CITY_MARKS[index] if index < len(_CITY_MARKS) else "?"

    def _spots(self, view: View) -> Floats:
        spots = view.to_canvas(view.flatten(self.landmarks))
        if view.axes[0] == TIME:
            spots[:, 0] = view.box.left + 20
        return spots


def _soonest_first(spots: Floats, view: View, target: int) -> list[int]:
    """The cities in view: those to come in their order, then those behind."""
    box = view.box.inset(-16)
    inside = np.flatnonzero(((spots >= (box.left, box.top)) & (spots <= (box.right, box.bottom))).all(axis=1))
    return list(np.concatenate((inside[inside >= target], inside[inside < target]))[:_MOST_DOTTED].tolist())


def _draw_city(
    canvas: Canvas, spot: Spot, city: int, scale: float, is_next: bool, is_done: bool, has_bay: bool
) -> None:
    label = str(city + 1)
    radius = max(min(12, max(8, 0.42 * scale)), 3 + 3 * len(label))
    ink = theme.FAINT_INK if is_done and not is_next else theme.INK
    if is_next and not has_bay:
        canvas.disc(spot, radius + 6, None, theme.AMBER, 3)
    canvas.disc(spot, radius, theme.YELLOW if is_next else theme.WHITE, ink)
    canvas.text(label, spot, 14 if radius > 10 and len(label) < 3 else 11, ink, "center", bold=True)
