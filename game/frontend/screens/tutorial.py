"""The tutorial: short races with a line of advice above the board."""

import numpy as np

from game.frontend import keys, layout
from game.frontend.app import App
from game.frontend.camera import Camera
from game.frontend.navigation import Destination
from game.frontend.screens.race import RaceScreen
from game.frontend.ui import Ui
from game.logic.coaching.coach import BRAKING, PREVIEW
from game.logic.coaching.lessons import LESSONS, lesson_to_go_on_with, note_lesson_passed
from game.logic.racing.race import Race, new_players
from game.logic.rivals.opponents import Lineup
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.trails import Car
from racetrack_env.replay import Racer

_FIRST_LESSON_WITH_BRAKING = 2


class TutorialScreen(RaceScreen):
    def __init__(self, app: App, number: int | None = None) -> None:
        if number is None:
            number = lesson_to_go_on_with(app.records)
        self._number = number
        self._lesson = LESSONS[number]
        super().__init__(app, Race(self._lesson.course, new_players(self._lesson.course, 1)), None, Lineup())
        self.coach.aids = {PREVIEW, BRAKING} if number >= _FIRST_LESSON_WITH_BRAKING else {PREVIEW}
        if self._lesson.in_view:
            self.camera = Camera(np.array(self._lesson.in_view, np.float64), self.race.players)
        self._is_noted = False

    def update(self, seconds: float) -> bool:
        if self._lesson.is_learned(self.race.players[0]):
            self._note_as_passed()
        return super().update(seconds)

    @property
    def player(self) -> Racer | None:
        return None if self._lesson.is_learned(self.race.players[0]) else self.race.current

    def title(self) -> str:
        return f"Lesson {self._number + 1} of {len(LESSONS)}: {self._lesson.course.name}"

    def targets(self) -> str:
        return ""

    def goal(self, player: Racer) -> str:
        return self._lesson.goal or super().goal(player)

    def points_to_the_target(self) -> bool:
        return not self._lesson.goal

    def board_below_banner(self, ui: Ui, board: Box) -> Box:
        if self.player:
            return layout.draw_banner(ui, board, self._lesson.say(self.player))
        return layout.draw_banner(ui, board, self._lesson.praise(self.race.players[0]), theme.GREEN)

    def draw_options(self, ui: Ui, column: layout.Column, player: Racer) -> None:
        ui.button(column.bottom(), "Skip this lesson", self._go_on, keys.letter("G"))

    def draw_ending(self, ui: Ui, column: layout.Column, cars: list[Car]) -> None:
        label = "Next lesson" if self._number + 1 < len(LESSONS) else "To the campaign"
        ui.button(column.top(62), label, self._go_on, keys.ENTER[0], primary=True)
        ui.button(column.top(), "Try it again", self.restart, keys.letter("N"))

    def restart(self) -> None:
        self.app.replace(TutorialScreen(self.app, self._number))

    def _note_as_passed(self) -> None:
        if not self._is_noted:
            self._is_noted = True
            note_lesson_passed(self.app.records, self._number)

    def _go_on(self) -> None:
        self._note_as_passed()
        if self._number + 1 < len(LESSONS):
            self.app.replace(TutorialScreen(self.app, self._number + 1))
        else:
            self.app.go_to(Destination.CAMPAIGN, replacing=True)
