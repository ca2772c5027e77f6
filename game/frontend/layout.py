"""The frame that screens share."""

from collections.abc import Sequence

from game.frontend import keys
from game.frontend.ui import Action, Ui
from game.logic.racing.standings import ordinal, standings
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.cars import car_figure
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.trails import Car
from racetrack_env.replay import Racer

ROW = 30
GAP = 6
PANEL_WIDTH = 236
_STANDING_HEIGHT = 21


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

    def top_grid(self, columns: int, rows: int) -> list[Box]:
        """Cells for buttons, in reading order."""
        height = rows * ROW + (rows - 1) * GAP
        return self.top(height).grid(columns, rows, GAP)

    def bottom_cells(self, count: int) -> list[Box]:
        return self.bottom().grid(count, gap=GAP)


def frame(ui: Ui, title: str, back: Action, subtitle: str = "", footer: str = "") -> Box:
    """Draw the title bar and the line of keys, and return the room between them."""
    canvas = ui.canvas
    bar, rest = canvas.box.cut_top(48)
    button, heading = bar.inset(8).cut_left(92, 14)
    ui.button(button, "Back", back, keys.ESCAPE)
    help_button, heading = heading.cut_right(80, 14)
    ui.button(help_button, "Help", ui.open_help, pygame.KSCAN_F1)
    title = canvas.shortened(title, heading.width * 0.6, 21, bold=True)
    canvas.text(title, (heading.left, heading.center[1]), 21, bold=True)
    _, beside = heading.cut_left(canvas.text_width(title, 21, bold=True), 14)
    if canvas.text_width(subtitle, 15) <= beside.width:
        canvas.text(subtitle, (beside.left, beside.center[1] + 2), 15, theme.SOFT_INK)
    else:  # on two lines, so that no rule is cut off
        ui.paragraph(beside, subtitle, 12, theme.SOFT_INK)
    line, body = rest.cut_bottom(28)
    footer = footer or "Arrows or Tab: choose    Enter: press"
    canvas.text(canvas.shortened(footer, line.width - 16, 13), (10, line.center[1]), 13, theme.SOFT_INK)
    return body.inset(8, 0)


def board_and_panel(body: Box) -> tuple[Box, Box]:
    panel, board = body.cut_right(PANEL_WIDTH, 10)
    return board, panel


def dialog(ui: Ui, width: float, height: float) -> Box:
    """Veil the window, draw an empty dialog in its middle, and return the room inside."""
    ui.cover()
    ui.canvas.veil()
    box = ui.canvas.box.centered(width, height)
    ui.canvas.rectangle(box.inset(-2), theme.INK, 12)
    ui.canvas.rectangle(box, theme.PANEL, 10)
    return box.inset(18)


def draw_standings(ui: Ui, box: Box, cars: Sequence[Car], moves_shown: float, bold: Racer | None = None) -> None:
    """The leader first: one line for each car, in two columns if they would not fit in one."""
    canvas = ui.canvas
    rows = max(1, int(box.height // _STANDING_HEIGHT))
    car_of = {car.racer: car for car in cars}
    columns = 1 if len(cars) <= rows else 2
    lines = box._replace(height=_STANDING_HEIGHT * rows).grid(columns, rows, 0)
    for standing, line in zip(standings(list(car_of), moves_shown), lines, strict=False):
        racer = standing.racer
        note = standing.note
        if columns > 1:
            note = f"+{standing.gap:,}" if standing.gap else ""
        rest = line
        if len(cars) > 1:
            leads = standing.place == 1
            ui.label(line, ordinal(standing.place), 14, theme.INK if leads else theme.SOFT_INK, bold=leads)
            _, rest = line.cut_left(27)
        canvas.figure(car_figure(car_of[racer].color), (rest.left + 12, line.center[1]), 0, 10)
        _, after_the_car = rest.cut_left(27)
        _, name_box = after_the_car.cut_right(canvas.text_width(note, 14) + 6)
        ui.label(name_box, racer.name, bold=racer is bold)
        ui.label(line.inset(2, 0), note, 14, theme.SOFT_INK, "right")


def draw_banner(ui: Ui, board: Box, words: str, color: theme.Color = theme.YELLOW) -> Box:
    """Above the board. Return the room that is left."""
    banner, rest = board.cut_top(62, GAP)
    ui.canvas.rectangle(banner, theme.faded(color, 0.75), 8)
    ui.paragraph(banner.inset(12, 8), words, 17)
    return rest
