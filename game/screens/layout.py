"""The frame that screens share."""

from collections.abc import Sequence

from game import keys
from game.ui import Action, Ui
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import standing
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.trails import Car

ROW, GAP, PANEL_WIDTH = 32, 6, 232


def frame(ui: Ui, title: str, back: Action, subtitle: str = "", footer: str = "") -> Box:
    """Draw the title bar and the line of keys, and return the room between them."""
    canvas = ui.canvas
    bar, rest = canvas.box.cut_top(48)
    button, heading = bar.inset(8).cut_left(92, 14)
    ui.button(button, "Back", back, keys.ESCAPE)
    title = canvas.shortened(title, heading.width * 0.6, 21, True)
    canvas.text(title, (heading.left, heading.center[1]), 21, bold=True)
    beside = heading.cut_left(canvas.text_width(title, 21, True), 14)[1]
    canvas.text(canvas.shortened(subtitle, beside.width, 15), (beside.left, beside.center[1] + 2), 15, theme.SOFT_INK)
    line, body = rest.cut_bottom(28)
    footer = footer or "Arrows or Tab: choose    Enter: press"
    canvas.text(canvas.shortened(footer, line.width - 16, 13), (10, line.center[1]), 13, theme.SOFT_INK)
    return body.inset(8, 0)


def board_and_panel(body: Box) -> tuple[Box, Box]:
    return body.cut_right(PANEL_WIDTH, 10)[::-1]


def dialog(ui: Ui, width: float, height: float) -> Box:
    ui.cover()
    box = ui.canvas.box.centered(width, height)
    ui.canvas.rectangle(box.inset(-2), theme.INK, 12)
    ui.canvas.rectangle(box, theme.PANEL, 10)
    return box.inset(18)


def draw_standings(ui: Ui, box: Box, cars: Sequence[Car], notes: Sequence[str] = (), bold: int | None = None) -> Box:
    """One line per car, as many as fit. Return the room that is left."""
    canvas = ui.canvas
    for index, car in enumerate(cars[: max(1, int(box.height // 21))]):
        line, box = box.cut_top(21)
        note, y = notes[index] if notes else standing(car), line.center[1]
        if car.dashed:
            canvas.dashed((line.left, y), (line.left + 22, y), car.color, 3)
        else:
            canvas.line((line.left + 1, y), (line.left + 17, y), car.color, 3)
        room = line.width - 34 - canvas.text_width(note, 14)
        name = canvas.shortened(car.racer.name, room, 15, index == bold)
        canvas.text(name, (line.left + 26, y), 15, bold=index == bold)
        canvas.text(note, (line.right, y), 14, theme.SOFT_INK, "right")
    return box
