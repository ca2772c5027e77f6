"""The campaign's courses, with the medals won on them."""

from functools import partial

from game.frontend import keys, layout
from game.frontend.app import Screen
from game.frontend.ui import Ui
from game.logic.campaign import campaign, card_note, progress_in
from game.logic.records import Best
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.notes import draw_medal
from racetrack_env.drawing.scenery import scenery_of
from solvers import Course


class CampaignScreen(Screen):
    def draw(self, ui: Ui) -> None:
        progress = progress_in(self.app.records)
        footer = (
            "Gold: optimal    Silver: within 10%    Bronze: within 25%    Hollow: with help    Enter: the next course"
        )
        cells = layout.frame(ui, "Campaign", self.app.pop, str(progress), footer).grid(7, 4, layout.GAP)
        for index, course in enumerate(campaign()):
            start = partial(self.app.open_course, course)
            ui.button(cells[index], "", start, selected=index == progress.upcoming, name=course.name)
            _draw_card(ui, cells[index].inset(5), f"{index + 1}. {course.name}", course, progress.bests[index])
            if index == progress.upcoming:
                ui.shortcut(keys.ENTER, start)


def _draw_card(ui: Ui, box: Box, title: str, course: Course, best: Best | None) -> None:
    column = layout.Column(box)
    ui.label(column.top(18, 2), title, 14, bold=True)
    line = column.bottom(18, 2)
    ui.canvas.rectangle(column.rest, theme.PAPER)
    scenery_of(course).draw_sketch(ui.canvas, column.rest)
    if note := card_note(course, best):
        ui.label(line, note, 13, theme.SOFT_INK)
    if best and best.medal:
        draw_medal(ui.canvas, (line.right - 12, line.top + 3), 12, best.medal, bool(best.help))
