"""The campaign's courses, with the medals won on them."""

from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.ui import Ui
from game.logic.campaign import campaign
from game.logic.records import Best
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.files.course_json import course_key
from solvers import Course


class CampaignScreen(Screen):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._keys = list(map(course_key, campaign()))

    def draw(self, ui: Ui) -> None:
        bests = [next(iter(self.app.records.bests(key)), None) for key in self._keys]
        golds = sum(best.medal == "Gold" and not best.help for best in bests if best)
        progress = f"{sum(map(bool, bests))} of {len(bests)} finished, {golds} gold"
        footer = (
            "Gold: optimal    Silver: within 10%    Bronze: within 25%    Hollow: with help    Enter: the next course"
        )
        cells = layout.frame(ui, "Campaign", self.app.pop, progress, footer).grid(6, 4, layout.GAP)
        upcoming = bests.index(None) if None in bests else None
        for index, course in enumerate(campaign()):
            start = partial(self.app.open_course, course)
            ui.button(cells[index], "", start, selected=index == upcoming, name=course.name)
            _draw_card(ui, cells[index].inset(5), f"{index + 1}. {course.name}", course, bests[index])
            if index == upcoming:
                ui.shortcut(keys.ENTER, start)


def _draw_card(ui: Ui, box: Box, title: str, course: Course, best: Best | None) -> None:
    column = layout.Column(box)
    ui.label(column.top(18, 2), title, 14, bold=True)
    line = column.bottom(18, 2)
    ui.canvas.rectangle(column.rest, theme.PAPER)
    scenery_of(course).draw_sketch(ui.canvas, column.rest)
    if best:
        ui.label(line, f"Best {best.moves}" + ", helped" * bool(best.help), 13, theme.SOFT_INK)
        if best.medal:
            layout.draw_medal(ui, (line.right - 12, line.top + 3), 12, best.medal, bool(best.help))
    elif course.dimension != 2:
        ui.label(line, "On a line" if course.dimension == 1 else "In space", 13, theme.SOFT_INK)
