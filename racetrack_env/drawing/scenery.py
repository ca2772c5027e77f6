"""The parts of a board that do not move: graph paper, and the course."""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Canvas, Spot
from racetrack_env.drawing.view import TIME, View, axis_name
from solvers import CityCourse, Course

_MOST_NUMBERED_CITIES = 120
_MOST_DOTTED_CITIES = 1500


@functools.singledispatch
def landmarks(course: Course) -> NDArray[np.int64]:
    """Points that a view of the whole course must show."""
    raise NotImplementedError


@functools.singledispatch
def draw_course(course: Course, canvas: Canvas, view: View, visited: int | None, trails: Callable[[], None]) -> None:
    """Draw the course, with `trails` at the right depth. `visited` is the progress of the racer in focus."""
    raise NotImplementedError


def draw_paper(canvas: Canvas, view: View) -> None:
    box = view.box
    canvas.rectangle(box, theme.PAPER)
    (left, top), (right, bottom) = view.to_plane((box.left, box.top)), view.to_plane((box.right, box.bottom))
    for color, every in ((theme.GRID, 1), (theme.GRID_MAJOR, 5)):
        for across in _grid_lines(left, right, view.scale * view.stretch, every):
            x = view.plane_spot(across, 0)[0]
            canvas.line((x, box.top), (x, box.bottom), color)
        for up in _grid_lines(bottom, top, view.scale, every):
            y = view.plane_spot(0, up)[1]
            canvas.line((box.left, y), (box.right, y), color)


def _grid_lines(low: float, high: float, pixels_per_unit: float, every: int) -> range:
    spacing = every * 5 ** max(0, math.ceil(math.log(6 / pixels_per_unit, 5)))
    return range(math.ceil(low / spacing) * spacing, math.floor(high) + 1, spacing)


def draw_axis_names(canvas: Canvas, view: View) -> None:
    x, y = view.box.left + (48 if view.axes[0] == TIME else 14), view.box.bottom - 14
    for tip, angle, label_at, axis in (
        ((x + 26, y), 0, (x + 31, y - 1), view.axes[0]),
        ((x, y - 26), -math.pi / 2, (x - 3, y - 37), view.axes[1]),
    ):
        canvas.line((x, y), tip, theme.SOFT_INK)
        canvas.arrowhead(tip, angle, 7, theme.SOFT_INK)
        canvas.text(axis_name(axis), label_at, 14, theme.SOFT_INK, bold=True)


@landmarks.register
def _city_landmarks(course: CityCourse) -> NDArray[np.int64]:
    return course.coordinates()


@draw_course.register
def _draw_cities(
    course: CityCourse, canvas: Canvas, view: View, visited: int | None, trails: Callable[[], None]
) -> None:
    spots = view.to_canvas(view.flatten(course.coordinates()))
    target = None if visited is None else min(visited, len(spots) - 1)
    if view.axes[0] == TIME:
        spots[:, 0] = view.box.left + 20
    shown = _nearest_first(spots, view, target or 0)
    if view.axes[0] == TIME:
        for city in shown[:_MOST_NUMBERED_CITIES][::-1]:
            color, width = (theme.AMBER, 3) if city == target else (theme.FAINT_INK, 1)
            canvas.line((view.box.left, spots[city, 1]), (view.box.right, spots[city, 1]), color, width)
    else:
        _draw_order(canvas, spots, target)
    trails()

    numbered = _MOST_NUMBERED_CITIES if len(shown) <= _MOST_NUMBERED_CITIES else 12
    for city, spot in zip(shown[numbered:], spots[shown[numbered:]].tolist(), strict=True):
        canvas.disc(spot, 2.5, theme.FAINT_INK if city < (visited or 0) else theme.SOFT_INK)
    # Cities that share a spot show the number that the car needs soonest.
    first_at = {tuple(spots[city].tolist()): city for city in reversed(shown[:numbered])}
    for spot, city in sorted(first_at.items(), key=lambda entry: -shown.index(entry[1])):
        is_last = spot == tuple(spots[-1].tolist()) and city in (0, len(spots) - 1)
        _draw_city(canvas, spot, city, view.scale, city == target, city < (visited or 0), is_last)


def _nearest_first(spots: NDArray[np.float64], view: View, target: int) -> list[int]:
    """The cities in view: those to come in their order, then those behind."""
    box = view.box.inset(-16)
    inside = np.flatnonzero(((spots >= (box.left, box.top)) & (spots <= (box.right, box.bottom))).all(axis=1))
    return list(np.concatenate((inside[inside >= target], inside[inside < target]))[:_MOST_DOTTED_CITIES].tolist())


def _draw_order(canvas: Canvas, spots: NDArray[np.float64], target: int | None) -> None:
    """A faint line from city to city, for as far ahead as stays readable."""
    ahead = spots[:200] if target is None else spots[target : target + 4]
    for start, end in itertools.pairwise(ahead.tolist()):
        canvas.line(start, end, theme.faded(theme.AMBER, 0.62))


def _draw_city(
    canvas: Canvas, spot: Spot, city: int, scale: float, is_next: bool, is_done: bool, is_last: bool
) -> None:
    label = str(city + 1)
    radius = max(min(12, max(8, 0.42 * scale)), 3 + 3 * len(label))
    ink = theme.FAINT_INK if is_done and not is_next else theme.INK
    if is_next:
        canvas.disc(spot, radius + 6, None, theme.AMBER, 3)
    if is_last:
        canvas.disc(spot, radius + 3, theme.PAPER, ink)
    canvas.disc(spot, radius, theme.YELLOW if is_next else theme.WHITE, ink)
    canvas.text(label, spot, 14 if radius > 10 and len(label) < 3 else 11, ink, "center", bold=True)
