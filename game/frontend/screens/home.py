"""The first screen."""

import datetime
from functools import partial

from game.frontend import keys, layout, opening
from game.frontend.app import App, Screen
from game.frontend.dialogs import Question
from game.frontend.screens.browser import CourseBrowser, ReplayBrowser
from game.frontend.screens.campaign import CampaignScreen
from game.frontend.screens.circuit_editor import CircuitEditor
from game.frontend.screens.city_editor import CityEditor
from game.frontend.screens.seeds import SeedScreen
from game.frontend.screens.tutorial import TutorialScreen
from game.frontend.ui import Action, Ui
from game.logic import saves
from game.logic.campaign import daily_course
from game.logic.drafts import CircuitDraft, CityDraft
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
        editors: dict[str, Action] = {
            "Cities": lambda: app.push(CityEditor(app, CityDraft())),
            "A circuit": lambda: app.push(CircuitEditor(app, CircuitDraft())),
        }
        return {
            **(
                {"Continue race": ("G", partial(opening.open_race, app, *self._unfinished))} if self._unfinished else {}
            ),
            "Tutorial": ("T", lambda: app.push(TutorialScreen(app))),
            "Campaign": ("C", lambda: app.push(CampaignScreen(app))),
            "Daily course": ("D", lambda: opening.open_course(app, daily_course(datetime.date.today()))),
            "Random course": ("R", lambda: app.push(SeedScreen(app))),
            "Your courses": ("Y", lambda: app.push(CourseBrowser(app))),
            "Editor": ("E", lambda: app.push(Question(app, "What would you like to draw?", editors))),
            "Replays": ("P", lambda: app.push(ReplayBrowser(app))),
            "Quit": ("X", app.quit),
        }
