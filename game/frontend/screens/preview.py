"""A file from elsewhere, shown as it would be raced, with the choices that decide how it is read."""

import colorsys
import itertools
import math
from collections.abc import Callable
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera
from game.frontend.dialogs import Dialog
from game.frontend.ui import Action, Ui
from game.logic.editing.importing import ROLE_NAMES, Import, Reading
from game.logic.progress import saves
from game.logic.racing.race import why_not_playable
from game.logic.wording import description, sentence, without_folders
from racetrack_env import FileError, save_course
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import draw_board
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.theme import Color
from racetrack_env.files.storage import unused_path
from racetrack_env.tracks.legends import is_colour, spelled
from solvers import Course

_MARK_ROW = 28
_REMARK_HEIGHT = 62
_MOST_SKETCHED = 120


class PreviewScreen(Screen):
    def __init__(self, app: App, imported: Import) -> None:
        super().__init__(app)
        self.imported = imported
        self.reading = Reading(None, [])
        self._shown: tuple[Course, Camera] | None = None
        """The last course that could be read, which stays in view while the choices are half made."""
        self._is_stale = True
        self._has_said_reading = False
        self._page = 0
        self._sketch = imported.sketch(_MOST_SKETCHED)
        self._sketch_colours = {mark: _distinct_colour(index) for index, mark in enumerate(imported.legend)}

    def update(self, seconds: float) -> bool:
        """Reading can take a second, so a frame says so first."""
        if not (self._is_stale and self._has_said_reading):
            return self._is_stale
        self.reading = self.imported.read()
        self._is_stale = False
        self._has_said_reading = False
        if course := self.reading.course:
            self._shown = (course, Camera(scenery_of(course).landmarks))
        return True

    def draw(self, ui: Ui) -> None:
        imported = self.imported
        course = None if self._is_stale else self.reading.course
        footer = about = ""
        if course:
            footer = f"The same in a command: {imported.command_options()}"
            about = f"A guess: {description(course)}" if imported.is_a_guess else description(course)
        body = layout.frame(ui, imported.path.name, self.app.pop, about, footer)
        board, panel = layout.board_and_panel(body)
        remarks, board = board.cut_bottom(_REMARK_HEIGHT, layout.GAP)

        column = layout.Column(panel)
        problem = why_not_playable(course) if course else None
        race = partial(self.app.open_course, course) if course and not problem else None
        ui.button(column.bottom(40), "Race", race, keys.ENTER[0], primary=True)
        save, reverse = column.bottom_cells(2)
        ui.button(save, "Save", partial(self._save, course) if course else None, keys.letter("S"))
        ui.button(reverse, "Reverse", self._changing(self._reverse), keys.letter("R"), selected=imported.reverse)
        self._draw_board(ui, board)
        self._draw_scale(ui, column)
        self._draw_marks(ui, column)

        self._has_said_reading = self._is_stale
        if self._is_stale:
            ui.paragraph(remarks, "Reading…", 15)
        else:
            words = problem or " ".join(sentence(remark) for remark in self.reading.remarks)
            ui.paragraph(remarks, words, 15, theme.INK if race else theme.VERMILION)

    def _draw_board(self, ui: Ui, board: Box) -> None:
        if self._shown is None:
            ui.canvas.rectangle(board, theme.PAPER)
            self._draw_sketch(ui, board.inset(12, 12))
            return
        course, camera = self._shown
        for view in camera.place(board):
            draw_board(ui.canvas, view, course, [], None)
            camera.take_input(ui, view)
        camera.draw_buttons(ui)
        if self.reading.course is None:
            with ui.canvas.clipped(board):
                ui.canvas.veil()

    def _draw_sketch(self, ui: Ui, board: Box) -> None:
        """Until the marks make a course, each is shown in the colour of its sample."""
        if not self._sketch:
            return
        width, height = len(self._sketch[0]), len(self._sketch)
        side = max(1, int(min(board.width / width, board.height / height)))
        left = int(board.left + (board.width - side * width) / 2)
        top = int(board.top + (board.height - side * height) / 2)
        for row, marks in enumerate(self._sketch):
            column = 0
            for mark, run in itertools.groupby(marks):
                length = len(list(run))
                box = Box(left + column * side, top + row * side, length * side, side)
                ui.canvas.rectangle(box, self._colour_of(mark))
                column += length

    def _colour_of(self, mark: str) -> Color:
        if is_colour(mark):
            red, green, blue = bytes.fromhex(mark[1:])
            return red, green, blue
        return theme.WHITE if self._shown else self._sketch_colours[mark]

    def _draw_scale(self, ui: Ui, column: layout.Column) -> None:
        imported = self.imported
        if imported.is_line:
            road, cities = column.top_grid(2, 1)
            for cell, label, kind in ((road, "A road", "circuit"), (cities, "Cities", "cities")):
                ui.button(
                    cell,
                    label,
                    self._changing(imported.read_as, kind),
                    selected=imported.options.kind == kind,
                    tip="What the points are read as.",
                )
        if imported.cell_size:
            self._draw_stepper(ui, column, f"Cell: {imported.cell_size}", imported.change_cell, "cell")
        if imported.cell_size and imported.is_line:
            width = f"{imported.road_cells} cells" if imported.road_cells else "as in the file"
            self._draw_stepper(ui, column, f"Road: {width}", imported.change_road, "road")

    def _draw_stepper(
        self, ui: Ui, column: layout.Column, label: str, change: Callable[[int], None], name: str
    ) -> None:
        buttons, words = column.top().cut_right(84)
        less, more = buttons.grid(2, gap=layout.GAP)
        ui.label(words, label)
        ui.button(less, "\u2212", self._changing(change, -1), name=f"Smaller {name}")
        ui.button(more, "+", self._changing(change, 1), name=f"Larger {name}")

    def _draw_marks(self, ui: Ui, column: layout.Column) -> None:
        legend = list(self.imported.legend.items())
        rows = max(2, int(column.rest.height // (_MARK_ROW + 3)))
        if len(legend) > rows:
            rows -= 1
            ui.button(column.bottom(_MARK_ROW), "More marks", self._turn_page)
            pages = math.ceil(len(legend) / rows)
            first = (self._page % pages) * rows
            legend = legend[first : first + rows]
        for mark, role in legend:
            sample, button = column.top(_MARK_ROW, 3).cut_left(92, layout.GAP)
            _draw_mark(ui, sample, mark, self._colour_of(mark))
            choose = RoleDialog(self.app, mark, self._colour_of(mark), role, partial(self._assign, mark))
            label = ROLE_NAMES[role] if role else "Choose…"
            ui.button(button, label, partial(self.app.push, choose), name=f"Role of {spelled(mark)}")

    def _changing(self, change: Callable[..., object], *arguments: object) -> Action:
        """An action that makes this change, after which the file is read again."""

        def action() -> None:
            change(*arguments)
            self._is_stale = True

        return action

    def _assign(self, mark: str, role: str) -> None:
        self._changing(self.imported.assign, mark, role)()

    def _reverse(self) -> None:
        self.imported.reverse = not self.imported.reverse

    def _turn_page(self) -> None:
        self._page += 1

    def _save(self, course: Course) -> None:
        try:
            save_course(course, unused_path(saves.course_path(course.name)))
        except FileError as error:
            self.app.tell(f"Not saved: {without_folders(error)}")
        else:
            self.app.tell("Saved in Your courses.")


class RoleDialog(Dialog):
    def __init__(self, app: App, mark: str, colour: Color, role: str | None, accept: Callable[[str], object]) -> None:
        super().__init__(app)
        self._mark = mark
        self._role = role
        self._accept = accept
        self._colour = colour

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 480, 260))
        sample, words = column.top(gap=12).cut_left(92, 10)
        _draw_mark(ui, sample, self._mark, self._colour)
        ui.label(words, "stands for", 17, bold=True)
        *cells, last = column.rest.grid(3, 5, layout.GAP)
        for (role, name), cell in zip(ROLE_NAMES.items(), cells, strict=True):
            ui.button(
                cell,
                name,
                partial(self.close_and, partial(self._accept, role)),
                selected=role == self._role,
                tip="What the mark means.",
            )
        ui.button(last, "Cancel", self.app.pop, keys.ESCAPE)


def _distinct_colour(index: int) -> Color:
    """Hues a golden angle apart, light and dark in turn."""
    red, green, blue = colorsys.hsv_to_rgb(index * 0.382 % 1, 0.5, 0.55 if index % 2 else 0.95)
    return round(255 * red), round(255 * green), round(255 * blue)


def _draw_mark(ui: Ui, box: Box, mark: str, colour: Color) -> None:
    red, green, blue = colour
    ui.canvas.rectangle(box, colour, 4)
    ui.canvas.rectangle(box, theme.FAINT_INK, 4, 1)
    brightness = 3 * red + 6 * green + blue  # weighted roughly as the eye does, from 0 to 2,550
    is_dark = brightness < 1300
    ui.label(box.inset(4, 0), spelled(mark), 15, theme.WHITE if is_dark else theme.INK, "center", bold=True)
