"""The panel that ends a race."""

from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App
from game.frontend.dialogs import LineupDialog
from game.frontend.ui import Action, Ui
from game.logic.campaign import next_in_campaign
from game.logic.race import Race
from game.logic.race_manager import RaceManager
from game.logic.results import result_of
from racetrack_env.drawing.notes import draw_medal
from racetrack_env.drawing.trails import Car


def draw_result(
    ui: Ui, app: App, column: layout.Column, manager: RaceManager, cars: list[Car], restart: Action
) -> None:
    result = result_of(manager, app.records.bests(manager.key))
    _draw_buttons(ui, app, column, manager.race, restart)
    heading = column.top(40, 2)
    if result.medal:
        draw_medal(ui.canvas, (heading.right - 22, heading.center[1]), 19, result.medal, result.was_helped)
        _, heading = heading.cut_right(46)
    ui.label(heading, result.headline, 24, bold=True)
    for line in result.lines:
        column.top(ui.paragraph(column.rest, line, 15), 4)
    column.top(4, 0)
    car_of = {car.racer: car for car in cars}
    racers, notes = zip(*result.standings, strict=True)
    layout.draw_standings(ui, column.rest, [car_of[racer] for racer in racers], notes)


def _draw_buttons(ui: Ui, app: App, column: layout.Column, race: Race, restart: Action) -> None:
    following = next_in_campaign(race.course)
    rivals, edit = column.bottom_cells(2)
    again, analyse = column.bottom(), column.bottom()
    if following:
        onward = partial(app.open_course, following, replacing=True)
        ui.button(column.bottom(), f"Next: {following.name}", onward, keys.letter("G"), primary=True)
    ui.button(analyse, "Analyse the race", partial(app.open_replay, race.replay()), keys.letter("L"))
    ui.button(again, "Race again", restart, keys.letter("N"), primary=not following)
    ui.button(rivals, "Rivals", lambda: app.push(LineupDialog(app, race.course, restart)), keys.letter("T"))
    editable = app.can_edit(race.course)
    ui.button(edit, "Edit a copy", partial(app.open_editor, race.course) if editable else None)
