"""Painting a circuit, with its start, finish and gates."""

import dataclasses
import functools
from functools import partial
from pathlib import Path
from typing import Any

from game.frontend import keys, layout
from game.frontend.app import App
from game.frontend.screens.editor import Editor, cell_at, draw_cursor
from game.frontend.ui import Region, Ui
from game.logic.drafts import GATE, CircuitDraft
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.view import Floats, View
from racetrack_env.kinds.circuits.grid_picture import GridPicture
from racetrack_env.text import counted
from solvers import Circuit, CourseError
from solvers.arguments import Point
from solvers.circuits.grid import FINISH, ROAD, START, WALL
from solvers.circuits.rules import CRASH_RULES

_TOOLS = {
    ROAD: ("Road", "Drag to paint road."),
    WALL: ("Wall", "Drag to paint wall."),
    START: ("Start", "Click the road to add a start cell. Click it again to take it away."),
    FINISH: ("Finish", "Click the road: the line runs from wall to wall."),
    GATE: ("Gate", "Click the road to add the next gate, or a gate to take it away. A loop needs two or more."),
}
_BRUSHES, _LAPS, _SLIPS = (5, 7, 1, 3), (1, 2, 3, 5), (0.0, 0.1, 0.2)

_picture = functools.lru_cache(maxsize=2)(GridPicture)


class CircuitEditor(Editor[CircuitDraft]):
    subject = "A circuit"
    footer = "Drag: paint    Right-drag, Shift+arrows: pan    Arrows: cursor    Enter: pen down and up, or place"
    _tool, _brush, _pen_is_down = ROAD, _BRUSHES[0], False

    @classmethod
    def of(cls, app: App, course: Circuit | None, path: Path | None) -> "CircuitEditor":
        return cls(app, CircuitDraft.of(course), path)

    def extent(self) -> Floats:
        return _picture(self.history.now.grid).corners

    def draw_ground(self, canvas: Canvas, view: View) -> None:
        _picture(self.history.now.grid).draw(canvas, view, None)
        (left, bottom), (right, top) = (
            view.spot(corner) for corner in (self.extent()[0] - 0.5, self.extent()[1] + 0.5)
        )
        canvas.rectangle(Box(left, top, right - left, bottom - top), theme.SOFT_INK, outline=1)

    def draw_signs(self, canvas: Canvas, view: View) -> None:
        draw_cursor(canvas, view, self.cursor, self._brush if self._paints else 1, self._pen_is_down)

    def draw_tools(self, ui: Ui, column: layout.Column) -> None:
        draft, cells = self.history.now, column.top(5 * layout.ROW + 4 * layout.GAP).grid(2, 5, layout.GAP)
        for number, (tool, (label, _)) in enumerate(_TOOLS.items(), 1):
            choose = partial(self._choose, tool)
            ui.button(cells[number - 1], label, choose, keys.letter(str(number)), selected=tool == self._tool)
        ui.button(cells[5], f"Brush {self._brush}", self._change_brush, keys.letter("B"))
        ui.button(cells[6], counted(draft.laps, "lap"), partial(self._cycle, "laps", _LAPS), keys.letter("L"))
        ui.button(cells[7], f"Slip {draft.slip:g}", partial(self._cycle, "slip", _SLIPS), keys.letter("P"))
        ui.button(cells[8], f"Crash: {draft.crash}", partial(self._cycle, "crash", CRASH_RULES), keys.letter("C"))
        ui.button(cells[9], "More room", self._enlarge, keys.letter("R"))
        ui.paragraph(column.top(60), _TOOLS[self._tool][1], 14, theme.SOFT_INK)

    def mouse_region(self, view: View) -> Region:
        def press(spot: Spot) -> None:
            self._pen_is_down = False
            self._apply(cell_at(view, spot))

        def drag(start: Spot, end: Spot) -> None:
            self._paint(cell_at(view, start), cell_at(view, end))

        return Region(view.box, press=press, drag=drag)

    def press_key(self) -> None:
        self._pen_is_down = self._paints and not self._pen_is_down
        if self._pen_is_down or not self._paints:
            self._apply(self.cursor)

    def cursor_moved(self, before: Point) -> None:
        if self._pen_is_down:
            self._paint(before, self.cursor)

    def let_go(self) -> None:
        self._pen_is_down = False

    @property
    def _paints(self) -> bool:
        return self._tool in (ROAD, WALL)

    def _apply(self, cell: Point) -> None:
        self.stroke += 1
        try:
            self._paint(cell, cell) if self._paints else self.history.change(self.history.now.placed(cell, self._tool))
        except CourseError as error:
            self.app.tell(f"{str(error).capitalize()}.")

    def _paint(self, start: Point, end: Point) -> None:
        if self._paints:
            self.history.change(self.history.now.painted(start, end, self._tool, self._brush), self.stroke)

    def _choose(self, tool: str) -> None:
        self._tool, self._pen_is_down = tool, False

    def _change_brush(self) -> None:
        self._brush = _BRUSHES[(_BRUSHES.index(self._brush) + 1) % len(_BRUSHES)]

    def _cycle(self, rule: str, values: tuple[object, ...]) -> None:
        now = getattr(self.history.now, rule)
        following = values[(values.index(now) + 1) % len(values)] if now in values else values[0]
        change: dict[str, Any] = {rule: following}
        self.history.change(dataclasses.replace(self.history.now, **change))

    def _enlarge(self) -> None:
        self.history.change(self.history.now.enlarged())
        self.camera.landmarks = self.extent()
        self.camera.show_all()
