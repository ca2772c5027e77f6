"""A mistake on the board: the move that was made beside a best one, and a note that says why it lost."""

import math
from collections.abc import Sequence

from game.frontend.ui import LINE_SPACING, Ui
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.view import View

_NOTE_WIDTH = 330
_NOTE_SIZE = 16
_NOTE_PADDING = 10
_TAG_SIZE = 13
_TAG_DISTANCE = 34
_ROOM_FOR_THE_CAR = 24


def draw_both_moves(canvas: Canvas, tail: Spot, made: Spot, better: Spot, color: theme.Color, label: str) -> None:
    """Each end has its name, on the side away from the other."""
    apart = math.atan2(made[1] - better[1], made[0] - better[0])
    canvas.dashed(tail, made, color, 2.5)
    _draw_tag(canvas, made, apart, label, color, tail)
    _draw_tag(canvas, better, apart + math.pi, "best", theme.GREEN, tail)
    canvas.disc(made, 5, color, theme.WHITE)
    canvas.disc(better, 9, None, theme.GREEN, 3.5)


def _draw_tag(canvas: Canvas, spot: Spot, angle: float, label: str, color: theme.Color, car: Spot) -> None:
    """It stands off at a slant, so that it seldom covers a line that runs on, and keeps off the car."""
    width = canvas.text_width(label, _TAG_SIZE, bold=True) + 12
    across = (round(math.cos(angle), 6) or 1) * (_TAG_DISTANCE + width / 4)
    down = math.copysign(_TAG_DISTANCE, round(math.sin(angle), 6) or math.cos(angle))
    box = Box(spot[0] + across - width / 2, spot[1] + down - 10, width, 20)
    if box.inset(-_ROOM_FOR_THE_CAR).holds(car):
        box = box._replace(left=box.left - 2 * across)
    center = box.center
    canvas.line(spot, center, color, 1.5)
    canvas.rectangle(box, theme.WHITE, 6)
    canvas.rectangle(box, color, 6, outline=2)
    canvas.text(label, center, _TAG_SIZE, theme.INK, "center", bold=True)


def draw_note(ui: Ui, view: View, about: Sequence[Spot], words: str) -> None:
    """In the corner that is clearest of the spots that it is about. The bottom right one has "Whole course"."""
    room = view.box.inset(8)
    width = min(_NOTE_WIDTH, room.width)
    lines = ui.wrapped(words, width - 2 * _NOTE_PADDING, _NOTE_SIZE)
    height = math.ceil(len(lines) * LINE_SPACING * _NOTE_SIZE) + 2 * _NOTE_PADDING + 1
    corners = [(room.left, room.top), (room.right - width, room.top), (room.left, room.bottom - height)]
    places = [Box(left, top, width, height) for left, top in corners]
    note = max(places, key=lambda place: min(_distance(place, spot) for spot in about))
    ui.canvas.rectangle(note, theme.faded(theme.YELLOW, 0.75), 8)
    ui.canvas.rectangle(note, theme.INK, 8, outline=1)
    ui.paragraph(note.inset(_NOTE_PADDING), words, _NOTE_SIZE)


def _distance(box: Box, spot: Spot) -> float:
    x, y = spot
    return math.hypot(max(box.left - x, 0, x - box.right), max(box.top - y, 0, y - box.bottom))
