"""Random courses, from a seed that can be shared."""

import secrets
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.ui import Ui
from racetrack_env import load_course
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import draw_board, fitted_views
from racetrack_env.drawing.scenery import scenery_of

_KINDS = {
    "5 cities": "random:{}",
    "10 cities": "random:{}:10:30",
    "Circuit": "circuit:{}",
    "On a line": "random:{}:6:30:1",
    "In space": "random:{}:4:12:3",
}
_MOST_DIGITS = 9


class SeedScreen(Screen):
    _seed: str
    _is_typed: bool

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._kind = next(iter(_KINDS))
        self._shuffle()

    def draw(self, ui: Ui) -> None:
        footer = f"Share it: racetrack play {self._code}    Type digits for another seed"
        board, panel = layout.board_and_panel(layout.frame(ui, "Random course", self.app.pop, footer=footer))
        for view in fitted_views(scenery_of(self._course).landmarks, board):
            draw_board(ui.canvas, view, self._course, [], None)
        column = layout.Column(panel)
        for kind, cell in zip(_KINDS, column.top(102, 14).grid(2, 3, layout.GAP), strict=False):
            ui.button(cell, kind, partial(self._choose, kind), selected=kind == self._kind)
        ui.label(column.top(18, 2), "Seed", 14, theme.SOFT_INK)
        ui.text_field(column.top(36), self._seed, lambda _: None, selected=not self._is_typed)
        ui.typing = None  # digits are taken by their keys, which need no Shift on any layout
        for label, cell in zip([*"1234567890", "Erase"], column.top(138).grid(3, 4, layout.GAP), strict=False):
            press = partial(self._type, label if label.isdigit() else "")
            ui.button(cell, label, press)
            ui.shortcut((keys.letter(label), keys.letter(f"KP_{label}")) if label.isdigit() else keys.BACKSPACE, press)
        ui.button(column.top(), "Another seed", self._shuffle, keys.letter("N"))
        start = partial(self.app.open_course, self._course)
        ui.button(column.bottom(40), "Race", start, keys.ENTER[0], primary=True)

    def _choose(self, kind: str) -> None:
        self._kind, self._code = kind, _KINDS[kind].format(int(self._seed or 0))
        self._course = load_course(self._code)

    def _type(self, digit: str) -> None:
        """The first digit replaces a seed that was drawn."""
        self._seed = ((self._seed if self._is_typed else "") + digit)[:_MOST_DIGITS] if digit else self._seed[:-1]
        self._is_typed = True
        self._choose(self._kind)

    def _shuffle(self) -> None:
        self._seed = str(secrets.randbelow(10**6))
        self._is_typed = False
        self._choose(self._kind)
