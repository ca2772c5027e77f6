"""The first screen."""

import datetime
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.navigation import Place
from game.frontend.ui import Action, Ui
from game.logic import saves
from game.logic.daily import daily_course
from racetrack_env import load_replay
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board, fitted_views
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.files.bundled import bundled_replays


class HomeScreen(Screen):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._picture = load_replay(bundled_replays()["grand-tour"])
        self._picture.racers = self._picture.racers[1::-1]
        self.resume()

    def resume(self) -> None:
        self._unfinished = saves.race_to_continue()

    def draw(self, ui: Ui) -> None:
        menu, picture = ui.canvas.box.cut_left(300)
        course, column = self._picture.course, layout.Column(menu.inset(24, 18))
        for view in fitted_views(scenery_of(course).landmarks, picture, self._picture.racers):
            draw_board(ui.canvas, view, course, cars_of(self._picture), None)
        ui.label(column.top(56, 0), "Racetrack", 44, bold=True)
        ui.label(column.top(22, 18), "Race a driver that cannot be beaten.", 15, theme.SOFT_INK)
        hint = "Arrows and Enter, or the key shown. Drop a track, a picture or a replay on this window."
        ui.paragraph(column.bottom(36), hint, 13, theme.SOFT_INK)
        entries = self._entries()
        usual = "Campaign" if self.app.records.preferences.tutorial_done else "Tutorial"
        first = "Continue race" if self._unfinished else usual
        for label, (key, action) in entries.items():
            ui.button(column.top(38), label, action, keys.letter(key), primary=label == first)
        ui.shortcut(keys.ENTER, entries[first][1])

    def _entries(self) -> dict[str, tuple[str, Action]]:
        app = self.app
        entries: dict[str, tuple[str, Action]] = {}
        if self._unfinished:
            entries["Continue race"] = ("G", partial(app.open_race, *self._unfinished))
        return entries | {
            "Tutorial": ("T", partial(app.go_to, Place.TUTORIAL)),
            "Campaign": ("C", partial(app.go_to, Place.CAMPAIGN)),
            "Daily course": ("D", lambda: app.open_course(daily_course(datetime.date.today()))),
            "Random course": ("R", partial(app.go_to, Place.RANDOM_COURSES)),
            "Your courses": ("Y", partial(app.go_to, Place.SAVED_COURSES)),
            "Editor": ("E", app.open_editor),
            "Replays": ("P", partial(app.go_to, Place.REPLAYS)),
            "Quit": ("X", app.quit),
        }
