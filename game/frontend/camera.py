"""The views of a board in a window: fitting, zooming, panning, and following a car."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from game.frontend import keys
from game.frontend.ui import Region, SpotAction, Ui
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import fitted_views
from racetrack_env.drawing.canvas import Box, Canvas, Spot, clip_line
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.view import TIME, View, view_boxes
from racetrack_env.replay import Racer
from solvers.array_types import Floats

_PLAYING_SCALE = 20.0
_SMALLEST_PLAYING_SCALE = 10.0
_FARTHEST_DRAWN_BACK = 7.0
_ZOOM_STEP = 1.25
_PAN_STEP = 60
_EDGE = 14
_POINTER_LENGTH = 46
_SECONDS_TO_CATCH_UP = 0.09

TimedPoint = tuple[Sequence[float], float]
"""A position and its step. A course on a line is drawn against time, so a view needs both."""


class Camera:
    def __init__(self, landmarks: Floats, racers: Sequence[Racer] = (), close_up: bool = False) -> None:
        """With `close_up`, a course too large to play whole starts zoomed in on the first racer."""
        self.landmarks = landmarks
        self._racers = racers
        self._may_close_up = close_up
        self._close_up = False
        self.views: list[View] = []
        self.following = True
        self._box: Box | None = None
        self._adjusted = False
        """Whether the player has zoomed or panned."""

    def place(self, box: Box) -> list[View]:
        """The views, laid out in this box."""
        if box != self._box:
            self._box = box
            if self._adjusted:
                for view, part in zip(self.views, view_boxes(box, len(self.views)), strict=True):
                    view.box = part
            else:
                self._fit()
        return self.views

    def show_all(self, racers: Sequence[Racer] | None = None) -> None:
        if racers is not None:
            self._racers = racers
        self._may_close_up = False
        self._adjusted = False
        self._fit()

    def zoom(self, steps: float, about: Spot | None = None) -> None:
        self._adjusted = True
        for view in self.views:
            view.zoom(_ZOOM_STEP**steps, about if about and view.box.holds(about) else view.box.center)

    def come_close(self, position: Sequence[float], step: float, scale: float) -> bool:
        """Zoom in on a point until a square has so many pixels. Return False if it has as many already."""
        if not self.views or self.views[0].scale >= scale:
            return False
        self._adjusted = True
        for view in self.views:
            view.zoom(scale / view.scale, view.box.center)
            across, up = view.flatten(position, step).tolist()
            view.center = (across, up)
        return True

    def wheel(self, spot: Spot, steps: float) -> None:
        self.zoom(steps, spot)

    def pan(self, view: View, start: Spot, end: Spot) -> None:
        """Views that share an axis stay in step along it."""
        self._adjusted = True
        self.following = False
        across = end[0] - start[0]
        down = end[1] - start[1]
        for other in self.views:
            if other is view:
                other.pan(across, down)
            elif other.axes[0] == view.axes[0]:
                other.pan(across, 0)

    def follow(self, points: Sequence[TimedPoint], seconds: float) -> bool:
        """Glide until these points are in view; the last counts most. Return whether the camera moved."""
        if not self.following:
            return False
        moved = False
        share = 1 - math.exp(-seconds / _SECONDS_TO_CATCH_UP)  # of the way that is left
        for view in self.views:
            moved |= self._make_room(view, points, share)
            inside = self._inner_box(view, points)
            across = down = 0.0
            for position, step in points:
                # Add what it takes to bring this point inside too, after the pan so far.
                x, y = view.spot(position, step)
                across += max(0, inside.left - x - across) - max(0, x + across - inside.right)
                down += max(0, inside.top - y - down) - max(0, y + down - inside.bottom)
            if math.hypot(across, down) > 1:
                view.pan(across * share, down * share)
                moved = True
        return moved

    def take_input(self, ui: Ui, view: View, click: SpotAction | None = None) -> None:
        pan = partial(self.pan, view)
        ui.region(Region(view.box, click, drag=pan, other_drag=pan, wheel=self.wheel))

    def draw_buttons(self, ui: Ui) -> None:
        """In a corner of the board, and only while zoomed or panned. Call it after the views have taken input."""
        closer = partial(self.zoom, 1)
        farther = partial(self.zoom, -1)
        ui.shortcut(keys.letter("K"), self.show_all)
        if self._adjusted or self._close_up:
            strip, _ = self.views[-1].box.inset(8).cut_bottom(30)
            corner, _ = strip.cut_right(130)
            ui.button(corner, "Whole course", self.show_all, keys.letter("K"))
        ui.shortcut((keys.letter("I"), pygame.KSCAN_KP_PLUS, pygame.KSCAN_EQUALS), closer, repeats=True)
        ui.shortcut((keys.letter("O"), pygame.KSCAN_KP_MINUS, pygame.KSCAN_MINUS), farther, repeats=True)
        for key, (across, up) in keys.ARROWS.items():
            step = partial(self.pan, self.views[0], (0, 0), (-across * _PAN_STEP, up * _PAN_STEP))
            ui.shortcut(key, step, shift=True, repeats=True)

    def _make_room(self, view: View, points: Sequence[TimedPoint], share: float) -> bool:
        """Draw back until they all fit, unless the player chose the zoom."""
        room = view.box.inset(_EDGE)
        width, height = _extent(view, points)
        excess = max(width / max(1, room.width), height / max(1, room.height))
        if self._adjusted or excess <= 1.001 or view.scale <= _FARTHEST_DRAWN_BACK:
            return False
        factor = (1.05 * excess) ** -share  # this frame's share of the zoom that fits them with a little to spare
        view.zoom(max(_FARTHEST_DRAWN_BACK / view.scale, factor), view.box.center)
        return True

    def _inner_box(self, view: View, points: Sequence[TimedPoint]) -> Box:
        """Where the points should stay. Zoomed in, that is well off the edges, as far as their spread allows."""
        box = view.box
        margin = min(box.width, box.height) / 4 if self._adjusted or self._close_up else _EDGE
        width, height = _extent(view, points)
        margin_across = max(_EDGE, min(margin, (box.width - width) / 2))
        margin_down = max(_EDGE, min(margin, (box.height - height) / 2))
        return box.inset(margin_across, margin_down)

    def _fit(self) -> None:
        if self._box is None:
            return
        self.views = fitted_views(self.landmarks, self._box, self._racers)
        self._close_up = self._may_close_up and self.views[0].scale < _SMALLEST_PLAYING_SCALE
        if not self._close_up:
            return
        racer = self._racers[0]
        position = racer.state.position
        for view in self.views:
            across, up = view.axes
            view.center = (racer.moves if across == TIME else position[across], position[up])
            view.scale = _PLAYING_SCALE
            view.stretch = 1


def _extent(view: View, points: Sequence[TimedPoint]) -> Spot:
    """The width and height that the points take up on the screen."""
    spots = [view.spot(position, step) for position, step in points]
    xs = [x for x, _ in spots]
    ys = [y for _, y in spots]
    return max(xs) - min(xs), max(ys) - min(ys)


class Pointer(NamedTuple):
    """Something to point at when it is out of view."""

    spot: Spot
    label: str
    color: theme.Color | None = None
    """A car's colour. A target has none."""


def draw_pointers(canvas: Canvas, view: View, pointers: Sequence[Pointer]) -> None:
    """An arrow at the edge of the view for each that is beyond it. One that would cover an earlier one moves inward."""
    taken: list[Spot] = []
    for spot, label, color in pointers:
        line_in_view = clip_line(view.box.center, spot, view.box.inset(8))
        if view.box.holds(spot) or line_in_view is None:
            continue
        _, (x, y) = line_in_view
        angle = math.atan2(spot[1] - y, spot[0] - x)
        while any(math.dist((x, y), other) < _POINTER_LENGTH for other in taken):
            x -= _POINTER_LENGTH / 4 * math.cos(angle)
            y -= _POINTER_LENGTH / 4 * math.sin(angle)
        taken.append((x, y))
        badge = (x - 30 * math.cos(angle), y - 30 * math.sin(angle))
        canvas.arrowhead((x, y), angle, 24, color or theme.INK)
        if color:
            canvas.disc(badge, 13, theme.WHITE, color, 3)
        else:
            canvas.disc(badge, 15, theme.YELLOW, theme.INK)
        canvas.text(label, badge, 13 if len(label) < 4 else 9, theme.INK, "center", bold=True)
