"""A file from elsewhere, shown as it would be raced, with the choices that decide how it is read."""

from collections.abc import Callable
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera
from game.frontend.dialogs import Dialog
from game.frontend.ui import Action, Ui
from game.logic import saves
from game.logic.importing import ROLE_NAMES, Import, Reading
from game.logic.race import why_not_playable
from game.logic.wording import sentence, summary
from racetrack_env import FileError, save_course
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import draw_board
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.files.storage import unused_path
from racetrack_env.tracks.legends import is_colour, spelled
from solvers import Course

_MARK_ROW, _REMARK_HEIGHT = 28, 62


class PreviewScreen(Screen):
    def __init__(self, app: App, imported: Import) -> None:
        super().__init__(app)
        self.imported, self.reading = imported, Reading(None, [])
        self._shown: tuple[Course, Camera] | None = None
        """The last course that could be read, which stays in view while the choices are half made."""
        self._is_stale, self._says_so, self._page = True, False, 0

    def update(self, seconds: float) -> bool:
        """Reading can take a second, so a frame says so first."""
        if not (self._is_stale and self._says_so):
            return self._is_stale
        self.reading, self._is_stale, self._says_so = self.imported.read(), False, False
        if course := self.reading.course:
            self._shown = (course, Camera(scenery_of(course).landmarks))
        return True

    def draw(self, ui: Ui) -> None:
        imported, course = self.imported, None if self._is_stale else self.reading.course
        footer = f"The same in a command: {imported.command_options()}"
        body = layout.frame(ui, imported.path.name, self.app.pop, summary(course) if course else "", footer)
        board, panel = layout.board_and_panel(body)
        remarks, board = board.cut_bottom(_REMARK_HEIGHT, layout.GAP)
        column, problem = layout.Column(panel), why_not_playable(course) if course else None
        ui.button(
            column.bottom(40),
            "Race",
            partial(self.app.open_course, course) if course and not problem else None,
            keys.ENTER[0],
            primary=True,
        )
        save, reverse = column.bottom_cells(2)
        ui.button(save, "Save", partial(self._save, course) if course else None, keys.letter("S"))
        ui.button(reverse, "Reverse", self._changing(self._reverse), keys.letter("R"), selected=imported.reverse)
        self._draw_board(ui, board)
        self._draw_scale(ui, column)
        self._draw_marks(ui, column)
        words = [problem] if problem else list(map(sentence, self.reading.remarks))
        self._says_so = self._is_stale
        color = theme.INK if self._is_stale or (course and not problem) else theme.VERMILION
        ui.paragraph(remarks, "Reading…" if self._is_stale else " ".join(words), 15, color)

    def _draw_board(self, ui: Ui, board: Box) -> None:
        if self._shown is None:
            ui.canvas.rectangle(board, theme.PAPER)
            return
        course, camera = self._shown
        for view in camera.place(board):
            draw_board(ui.canvas, view, course, [], None)
            camera.take_input(ui, view)
        camera.draw_buttons(ui)
        if self.reading.course is None:
            with ui.canvas.clipped(board):
                ui.canvas.veil()

    def _draw_scale(self, ui: Ui, column: layout.Column) -> None:
        imported = self.imported
        if imported.is_line:
            for cell, label, kind in zip(
                column.top().grid(2, gap=layout.GAP), ("A road", "Cities"), ("circuit", "cities"), strict=True
            ):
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
            legend = legend[self._page % -(-len(legend) // rows) * rows :][:rows]
        for mark, role in legend:
            sample, button = column.top(_MARK_ROW, 3).cut_left(92, layout.GAP)
            _draw_mark(ui, sample, mark)
            choose = RoleDialog(self.app, mark, role, partial(self._assign, mark))
            ui.button(button, ROLE_NAMES[role], partial(self.app.push, choose), name=f"Role of {spelled(mark)}")

    def _changing(self, change: Callable[..., object], *arguments: object) -> Action:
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
            save_course(course, path := unused_path(saves.course_path(course.name)))
        except FileError as error:
            self.app.tell(f"Not saved: {error}")
        else:
            self.app.tell(f"Saved in Your courses, as {path}")


class RoleDialog(Dialog):
    def __init__(self, app: App, mark: str, role: str, accept: Callable[[str], object]) -> None:
        super().__init__(app)
        self._mark, self._role, self._accept = mark, role, accept

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 480, 260))
        sample, words = column.top(gap=12).cut_left(92, 10)
        _draw_mark(ui, sample, self._mark)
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


def _draw_mark(ui: Ui, box: Box, mark: str) -> None:
    red, green, blue = bytes.fromhex(mark[1:]) if is_colour(mark) else theme.WHITE
    ui.canvas.rectangle(box, (red, green, blue), 4)
    ui.canvas.rectangle(box, theme.FAINT_INK, 4, 1)
    is_dark = 3 * red + 6 * green + blue < 1300
    ui.label(box.inset(4, 0), spelled(mark), 15, theme.WHITE if is_dark else theme.INK, "center", bold=True)
