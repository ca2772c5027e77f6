"""The cars themselves, seen from above."""

import cmath
import functools
import math
from collections.abc import Sequence

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Canvas, Figure, Spot
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car
from racetrack_env.drawing.view import View

# One side of each part, from the nose back, in half lengths of the car.
_BODY = ((1, 0.16), (0.4, 0.3), (0.2, 0.44), (-0.4, 0.44), (-0.62, 0.3), (-0.9, 0.26))
_HALO = ((1.14, 0.55), (0.3, 0.68), (-0.9, 0.72), (-1.12, 0.55))
_WINGS = (((1.02, 0.44), (0.86, 0.48)), ((-0.8, 0.46), (-1.02, 0.46)))
_COCKPIT = ((0.22, 0.07), (0.05, 0.15), (-0.25, 0.13))
_WHEELS = ((0.72, 0.42), (-0.4, -0.74))
_RING_INSIDE = 1.15
_RING_OUTSIDE = 1.4
_HIDDEN_WITHIN = 0.4
_CORNERS_OF_AN_ARC = 25
_SHARE_OF_A_MOVE_TO_TURN = 0.45
_MOVES_LOOKED_BACK = 30


def _mirrored(side: Sequence[Spot]) -> tuple[Spot, ...]:
    return (*side, *((x, -y) for x, y in reversed(side)))


@functools.cache
def car_figure(color: theme.Color) -> Figure:
    wheels = [
        (theme.INK, ((front, 0.3 * side), (front, 0.62 * side), (back, 0.62 * side), (back, 0.3 * side)))
        for front, back in _WHEELS
        for side in (-1, 1)
    ]
    wings = [(theme.faded(color, 0.3, theme.INK), _mirrored(wing)) for wing in _WINGS]
    return (
        (theme.PAPER, _mirrored(_HALO)),
        *wheels,
        *wings,
        (color, _mirrored(_BODY)),
        (theme.WHITE, _mirrored(_COCKPIT)),
    )


@functools.cache
def _ring_figure(colors: tuple[theme.Color, ...]) -> Figure:
    """A ring about a car, with an equal arc in each colour."""
    arcs = []
    for index, color in enumerate(colors):
        angles = np.linspace(index, index + 1, _CORNERS_OF_AN_ARC) * math.tau / len(colors)
        outer = [cmath.rect(_RING_OUTSIDE, angle) for angle in angles]
        inner = [cmath.rect(_RING_INSIDE, angle) for angle in reversed(angles)]
        arcs.append((color, tuple((corner.real, corner.imag) for corner in outer + inner)))
    return tuple(arcs)


def draw_cars(canvas: Canvas, view: View, cars: Sequence[Car]) -> None:
    """Each is exactly in its place, and the first is on top. Those that a car hides show as a ring about it."""
    size = min(15.0, max(11.0, 0.6 * view.scale))
    piles: dict[Spot, list[Car]] = {}
    for car in cars:
        spot = car.spot(view)
        place = next((other for other in piles if math.dist(spot, other) < _HIDDEN_WITHIN * size), spot)
        piles.setdefault(place, []).append(car)
    for spot, (top, *hidden) in reversed(piles.items()):
        if hidden:
            canvas.figure(_ring_figure(tuple(car.color for car in hidden)), spot, 0, size)
        canvas.figure(car_figure(top.color), spot, heading(view, top), size)


def heading(view: View, car: Car) -> float:
    """It turns in the first part of each move. At rest it points as it last drove, or at first, at its target."""
    step = math.ceil(car.shown)
    now = _direction(view, car, step)
    before = _direction(view, car, step - 1)
    turned = min(1, (car.shown - step + 1) / _SHARE_OF_A_MOVE_TO_TURN)
    return before + turned * math.remainder(now - before, math.tau)


def _direction(view: View, car: Car, step: int) -> float:
    """The angle of the latest move before `step` that shows in this view, or else of the way to the target."""
    for move in reversed(range(max(0, step - _MOVES_LOOKED_BACK), step)):
        tail, head = car.racer.segments()[move].tolist()
        way = _way(view, tail, head)
        if way != 0:
            return cmath.phase(way)
    state = car.racer.states[max(0, step)]
    aim = scenery_of(car.racer.course).way_on(state)
    return cmath.phase(_way(view, [0] * len(aim), aim.tolist()))


def _way(view: View, tail: Sequence[float], head: Sequence[float]) -> complex:
    """One move on the canvas, as x + yi."""
    return complex(*view.spot(head, step=1)) - complex(*view.spot(tail, step=0))
