"""What the game says when a race is over."""

from typing import NamedTuple

from game.logic.race import Race
from game.logic.race_manager import RaceManager
from game.logic.records import Best, medal_for, medal_limits
from racetrack_env.replay import Racer
from racetrack_env.text import counted, figure


class Result(NamedTuple):
    """For the best of the players."""

    headline: str
    medal: str | None
    was_helped: bool
    lines: list[str]
    standings: list[tuple[Racer, str]]
    """Everyone, the winner first, with a note."""


def result_of(manager: RaceManager, bests: list[Best]) -> Result:
    """`bests` are the player's records on this course."""
    race = manager.race
    best, lines, medal = min(race.players, key=race.place), [], None
    if best.finished:
        medal = medal_for(best.moves, manager.optimum)
        lines.append(_against_the_optimum(manager, best.moves))
    if best.tags:
        lines.append(f"Marked as: {', '.join(sorted(best.tags))}.")
    if manager.is_new_best:
        lines.append("A new personal best, with help." if best.tags else "A new personal best!")
    elif len(race.players) == 1 and bests:
        runs = (f"{one.moves} with help" if one.help else str(one.moves) for one in bests)
        lines.append(f"Your best: {' and '.join(runs)}.")
    standings = [
        (racer, counted(racer.moves, "move") if racer.finished else racer.outcome)
        for racer in sorted(race.replay().racers, key=race.place)
    ]
    return Result(_headline(race), medal, bool(best.tags), list(filter(None, lines)), standings)


def _headline(race: Race) -> str:
    if not (winners := [player for player in race.players if player.finished]):
        return "Crashed out"
    fewest = min(player.moves for player in winners)
    winners = [player for player in winners if player.moves == fewest]
    if len(race.players) == 1:
        return counted(fewest, "move")
    return f"{winners[0].name} wins" if len(winners) == 1 else "A dead heat"


def _against_the_optimum(manager: RaceManager, moves: int) -> str:
    run, optimum = manager.solver_run.answer, manager.optimum
    if not manager.solver_run.done:
        return "The solver is still working out the optimum."
    if run is None:
        return ""
    if optimum is None:
        return f"The solver took {run.moves:,.0f}, without a proof."
    if run.is_mean:
        verdict = f"The best policy needs {figure(optimum)} on average."
    elif moves <= optimum:
        scope = " from this start" if len(manager.race.course.starts) > 1 else ""
        return f"Perfect: it is proven that no run{scope} is shorter."
    else:
        verdict = f"The optimum is {optimum:,.0f}, so {counted(moves - optimum, 'move')} could be saved."
    missed = [f"{medal} at {limit:,}." for medal, limit in medal_limits(optimum).items() if limit < moves]
    return f"{verdict} {missed[-1]}" if missed else verdict
