"""The campaign's courses, with the medals won on them."""

from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.ui import Ui
from game.logic.progress import saves
from game.logic.progress.campaign import campaign, card_note, progress_in
from game.logic.progress.records import Best
from game.logic.wording import description
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.notes import draw_medal
from racetrack_env.drawing.scenery import scenery_of
from solvers import Course


class CampaignScreen(Screen):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.resume()

    def resume(self) -> None:
        self._unfinished = saves.races_to_continue(campaign())

    def draw(self, ui: Ui) -> None:
        progress = progress_in(self.app.records)
        footer = "Gold: optimal    Silver: about 10% over    Bronze: 25%    Hollow: with help    Enter: the next course"
        cells = layout.frame(ui, "Campaign", self.app.pop, str(progress), footer).grid(7, 4, layout.GAP)
        for index, course in enumerate(campaign()):
            best = progress.bests[index]
            unfinished = self._unfinished.get(course.name)
            if unfinished:
                start = partial(self.app.open_race, unfinished.race, unfinished.path)
                note = f"Go on: move {unfinished.race.round + 1}"
            else:
                start = partial(self.app.open_course, course)
                note = card_note(course, best)
            ui.button(
                cells[index], "", start, selected=index == progress.upcoming, name=course.name, tip=description(course)
            )
            _draw_card(ui, cells[index].inset(5), f"{index + 1}. {course.name}", course, best, note)
            if index == progress.upcoming:
                ui.shortcut(keys.ENTER, start)


def _draw_card(ui: Ui, box: Box, title: str, course: Course, best: Best | None, note: str) -> None:
    column = layout.Column(box)
    ui.label(column.top(18, 2), title, 14, bold=True)
    line = column.bottom(18, 2)
    ui.canvas.rectangle(column.rest, theme.PAPER)
    scenery_of(course).draw_sketch(ui.canvas, column.rest)
    ui.label(line, note, 13, theme.SOFT_INK)
    if best and best.medal:
        draw_medal(ui.canvas, (line.right - 12, line.top + 3), 12, best.medal, bool(best.help))
