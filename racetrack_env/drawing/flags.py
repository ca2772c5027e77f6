"""Where a race among cities ends: a bay that is wider than the car, and a chequered flag that stands clear of both."""

from typing import NamedTuple

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.view import View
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
    pole: float = _POLE
    """Its height."""


_STANDS = (
    _Stand((0, -BAY_RADIUS), 1),
    _Stand((0, -BAY_RADIUS), -1),
    _Stand((BAY_RADIUS + 2, _POLE), 1),
    _Stand((-BAY_RADIUS - 2, _POLE), -1),
    # For when the rings of a move lie all round the bay.
    *(_Stand((0, -BAY_RADIUS), side, pole) for pole in range(2 * _POLE, 6 * _POLE, _POLE) for side in (1, -1)),
)


def draw_bay(canvas: Canvas, center: Spot, is_due: bool) -> None:
    with canvas.sign(center):
        canvas.disc(center, BAY_RADIUS, None, theme.AMBER if is_due else theme.SOFT_INK, 3 if is_due else 1.5)


def draw_flag(canvas: Canvas, center: Spot, label: str, is_due: bool, cities: Floats, view: View) -> None:
    """Beside the bay at `center`: clear of the view's rings, over the fewest `cities`, and in view if it can be."""
    rings = np.reshape(view.keep_clear, (-1, 2))
    label_width = canvas.text_width(label, _LABEL_SIZE, bold=True) + 10 if label else 0

    def strip(stand: _Stand, gap: float, width: float) -> Box:
        """At the top of the pole, and this far from it."""
        near = center[0] + stand.foot[0] + stand.side * gap
        return Box(min(near, near + stand.side * width), center[1] + stand.foot[1] - stand.pole, width, 18)

    def banner_of(stand: _Stand) -> Box:
        return strip(stand, 0, _CLOTH_WIDTH + 2 + label_width)

    def drawbacks(stand: _Stand) -> tuple[int, bool]:
        banner = banner_of(stand)
        fits = view.box.holds((banner.left, banner.top)) and view.box.holds((banner.right, banner.bottom))
        return _count_touched(banner, cities), not fits

    # Cities can be very many, so they are counted only for the lowest stands that are clear of the rings.
    ranks = {stand: (_count_touched(banner_of(stand), rings), stand.pole) for stand in _STANDS}
    best_rank = min(ranks.values())
    stand = min((stand for stand in _STANDS if ranks[stand] == best_rank), key=drawbacks)
    x = center[0] + stand.foot[0]
    y = center[1] + stand.foot[1]
    with canvas.sign(center):
        canvas.line((x, y), (x, y - stand.pole + 1), theme.INK, 2)
        _draw_chequers(canvas, strip(stand, 0, _CLOTH_WIDTH)._replace(height=14))
        if label:
            tag = strip(stand, _CLOTH_WIDTH + 2, label_width)
            canvas.rectangle(tag, theme.YELLOW if is_due else theme.PANEL, 4)
            canvas.text(label, tag.center, _LABEL_SIZE, theme.INK, "center", bold=True)


def _count_touched(banner: Box, spots: Floats) -> int:
    """Of cities or rings at these spots."""
    near = banner.inset(-_CITY_RADIUS)
    is_touched = ((spots > (near.left, near.top)) & (spots < (near.right, near.bottom))).all(axis=1)
    return int(is_touched.sum())


def _draw_chequers(canvas: Canvas, cloth: Box) -> None:
    canvas.rectangle(cloth, theme.INK)
    for index, square in enumerate(cloth.inset(1).grid(4, 3)):
        row, column = divmod(index, 4)
        if (row + column) % 2:
            canvas.rectangle(square, theme.WHITE)
