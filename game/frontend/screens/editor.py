"""What the two editors share: the cursor, undo, the live optimum, and saving."""

import dataclasses
from functools import partial
from pathlib import Path
from typing import Any, Generic

import numpy as np

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera
from game.frontend.dialogs import NameDialog, Question
from game.frontend.ui import Action, Region, Ui
from game.logic import saves, solver_jobs
from game.logic.drafts import Draft, History
from game.logic.solver_process import LatestAnswer
from racetrack_env import FileError, save_course
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.paper import draw_paper
from racetrack_env.drawing.trails import Car, draw_trail
from racetrack_env.drawing.view import Floats, View
from racetrack_env.text import counted
from solvers import Course, RacetrackError
from solvers.arguments import Point


class Editor(Screen, Generic[Draft]):
    subject: str
    """What it draws, for the menu."""
    footer: str

    def __init__(self, app: App, draft: Draft, path: Path | None = None) -> None:
        super().__init__(app)
        self.history: History[Draft] = History(draft)
        self._path, self._solver_run = path, LatestAnswer(app.solver, solver_jobs.draft_run)
        self.camera = Camera(self.extent())
        self.cursor: Point = tuple(self.extent().mean(axis=0).round().astype(int).tolist())
        self.stroke = 0
        """Counts presses, so that a whole drag is undone at once."""
        self._keys_moved_cursor, self._last_mouse = False, app.ui.mouse
        self._checked: tuple[object, Course | str] = (None, "")

    @classmethod
    def of(cls, app: App, course: Any, path: Path | None) -> "Editor[Draft]":
        """On a course of its own kind, or without one, on a blank sheet."""
        raise NotImplementedError

    def extent(self) -> Floats:
        raise NotImplementedError

    def draw_ground(self, canvas: Canvas, view: View) -> None:
        raise NotImplementedError

    def draw_signs(self, canvas: Canvas, view: View) -> None:
        raise NotImplementedError

    def draw_tools(self, ui: Ui, column: layout.Column) -> None:
        raise NotImplementedError

    def mouse_region(self, view: View) -> Region:
        raise NotImplementedError

    def press_key(self) -> None:
        """Enter or Space, at the cursor."""
        raise NotImplementedError

    def cursor_moved(self, before: Point) -> None:
        raise NotImplementedError

    def update(self, seconds: float) -> bool:
        return self._keys_moved_cursor and self.camera.follow([(self.cursor, 0)], seconds)

    def draw(self, ui: Ui) -> None:
        history, course = self.history, self._course()
        state = "not saved" if history.now != history.saved or self._path is None else "saved"
        board, panel = layout.board_and_panel(layout.frame(ui, history.now.name, self.app.back, state, self.footer))
        self.camera.landmarks = self.extent()
        (view,) = self.camera.place(board)
        if ui.mouse != self._last_mouse and view.box.holds(ui.mouse):
            self.cursor, self._keys_moved_cursor = cell_at(view, ui.mouse), False
        self._last_mouse = ui.mouse
        job = None if isinstance(course, str) else self._solver_run.about(history.now, course)
        solver_run = job.answer if job else None
        with ui.canvas.clipped(view.box):
            draw_paper(ui.canvas, view)
            self.draw_ground(ui.canvas, view)
            if solver_run:
                draw_trail(ui.canvas, view, Car(solver_run.racer, theme.BLUE))
            self.draw_signs(ui.canvas, view)
        ui.region(
            dataclasses.replace(
                self.mouse_region(view), other_drag=partial(self.camera.pan, view), wheel=self.camera.wheel
            )
        )
        column = layout.Column(panel)
        if solver_run:
            headline = f"{'Optimum' if solver_run.proven else 'At most'}: {counted(solver_run.moves, 'move')}"
            first, second = column.top(56).cut_top(30)
            ui.label(first, headline, 20, bold=True)
            ui.label(second, "on average, with slip" * solver_run.is_mean, 14)
        else:
            problem = course if isinstance(course, str) else job.error if job else None
            ui.paragraph(column.top(56), f"{problem[0].upper()}{problem[1:]}." if problem else "Solving…", 14)
        self.draw_tools(ui, column)
        self._draw_buttons(ui, column, None if isinstance(course, str) else course)

    def leave(self) -> None:
        self._solver_run.cancel()

    def _course(self) -> Course | str:
        """The draft as a course, or why it is none."""
        if self._checked[0] is not (draft := self.history.now):
            try:
                self._checked = (draft, draft.course())
            except RacetrackError as error:
                self._checked = (draft, str(error))
        return self._checked[1]

    def _draw_buttons(self, ui: Ui, column: layout.Column, course: Course | None) -> None:
        self.camera.draw_buttons(ui, column.bottom())
        (save, drive), (undo, redo), history = column.bottom_cells(2), column.bottom_cells(2), self.history
        ui.button(undo, "Undo", self._step_back if history.past else None, keys.letter("U"))
        ui.button(redo, "Redo", self._step_forward if history.future else None, keys.letter("J"))
        ui.button(save, "Save", self._ask_name if course else None, keys.letter("S"), primary=True)
        ui.button(drive, "Race it", partial(self.app.open_course, course) if course else None, keys.letter("G"))
        ui.commands |= {ord("z"): self._step_back, ord("y"): self._step_forward}
        if course:
            ui.commands[ord("s")] = self._ask_name
        for key, step in keys.ARROWS.items():
            ui.shortcut(key, partial(self._move_cursor, step), repeats=True)
        ui.shortcut((*keys.ENTER, keys.SPACE), self.press_key)

    def let_go(self) -> None:
        """The draft is about to change under whatever is held or selected."""

    def _step_back(self) -> None:
        self.let_go()
        self.history.undo()

    def _step_forward(self) -> None:
        self.let_go()
        self.history.redo()

    def _move_cursor(self, step: Point) -> None:
        before, self.cursor = self.cursor, (self.cursor[0] + step[0], self.cursor[1] + step[1])
        self._keys_moved_cursor = self.camera.following = True
        self.cursor_moved(before)

    def _ask_name(self, then: Action = lambda: None) -> None:
        self.app.push(NameDialog(self.app, self.history.now.name, partial(self._save_as, then)))

    def _save_as(self, then: Action, name: str, agreed: bool = False) -> None:
        path, draft = saves.course_path(name), dataclasses.replace(self.history.now, name=name)
        if path.exists() and path != self._path and not agreed:
            answers: dict[str, Action] = {
                "Another name": partial(self._ask_name, then),
                "Replace it": partial(self._save_as, then, name, True),
            }
            self.app.push(Question(self.app, f"You already have a course in {path.name}.", answers))
            return
        try:
            save_course(draft.course(), path, overwrite=True)
        except FileError as error:
            self.app.tell(f"Not saved: {error}")
            return
        self.history.change(draft)
        self.history.saved, self._path = draft, path
        self.app.tell(f"Saved as {path}")
        then()

    def asks_before(self, leave: Action) -> bool:
        if self.history.now == self.history.saved:
            return False

        def drop() -> None:
            self.history.saved = self.history.now
            leave()

        first: dict[str, Action] = {"Save": partial(self._ask_name, leave)}
        if isinstance(self._course(), str):
            first = {"Keep editing": lambda: None}
        self.app.push(Question(self.app, "This course has changes that are not saved.", first | {"Drop them": drop}))
        return True


def cell_at(view: View, spot: Spot) -> Point:
    return tuple(np.rint(view.to_plane(spot)).astype(int).tolist())


def draw_cursor(canvas: Canvas, view: View, cell: Point, cells_wide: int, is_down: bool) -> None:
    (x, y), side = view.spot(cell), max(10, cells_wide * view.scale)
    canvas.rectangle(Box(x - side / 2, y - side / 2, side + 1, side + 1), theme.PURPLE, 3, 3 if is_down else 1.5)
