"""Today's course and those of the days before, with the streak."""

import datetime
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.sharing import copy_result
from game.frontend.ui import Ui
from game.logic.progress import saves
from game.logic.progress.daily import DayResult, Diary, daily_course
from game.logic.wording import summary
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import draw_board, fitted_views
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.notes import draw_medal
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.text import counted

_DAYS_SHOWN = 21


class DailyScreen(Screen):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._day = datetime.date.today()
        self.resume()

    def resume(self) -> None:
        self._diary = Diary(self.app.records, datetime.date.today())
        self._choose(self._day)

    def draw(self, ui: Ui) -> None:
        diary = self._diary
        course = daily_course(self._day)
        board, panel = layout.board_and_panel(layout.frame(ui, course.name, self.app.pop, summary(course)))
        for view in fitted_views(scenery_of(course).landmarks, board):
            draw_board(ui.canvas, view, course, [], None)

        column = layout.Column(panel)
        result = diary.result(self._day)
        self._draw_result(ui, column, result)
        ui.label(column.top(26), diary.streak_in_words, 18, bold=True)
        calendar = column.top(150).grid(7, 3, 2)
        for cell, (day, its_result) in zip(calendar, diary.history(_DAYS_SHOWN), strict=True):
            tip = f"Show the course of {day:%A} {day.day} {day:%B}."
            ui.button(cell, "", partial(self._choose, day), selected=day == self._day, name=str(day), tip=tip)
            _draw_day(ui, cell, day, its_result)
        note = "Choose a past day to race its course. That does not add to your streak."
        ui.paragraph(column.top(40), note, 14, theme.SOFT_INK)

        if self._unfinished:
            label = "Continue"
            race = partial(self.app.open_race, self._unfinished.race, self._unfinished.path)
        else:
            label = "Practise" if result else "Race"
            race = partial(self.app.open_course, course)
        ui.button(column.bottom(40), label, race, keys.ENTER[0], primary=True)
        line = diary.line_to_share(self._day)
        share = partial(copy_result, self.app, line) if line else None
        ui.button(column.bottom(), "Copy result", share, keys.letter("R"))

    def _choose(self, day: datetime.date) -> None:
        course = daily_course(day)
        self._day = day
        self._unfinished = saves.races_to_continue([course]).get(course.name)
        self.app.ui.focus = None  # so that Enter races

    def _draw_result(self, ui: Ui, column: layout.Column, result: DayResult | None) -> None:
        heading = column.top(34, 0)
        below = column.top(20, 14)
        if result is None:
            ui.label(heading, "Not finished yet" if self._unfinished else "Not raced yet", 21, bold=True)
            ui.label(below, "Your first attempt is the result.", 15)
            return
        if result.run.medal:
            spot = (heading.right - 20, heading.center[1] + 6)
            draw_medal(ui.canvas, spot, 19, result.run.medal, bool(result.run.help))
        ui.label(heading, counted(result.run.moves, "move"), 21, bold=True)
        ui.label(below, result.verdict, 15)


def _draw_day(ui: Ui, box: Box, day: datetime.date, result: DayResult | None) -> None:
    number, mark = box.cut_top(18)
    ui.label(number, str(day.day), 12, theme.SOFT_INK, "center")
    if result and result.run.medal:
        draw_medal(ui.canvas, mark.center, 11, result.run.medal, bool(result.run.help))
    elif result:
        ui.canvas.disc(mark.center, 5, theme.INK)
