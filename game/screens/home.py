"""The first screen."""

import secrets
from functools import partial

from game.app import App, Screen
from game.screens import layout
from game.screens.opening import open_course
from game.ui import Ui
from racetrack_env import load_course, random_course
from racetrack_env.files.bundled import bundled_courses


class HomeScreen(Screen):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._courses = [load_course(path) for path in bundled_courses().values()]

    def draw(self, ui: Ui) -> None:
        cells = layout.frame(ui, "Racetrack", self.app.quit).grid(4, 6, layout.GAP)
        ui.button(cells[0], "Random course", lambda: open_course(self.app, random_course(secrets.randbelow(10**6))))
        for cell, course in zip(cells[1:], self._courses, strict=False):
            ui.button(cell, course.name, partial(open_course, self.app, course))
