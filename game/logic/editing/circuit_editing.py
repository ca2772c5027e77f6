"""Painting a circuit, with its start, finish, gates and rules."""

import dataclasses
from typing import Any

from game.logic.editing.drafts import GATE, CircuitDraft
from game.logic.editing.editing import Editing
from solvers.arguments import Point
from solvers.circuits.grid import FINISH, ROAD, START, WALL
from solvers.circuits.rule_book import CRASH_RULES, RULE_SETS

# Each with its name, and how it is used.
TOOLS = {
    ROAD: ("Road", "Drag to paint road. A closed loop gets its start, finish and gates by itself."),
    WALL: ("Wall", "Drag to paint wall."),
    START: ("Start", "Click the road to add a start cell. Click it again to take it away."),
    FINISH: ("Finish", "Click the road: the line runs from wall to wall."),
    GATE: ("Gate", "Click the road to add the next gate, or a gate to take it away. A loop needs two or more."),
}
_BRUSHES = (5, 7, 1, 3)
_RULES: dict[str, tuple[Any, ...]] = {"laps": (1, 2, 3, 5), "slip": (0.0, 0.1, 0.2), "crash": CRASH_RULES}


class CircuitEditing(Editing[CircuitDraft]):
    tool = ROAD
    brush = _BRUSHES[0]
    pen_is_down = False
    _path_of_stroke: tuple[Point, ...] = ()
    _road_strokes: tuple[tuple[Point, ...], ...] = ()

    @property
    def paints(self) -> bool:
        return self.tool in (ROAD, WALL)

    def press(self, cursor: Point) -> None:
        if self.pen_is_down:
            self.end_stroke()
        else:
            self.pen_is_down = self.paints
            self.apply(cursor)

    def cursor_moved(self, before: Point, after: Point) -> None:
        if self.pen_is_down:
            self.paint(before, after)

    def let_go(self) -> None:
        self.pen_is_down = False

    def end_stroke(self) -> None:
        path = self._path_of_stroke
        self._path_of_stroke = ()
        self.pen_is_down = False
        if self.tool == ROAD:
            self._road_strokes += (path,)
            self.history.change(self.history.now.as_a_lap(self._road_strokes, self.brush), self.stroke)

    def apply(self, cell: Point) -> None:
        """Begin a stroke, or place a mark. Raises `CourseError` for a mark that cannot go there."""
        self.stroke += 1
        self._path_of_stroke = ()
        if self.paints:
            self.paint(cell, cell)
        else:
            placed = self.history.now.placed(cell, self.tool)
            self.history.change(placed if self.tool == GATE else placed.with_gates())

    def paint(self, start: Point, end: Point) -> None:
        if self.paints:
            self._path_of_stroke += (end,)
            self.history.change(self.history.now.painted(start, end, self.tool, self.brush), self.stroke)

    def choose(self, tool: str) -> None:
        self.tool = tool
        self.pen_is_down = False

    def change_brush(self) -> None:
        self.brush = _following(_BRUSHES, self.brush)

    def change_rule(self, rule: str) -> None:
        draft = self.history.now
        value = _following(_RULES[rule], getattr(draft.rules, rule))
        self.history.change(dataclasses.replace(draft, rules=draft.rules.changed(**{rule: value})))

    def change_rule_set(self) -> None:
        draft = self.history.now
        name = _following(tuple(RULE_SETS), draft.rules.set_name)
        self.history.change(dataclasses.replace(draft, rules=draft.rules.changed(name)))

    def enlarge(self) -> None:
        self.history.change(self.history.now.enlarged())


def _following(values: tuple[Any, ...], now: object) -> Any:
    """The value after `now`, going round. The first, if `now` is not among them."""
    return values[(values.index(now) + 1) % len(values)] if now in values else values[0]
