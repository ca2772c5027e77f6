"""What the editors' screens share: the cursor, the live optimum, and the questions around saving."""

import dataclasses
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera
from game.frontend.dialogs import NameDialog, Question, Reply
from game.frontend.sharing import copy_code
from game.frontend.ui import Action, Region, Ui
from game.logic.editing.editing import Editing, run_in_words
from game.logic.wording import sentence, without_folders
from racetrack_env import FileError
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.paper import draw_paper
from racetrack_env.drawing.trails import Car, draw_trail
from racetrack_env.drawing.view import View
from solvers import Course, CourseError
from solvers.arguments import Point
from solvers.array_types import Floats

SomeEditing = TypeVar("SomeEditing", bound=Editing[Any])


class Editor(Screen, Generic[SomeEditing]):
    subject: str
    """What it draws, for the menu."""
    about: str
    footer: str

    def __init__(self, app: App, editing: SomeEditing) -> None:
        super().__init__(app)
        self.editing = editing
        self.camera = Camera(self.extent())
        middle = self.extent().mean(axis=0)
        self.cursor: Point = tuple(middle.round().astype(int).tolist())
        self._keys_moved_cursor = False
        self._last_mouse = app.ui.mouse

    @classmethod
    def of(cls, app: App, course: Any, path: Path | None) -> "Editor[SomeEditing]":
        """On a course of its own kind, or without one, on a blank sheet."""
        raise NotImplementedError

    def extent(self) -> Floats:
        """The corners of the sheet, which the camera fits."""
        raise NotImplementedError

    def draw_ground(self, canvas: Canvas, view: View) -> None:
        """Draw what lies under the solver's trail."""
        raise NotImplementedError

    def draw_signs(self, canvas: Canvas, view: View) -> None:
        """Draw what lies over the solver's trail."""
        raise NotImplementedError

    def draw_tools(self, ui: Ui, column: layout.Column) -> None:
        raise NotImplementedError

    def mouse_region(self, view: View) -> Region:
        raise NotImplementedError

    def subtitle(self) -> str:
        return self.editing.status

    def attempt(self, change: Callable[[Point], object], cell: Point) -> None:
        """Make a change at a cell, or tell the player why it cannot be made."""
        try:
            change(cell)
        except CourseError as error:
            self.app.tell(sentence(str(error)))

    def update(self, seconds: float) -> bool:
        return self._keys_moved_cursor and self.camera.follow([(self.cursor, 0)], seconds)

    def draw(self, ui: Ui) -> None:
        editing = self.editing
        body = layout.frame(ui, editing.history.now.name, self.app.back, self.subtitle(), self.footer)
        board, panel = layout.board_and_panel(body)
        self.camera.landmarks = self.extent()
        (view,) = self.camera.place(board)
        if ui.mouse != self._last_mouse and view.box.holds(ui.mouse):
            self.cursor = cell_at(view, ui.mouse)
            self._keys_moved_cursor = False
        self._last_mouse = ui.mouse

        run = editing.solver_run()
        with ui.canvas.clipped(view.box):
            draw_paper(ui.canvas, view)
            self.draw_ground(ui.canvas, view)
            if run:
                draw_trail(ui.canvas, view, Car(run.racer, theme.BLUE))
            self.draw_signs(ui.canvas, view)
        pan = partial(self.camera.pan, view)
        ui.region(dataclasses.replace(self.mouse_region(view), other_drag=pan, wheel=self.camera.wheel))

        column = layout.Column(panel)
        if run:
            first, second = column.top(56).cut_top(30)
            headline, below = run_in_words(run)
            ui.label(first, headline, 20, bold=True)
            ui.label(second, below, 14)
        else:
            ui.paragraph(column.top(56), editing.why_no_run(), 14)
        self.draw_tools(ui, column)
        self._draw_buttons(ui, column)

    def solved_course(self) -> Course | None:
        return self.editing.course

    def leave(self) -> None:
        self.editing.close()

    def asks_before(self, leave: Action) -> bool:
        if not self.editing.has_changes:
            return False

        def drop() -> None:
            self.editing.drop_changes()
            leave()

        answers = {
            "Save": Reply(partial(self._ask_name, leave), "Save, finished or not, and then leave."),
            "Drop them": Reply(drop, "Leave without the changes."),
        }
        self.app.push(Question(self.app, "This course has changes that are not saved.", answers, "Keep editing"))
        return True

    def _draw_buttons(self, ui: Ui, column: layout.Column) -> None:
        editing = self.editing
        course = self.editing.course
        self.camera.draw_buttons(ui)
        share = partial(copy_code, self.app, course, None) if course else None
        ui.button(column.bottom(), "Copy code", share, keys.letter("M"))
        save, drive = column.bottom_cells(2)
        undo, redo = column.bottom_cells(2)
        ui.button(undo, "Undo", editing.undo if editing.history.past else None, keys.letter("U"))
        ui.button(redo, "Redo", editing.redo if editing.history.future else None, keys.letter("J"))
        ui.button(save, "Save", self._ask_name, keys.letter("S"), primary=True)
        ui.button(drive, "Race it", partial(self.app.open_course, course) if course else None, keys.letter("G"))
        ui.commands |= {ord("z"): editing.undo, ord("y"): editing.redo, ord("s"): self._ask_name}
        for key, step in keys.ARROWS.items():
            ui.shortcut(key, partial(self._move_cursor, step), repeats=True)
        ui.shortcut((*keys.ENTER, keys.SPACE), lambda: self.attempt(editing.press, self.cursor))

    def _move_cursor(self, step: Point) -> None:
        before = self.cursor
        self.cursor = (self.cursor[0] + step[0], self.cursor[1] + step[1])
        self._keys_moved_cursor = True
        self.camera.following = True
        self.editing.cursor_moved(before, self.cursor)

    def _ask_name(self, then: Action = lambda: None) -> None:
        name = self.editing.history.now.name
        self.app.push(NameDialog(self.app, "Save the course as", name, partial(self._check_name, then)))

    def _check_name(self, then: Action, name: str) -> None:
        save = partial(self._save_as, then, name)
        if other := self.editing.file_in_the_way(name):
            answers = {
                "Another name": Reply(partial(self._ask_name, then), "Keep both."),
                "Replace it": Reply(save, "The other course is lost."),
            }
            self.app.push(Question(self.app, f"You already have a course in {other.name}.", answers))
        else:
            save()

    def _save_as(self, then: Action, name: str) -> None:
        try:
            self.editing.save_as(name)
        except FileError as error:
            self.app.tell(f"Not saved: {without_folders(error)}")
        else:
            self.app.tell("Saved in Your courses.")
            then()


def cell_at(view: View, spot: Spot) -> Point:
    return tuple(np.rint(view.to_plane(spot)).astype(int).tolist())


def draw_cursor(canvas: Canvas, view: View, cell: Point, cells_wide: int, is_down: bool) -> None:
    x, y = view.spot(cell)
    side = max(10, cells_wide * view.scale)
    canvas.rectangle(Box(x - side / 2, y - side / 2, side + 1, side + 1), theme.PURPLE, 3, 3 if is_down else 1.5)
