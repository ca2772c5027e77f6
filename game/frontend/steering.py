"""Choosing an acceleration, by keys, by the on-screen pad, or by pointing at the board."""

import math
from collections.abc import Callable
from functools import partial

from game.frontend import keys
from game.frontend.ui import Ui
from game.logic.coaching.coach import landing
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Spot
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.view import TIME, View
from racetrack_env.replay import Racer
from solvers import encode_action
from solvers.arguments import Point

_LIFT_KEYS = {
    1: (keys.letter("R"), pygame.KSCAN_PAGEUP),
    0: (keys.letter("F"),),
    -1: (keys.letter("V"), pygame.KSCAN_PAGEDOWN),
}
_LIFT_LABELS = {1: "z+", 0: "z", -1: "z\u2212"}
_Z_AXIS = 2
_NEAR_ENOUGH = 14
PAD_HEIGHT = 126


class Steering:
    """Holds the aim: the acceleration that Enter would commit. In 3D it also carries the chosen lift."""

    def __init__(self, dimension: int, commit: Callable[[int], object]) -> None:
        self._dimension = dimension
        self._commit = commit
        self.aim: Point = (0,) * dimension
        self.pointed: Point | None = None
        """What the mouse is over."""
        self.has_aimed = False
        self._blocked: frozenset[int] = frozenset()

    @property
    def aims_at_a_taken_point(self) -> bool:
        return self.previewed is not None and encode_action(self.previewed) in self._blocked

    @property
    def previewed(self) -> Point | None:
        return self.pointed or (self.aim if self.has_aimed else None)

    def help(self) -> str:
        labels = []
        for (across, _), (letter_key, _) in keys.PAD.items():
            if self._dimension > 1 or across == 0:
                labels.append(keys.label(letter_key))
        letters = " ".join(labels)
        moving = f"Move: click a ring, {letters}, keypad, or arrows and Enter"
        lifting = "Set z first    " if self._dimension == 3 else ""
        return f"{lifting}{moving}    Wheel: zoom    Drag, Shift+arrows: pan"

    def choices(self, view: View) -> list[Point]:
        """The accelerations that this view can tell apart. The axes that it does not show follow the aim."""
        across, up = view.axes
        base = list(self.previewed or self.aim)
        found = []
        for change_across, change_up in keys.PAD:
            if across != TIME:
                base[across] = change_across
            base[up] = change_up
            found.append(tuple(base))
        return list(dict.fromkeys(found))  # on a line, each comes three times

    def choice_at(self, view: View, racer: Racer, spot: Spot) -> Point | None:
        distances = {
            choice: math.dist(spot, view.spot(landing(racer, choice), racer.moves + 1)) for choice in self.choices(view)
        }
        nearest = min(distances, key=lambda choice: distances[choice])
        near = view.box.holds(spot) and distances[nearest] <= max(_NEAR_ENOUGH, 0.75 * view.scale)
        return nearest if near else None

    def point(self, views: list[View], racer: Racer, spot: Spot) -> None:
        """Note which choice the mouse is over, in any view, and which choices another car blocks."""
        self._blocked = racer.blocked.get(racer.moves, frozenset())
        self.pointed = None
        for view in views:
            self.pointed = self.pointed or self.choice_at(view, racer, spot)

    def click(self, view: View, racer: Racer, spot: Spot) -> None:
        """A click in the view that shows z only aims; any other moves."""
        self.pointed = None
        choice = self.choice_at(view, racer, spot)
        if choice is None:
            return
        if _Z_AXIS in view.axes:
            self.aim_at(choice)
        else:
            self.go(choice)

    def go(self, acceleration: Point | None = None) -> None:
        chosen = self.aim if acceleration is None else acceleration
        if encode_action(chosen) in self._blocked:
            self.aim_at(chosen)
            return
        self.aim = (0,) * self._dimension
        self.pointed = None
        self.has_aimed = False
        self._commit(encode_action(chosen))

    def draw_pad(self, ui: Ui, box: Box, mark: Callable[[Point], tuple[str, theme.Color] | None]) -> None:
        """`mark` may give a short note and a colour for an acceleration."""
        columns = 4 if self._dimension == 3 else 3
        cells = box.grid(columns, 3, gap=4)
        for (across, up), pad_keys in keys.PAD.items():
            if self._dimension == 1 and across:
                continue
            acceleration = (up,) if self._dimension == 1 else (across, up, *self.aim[2:])
            row, column = 1 - up, 1 + across
            cell = cells[row * columns + column]
            action = partial(self.go, acceleration)
            is_aimed = self.has_aimed and acceleration == self.aim
            ui.button(cell, "", action, selected=is_aimed, name=f"Move {across} {up}")
            ui.shortcut(pad_keys, action)
            _decorate(ui, cell, (across, up), keys.label(pad_keys[0]), mark(acceleration))
            if cell.holds(ui.mouse):
                self.pointed = acceleration
        if self._dimension == 3:
            last_column = cells[columns - 1 :: columns]
            for cell, (lift, lift_keys) in zip(last_column, _LIFT_KEYS.items(), strict=True):
                choose = partial(self.aim_at, (*self.aim[:_Z_AXIS], lift))
                ui.button(cell, _LIFT_LABELS[lift], choose, lift_keys[0], selected=self.aim[_Z_AXIS] == lift)
                ui.shortcut(lift_keys, choose)
        for key, change in keys.ARROWS.items():
            ui.shortcut(key, partial(self._nudge, change))
        ui.shortcut((*keys.ENTER, keys.SPACE), self.go)

    def aim_at(self, aim: Point) -> None:
        self.aim = aim
        self.has_aimed = True

    def _nudge(self, arrow: Point) -> None:
        across, up = arrow
        change = (up,) if self._dimension == 1 else (across, up, 0)
        self.aim_at(tuple(max(-1, min(1, aim + step)) for aim, step in zip(self.aim, change, strict=False)))


def _decorate(ui: Ui, cell: Box, direction: Point, key: str, mark: tuple[str, theme.Color] | None) -> None:
    canvas = ui.canvas
    x, y = cell.center
    if any(direction):
        angle = math.atan2(-direction[1], direction[0])
        canvas.arrowhead((x + 7 * math.cos(angle), y + 7 * math.sin(angle)), angle, 14, theme.INK)
    else:
        canvas.disc((x, y), 4, theme.INK)
    canvas.text(key, (cell.left + 6, cell.top + 10), 12, theme.SOFT_INK)
    if mark:
        note, color = mark
        canvas.text(note, (cell.right - 5, cell.bottom - 10), 13, color, "right", bold=True)
