"""The first screen."""

import datetime
import secrets
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.navigation import Destination
from game.frontend.ui import Action, Ui
from game.logic.progress import saves
from game.logic.progress.daily import Diary
from racetrack_env import load_replay, random_circuit
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board, fitted_views
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.files.bundled import bundled_replays

_MOVES_PER_SECOND = 6
_MOVES_AT_THE_END = 12
_MOVES_OF_TRAIL = 30


class _MenuItem(NamedTuple):
    name: str
    key: str
    action: Action


class HomeScreen(Screen):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._backdrop = load_replay(bundled_replays()["grand-prix"])
        # The course is in the campaign, so the menu must not show its solution.
        self._backdrop.racers = [racer for racer in self._backdrop.racers if racer.name != "Optimal"]
        self._moment = 0.0
        self._usual_players: int | None = None
        """How many play again once a race chosen by "Two players" is left."""
        self.resume()

    def resume(self) -> None:
        self._unfinished = saves.race_to_continue()
        self._streak = Diary(self.app.records, datetime.date.today()).streak
        if self._usual_players:
            self.app.lineup = self.app.lineup._replace(players=self._usual_players)
            self._usual_players = None

    def update(self, seconds: float) -> bool:
        self._moment = (self._moment + seconds * _MOVES_PER_SECOND) % (self._backdrop.moves + _MOVES_AT_THE_END)
        return not self.app.is_calm

    def draw(self, ui: Ui) -> None:
        menu, board = ui.canvas.box.cut_left(300)
        self._draw_backdrop(ui, board)
        column = layout.Column(menu.inset(24, 14))
        ui.label(column.top(54, 0), "Racetrack", 44, bold=True)
        ui.label(column.top(22, 12), "The racing game on squared paper.", 15, theme.SOFT_INK)
        hint = "Arrows and Enter, or the key shown. Drop a track, a picture or a replay on this window."
        ui.paragraph(column.bottom(36), hint, 13, theme.SOFT_INK)

        usual = "Campaign" if self.app.records.preferences.tutorial_done else "Tutorial"
        suggested = "Continue race" if self._unfinished else usual
        for row in self._rows():
            cells = column.top(38).grid(len(row), gap=layout.GAP)
            for cell, (name, key, action) in zip(cells, row, strict=True):
                label = f"{name}: {self._streak} in a row" if name == "Daily course" and self._streak else name
                ui.button(cell, label, action, keys.letter(key), primary=name == suggested, name=name)
                if name == suggested:
                    ui.shortcut(keys.ENTER, action)
        ui.commands[ord("v")] = self.app.open_pasted_code

    def _draw_backdrop(self, ui: Ui, board: Box) -> None:
        course = self._backdrop.course
        moment = self._backdrop.moves // 3 if self.app.is_calm else self._moment
        cars = [replace(car, since=max(0, int(car.shown) - _MOVES_OF_TRAIL)) for car in cars_of(self._backdrop, moment)]
        for view in fitted_views(scenery_of(course).landmarks, board):
            draw_board(ui.canvas, view, course, cars, None)

    def _rows(self) -> list[list[_MenuItem]]:
        app = self.app
        rows = [
            [_MenuItem("Tutorial", "T", partial(app.go_to, Destination.TUTORIAL))],
            [_MenuItem("Campaign", "C", partial(app.go_to, Destination.CAMPAIGN))],
            [_MenuItem("Daily course", "D", partial(app.go_to, Destination.DAILY))],
            [_MenuItem("Puzzles", "Z", partial(app.go_to, Destination.PUZZLES))],
            [_MenuItem("Random course", "R", partial(app.go_to, Destination.RANDOM_COURSES))],
            [
                _MenuItem("Two players", "2", self._race_each_other),
                _MenuItem("Paste a code", "V", app.open_pasted_code),
            ],
            [
                _MenuItem("Your courses", "Y", partial(app.go_to, Destination.SAVED_COURSES)),
                _MenuItem("Editor", "E", app.open_editor),
            ],
            [
                _MenuItem("Replays", "P", partial(app.go_to, Destination.REPLAYS)),
                _MenuItem("Help", "F1", app.open_help),
            ],
            [_MenuItem("Quit", "F10", app.quit)],
        ]
        if self._unfinished:
            go_on = partial(app.open_race, self._unfinished.race, self._unfinished.path)
            rows.insert(0, [_MenuItem("Continue race", "G", go_on)])
        return rows

    def _race_each_other(self) -> None:
        self._usual_players = self.app.lineup.players
        self.app.lineup = self.app.lineup._replace(players=2)
        self.app.open_course(random_circuit(secrets.randbelow(10**6)))
