"""The panel that ends a race."""

from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App
from game.frontend.dialogs import LineupDialog
from game.frontend.ui import Action, Ui
from game.logic.campaign import next_in_campaign
from game.logic.race import Race
from game.logic.race_manager import RaceManager
from game.logic.records import medal_for, medal_limits
from racetrack_env.drawing.trails import Car
from racetrack_env.text import counted, figure


def draw_result(
    ui: Ui, app: App, column: layout.Column, manager: RaceManager, cars: list[Car], restart: Action
) -> None:
    race = manager.race
    _draw_buttons(ui, app, column, race, restart)
    best = min(race.players, key=race.place)
    heading, medal = column.top(40, 2), medal_for(best.moves, manager.optimum) if best.finished else None
    if medal:
        layout.draw_medal(ui, (heading.right - 22, heading.center[1]), 19, medal, bool(best.tags))
    ui.label(heading.cut_right(46 * bool(medal))[1], _headline(race), 24, bold=True)
    lines = [_against_the_optimum(manager, best.moves) if best.finished else ""]
    if best.tags:
        lines.append(f"Marked as: {', '.join(sorted(best.tags))}.")
    if manager.is_new_best:
        lines.append("A new personal best" + (", with help." if best.tags else "!"))
    elif len(race.players) == 1 and (bests := app.records.bests(manager.key)):
        lines.append(f"Your best: {' and '.join(f'{one.moves}' + ' with help' * bool(one.help) for one in bests)}.")
    for line in filter(None, lines):
        column.top(ui.paragraph(column.rest, line, 15), 4)
    column.top(4, 0)
    ranked = sorted(cars, key=lambda car: race.place(car.racer))
    notes = [counted(car.racer.moves, "move") if car.racer.finished else car.racer.outcome for car in ranked]
    layout.draw_standings(ui, column.rest, ranked, notes)


def _headline(race: Race) -> str:
    if not (winners := [player for player in race.players if player.finished]):
        return "Crashed out"
    fewest = min(player.moves for player in winners)
    winners = [player for player in winners if player.moves == fewest]
    if len(race.players) == 1:
        return counted(fewest, "move")
    return f"{winners[0].name} wins" if len(winners) == 1 else "A dead heat"


def _against_the_optimum(manager: RaceManager, moves: int) -> str:
    solver_run, optimum = manager.solver_run, manager.optimum
    if optimum is None:
        unproven = f"The solver took {solver_run.answer.moves:,.0f}, without a proof." if solver_run.answer else ""
        return unproven if solver_run.done else "The solver is still working out the optimum."
    if solver_run.answer and solver_run.answer.is_mean:
        verdict = f"The best policy needs {figure(optimum)} on average."
    elif moves <= optimum:
        return (
            f"Perfect: it is proven that no run{' from this start' * (len(manager.race.course.starts) > 1)} is shorter."
        )
    else:
        verdict = f"The optimum is {optimum:,.0f}, so {counted(moves - optimum, 'move')} could be saved."
    within_reach = [f" {medal} at {limit:,}." for medal, limit in medal_limits(optimum).items() if limit < moves]
    return verdict + "".join(within_reach[-1:])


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
