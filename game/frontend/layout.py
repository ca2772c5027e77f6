"""The frame that screens share."""

from collections.abc import Sequence

from game.frontend import keys
from game.frontend.ui import Action, Ui
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.trails import Car

ROW, GAP, PANEL_WIDTH = 30, 6, 236


class Column:
    """A box that rows are cut from, at either end."""

    def __init__(self, box: Box) -> None:
        self.rest = box

    def top(self, height: float = ROW, gap: float = GAP) -> Box:
        row, self.rest = self.rest.cut_top(height, gap)
        return row

    def bottom(self, height: float = ROW, gap: float = GAP) -> Box:
        row, self.rest = self.rest.cut_bottom(height, gap)
        return row

    def bottom_cells(self, count: int) -> list[Box]:
        return self.bottom().grid(count, gap=GAP)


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
    ui.canvas.veil()
    box = ui.canvas.box.centered(width, height)
    ui.canvas.rectangle(box.inset(-2), theme.INK, 12)
    ui.canvas.rectangle(box, theme.PANEL, 10)
    return box.inset(18)


def draw_standings(ui: Ui, box: Box, cars: Sequence[Car], notes: Sequence[str], bold: int | None = None) -> None:
    """One line per car, in two columns if they would not fit in one."""
    canvas, rows = ui.canvas, max(1, int(box.height // 20))
    columns = 1 if len(cars) <= rows else 2
    lines = box._replace(height=20 * rows).grid(columns, rows, 0)
    for index, (car, line) in enumerate(zip(cars, lines, strict=False)):
        line, y = line.cut_right(6 * (columns - 1))[1], line.center[1]
        note = notes[index] if columns == 1 else str(int(car.shown))
        if car.dashed:
            canvas.dashed((line.left, y), (line.left + 22, y), car.color, 3)
        else:
            canvas.line((line.left + 1, y), (line.left + 17, y), car.color, 3)
        ui.label(line.cut_left(26)[1].cut_right(canvas.text_width(note, 14) + 8)[1], car.racer.name, bold=index == bold)
        ui.label(line, note, 14, theme.SOFT_INK, "right")
