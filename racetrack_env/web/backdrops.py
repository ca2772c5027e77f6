"""The course of a page, drawn once. The page's script only slides and scales these backdrops."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from racetrack_env.drawing.board import fitted_views
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.paper import draw_axis_names, draw_paper, line_spacing
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.svg import SvgCanvas
from racetrack_env.drawing.view import View, view_axes
from racetrack_env.replay import Racer
from solvers import Course

# Small enough that its labels can be read on a phone.
_SIDE = 520
_SIDE_OF_ONE_OF_SEVERAL = 340
_CLOSE_UP_SCALE = 24
_NEEDS_A_CLOSE_UP_BELOW = 16
# In pixels: room for a flag, and for the ground beyond the course in a window of another shape.
_MARGIN = 50
_SURROUNDINGS = 6000


class Backdrop(NamedTuple):
    """One drawing of the course, without its cars."""

    ground: str
    """What lies under the trails, as SVG."""
    signs: str
    """What lies over them."""
    shown: Box
    """The part with the whole course in it."""
    fields: dict[str, Any]
    """What the script is told of it. scripts/types.js names each."""


def backdrops_of(course: Course, racers: Sequence[Racer]) -> list[list[Backdrop]]:
    """For each view: the whole course, and where that is too small to race on, a close-up."""
    count = len(view_axes(course.dimension))
    landmarks = scenery_of(course).landmarks
    side = _SIDE if count == 1 else _SIDE_OF_ONE_OF_SEVERAL
    columns = min(2, count)
    rows = 2 if count > 2 else 1
    views = fitted_views(landmarks, Box(0, 0, side * columns, side * rows), racers)
    if course.dimension != 2:
        return [[_backdrop(course, view, view.box, f"paper{number}")] for number, view in enumerate(views)]
    (whole,) = views
    points = np.concatenate([landmarks, *(racer.segments()[:, 1] for racer in racers)])
    scales = [whole.scale]
    if whole.scale < _NEEDS_A_CLOSE_UP_BELOW:
        scales.append(_CLOSE_UP_SCALE)
    backdrops = []
    for number, scale in enumerate(scales):
        width, height = (np.ptp(points, axis=0) * scale).round().tolist()
        shown = Box(0, 0, width, height).inset(-_MARGIN)
        view = dataclasses.replace(whole, box=shown.inset(-_SURROUNDINGS), scale=scale)
        backdrops.append(_backdrop(course, view, shown, f"paper{number}"))
    return [backdrops]


def _backdrop(course: Course, view: View, shown: Box, name: str) -> Backdrop:
    box = view.box
    ground = SvgCanvas((box.width, box.height), corner=(box.left, box.top))
    signs = SvgCanvas((box.width, box.height), corner=(box.left, box.top))
    scenery = scenery_of(course)
    scenery.draw_ground(ground, view, None)
    scenery.draw_signs(signs, dataclasses.replace(view, box=shown.inset(_MARGIN / 3)), None)  # a flag keeps to this
    if course.dimension != 2:
        draw_axis_names(signs, view)
    fields = {
        "axes": view.axes,
        "origin": view.plane_spot(0, 0),
        "unit": (view.scale * view.stretch, view.scale),
        "corners": (view.to_plane((shown.left, shown.top)), view.to_plane((shown.right, shown.bottom))),
    }
    return Backdrop(_paper(view, name) + ground.shapes(), signs.shapes(), shown, fields)


def _paper(view: View, name: str) -> str:
    """One tile, repeated: among cities, a car may drive any way off."""
    across = line_spacing(view.scale * view.stretch)
    up = line_spacing(view.scale)
    tile = SvgCanvas((across * view.scale * view.stretch, up * view.scale))
    draw_paper(tile, dataclasses.replace(view, box=tile.box.inset(-1), center=(across / 2, up / 2)))
    x, y = view.plane_spot(0, 0)
    return (
        f'<pattern id="{name}" x="{x % tile.box.width}" y="{y % tile.box.height}" width="{tile.box.width}" '
        f'height="{tile.box.height}" patternUnits="userSpaceOnUse">{tile.shapes()}</pattern>'
        f'<rect class="paper" x="-3000" y="-3000" width="6000" height="6000" fill="url(#{name})"/>'
    )
