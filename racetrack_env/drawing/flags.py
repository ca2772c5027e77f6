"""Where a race among cities ends: a bay that is wider than the car, and a chequered flag that stands clear of both."""

from typing import NamedTuple

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from solvers.array_types import Floats

BAY_RADIUS = 23
_POLE = 26
_CLOTH_WIDTH = 18
_LABEL_SIZE = 13
_CITY_RADIUS = 12


class _Stand(NamedTuple):
    foot: Spot
    """Of the pole, from the middle of the bay."""
    side: int
    """The flag and its label fly to the right for 1, and to the left for -1."""


_STANDS = (
    _Stand((0, -BAY_RADIUS), 1),
    _Stand((0, -BAY_RADIUS), -1),
    _Stand((BAY_RADIUS + 2, _POLE), 1),
    _Stand((-BAY_RADIUS - 2, _POLE), -1),
)


def draw_bay(canvas: Canvas, center: Spot, is_due: bool) -> None:
    with canvas.sign(center):
        canvas.disc(center, BAY_RADIUS, None, theme.AMBER if is_due else theme.SOFT_INK, 3 if is_due else 1.5)


def draw_flag(canvas: Canvas, center: Spot, label: str, is_due: bool, cities: Floats, room: Box) -> None:
    """Beside the bay at `center`: where it hides the fewest of these `cities`, and then within `room` if it can be."""
    label_width = canvas.text_width(label, _LABEL_SIZE, bold=True) + 10 if label else 0

    def strip(stand: _Stand, gap: float, width: float) -> Box:
        """At the top of the pole, and this far from it."""
        near = center[0] + stand.foot[0] + stand.side * gap
        return Box(min(near, near + stand.side * width), center[1] + stand.foot[1] - _POLE, width, 18)

    def drawbacks(stand: _Stand) -> tuple[int, bool]:
        banner = strip(stand, 0, _CLOTH_WIDTH + 2 + label_width)
        near = banner.inset(-_CITY_RADIUS)
        is_hidden = ((cities > (near.left, near.top)) & (cities < (near.right, near.bottom))).all(axis=1)
        fits = room.holds((banner.left, banner.top)) and room.holds((banner.right, banner.bottom))
        return int(is_hidden.sum()), not fits

    stand = min(_STANDS, key=drawbacks)
    x = center[0] + stand.foot[0]
    y = center[1] + stand.foot[1]
    with canvas.sign(center):
        canvas.line((x, y), (x, y - _POLE + 1), theme.INK, 2)
        _draw_chequers(canvas, strip(stand, 0, _CLOTH_WIDTH)._replace(height=14))
        if label:
            tag = strip(stand, _CLOTH_WIDTH + 2, label_width)
            canvas.rectangle(tag, theme.YELLOW if is_due else theme.PANEL, 4)
            canvas.text(label, tag.center, _LABEL_SIZE, theme.INK, "center", bold=True)


def _draw_chequers(canvas: Canvas, cloth: Box) -> None:
    canvas.rectangle(cloth, theme.INK)
    for index, square in enumerate(cloth.inset(1).grid(4, 3)):
        row, column = divmod(index, 4)
        if (row + column) % 2:
            canvas.rectangle(square, theme.WHITE)
