"""The one place that knows how each kind of course looks."""

from typing import Protocol

from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.view import Floats, View
from racetrack_env.kinds.circuits.scenery import CircuitScenery
from racetrack_env.kinds.cities.scenery import CityScenery
from solvers import Circuit, CityCourse, Course, State


class Scenery(Protocol):
    """`visited` is the progress of the racer in focus, if there is one."""

    landmarks: Floats
    """Points that a view of the whole course must show."""

    def target(self, state: State) -> tuple[Floats, str]:
        """Where the car must go next, and a short label for it."""

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """What lies under the trails."""

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """What lies over them."""

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        """The shape of the course, small."""


_MOST_KEPT = 32
_kept: dict[int, tuple[Course, Scenery]] = {}


def scenery_of(course: Course) -> Scenery:
    """Kept by identity, because comparing large courses takes longer than a frame."""
    if id(course) not in _kept:
        if len(_kept) >= _MOST_KEPT:
            del _kept[next(iter(_kept))]
        assert isinstance(course, Circuit | CityCourse)
        scenery = CircuitScenery(course) if isinstance(course, Circuit) else CityScenery(course.coordinates())
        _kept[id(course)] = (course, scenery)
    return _kept[id(course)][1]
