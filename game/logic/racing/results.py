"""What the game says when a race is over."""

from typing import NamedTuple

from game.logic.progress.ladder import LOSSES_TO_MOVE_DOWN
from game.logic.progress.records import Best
from game.logic.racing.race import ASSISTED, PLAYED_ON, USED_UNDO, Race
from game.logic.racing.race_manager import RaceManager
from game.logic.rivals.opponents import name_of
from game.logic.wording import GARDNERS_RULE
from racetrack_env.evaluation.medals import medal_for, medal_limits
from racetrack_env.replay import Racer
from racetrack_env.text import counted, figure

_HELP_IN_WORDS = {USED_UNDO: "used undo", ASSISTED: "had advice", PLAYED_ON: "played on from a replay"}


class RaceResult(NamedTuple):
    """How the best of the players did."""

    headline: str
    medal: str | None
    was_helped: bool
    lines: list[str]
    cheers: list[str]
    """What there is to celebrate on the board, the greatest first."""


def result_of(manager: RaceManager, bests: list[Best]) -> RaceResult:
    """`bests` are the player's records on this course."""
    race = manager.race
    best = min(race.players, key=race.place)
    lines = []
    medal = medal_of(manager, best)
    if race.is_in_turns:
        lines.append(f"A race under {GARDNERS_RULE} wins no medal, and sets no record.")
    elif best.finished:
        lines.append(_against_the_optimum(manager, best.moves))
    lines.append(practice_in_words(manager) or _about_help(manager, has_medal=medal is not None))
    lines += _about_the_day(manager) or _about_the_records(manager, bests)
    if manager.ladder_step and not manager.ladder_step.is_up:
        lines.append(
            f"After {LOSSES_TO_MOVE_DOWN} losses in a row, you race {name_of(manager.ladder_step.rival)} next."
        )
    return RaceResult(
        headline=_headline(race),
        medal=medal,
        was_helped=bool(best.tags),
        lines=[line for line in lines if line],
        cheers=_cheers(manager, best, medal) if len(race.players) == 1 else _cheers_for_each(manager),
    )


def medal_of(manager: RaceManager, player: Racer) -> str | None:
    wins_medals = player.finished and not manager.race.is_in_turns
    return medal_for(player.moves, manager.optimum) if wins_medals else None


def _about_help(manager: RaceManager, has_medal: bool) -> str:
    race = manager.race
    tags = sorted({tag for player in race.players for tag in player.tags})
    if not tags:
        return ""
    used = " and ".join(_HELP_IN_WORDS.get(tag, tag) for tag in tags)
    if manager.has_followed_a_rival:
        used = "copied the moves of a rival ahead"
    is_hollow = has_medal and len(race.players) == 1  # the banner tells several players apart
    return f"You {used}, so the medal is hollow." if is_hollow else f"You {used}."


def practice_in_words(manager: RaceManager) -> str:
    """Empty, unless the race is on a daily course that has its result already."""
    result = manager.diary.result(manager.day) if manager.day else None
    if result is None or manager.is_first_attempt:
        return ""
    return f"This is practice. The day's result stays {counted(result.run.moves, 'move')}."


def _about_the_day(manager: RaceManager) -> list[str]:
    result = manager.diary.result(manager.day) if manager.day else None
    if result is None:
        return []
    if result.was_late:
        return ["A past day does not add to your streak."]
    return [f"{manager.diary.streak_in_words}."]


def _about_the_records(manager: RaceManager, bests: list[Best]) -> list[str]:
    first, *others = manager.race.players
    if manager.is_new_best:
        return ["A new personal best, with help." if first.tags else "A new personal best!"]
    if others or manager.race.is_in_turns or manager.is_first_finish or not bests:
        return []
    runs = (f"{run.moves} with help" if run.help else str(run.moves) for run in bests)
    return [f"Your best: {' and '.join(runs)}."]


def _cheers(manager: RaceManager, best: Racer, medal: str | None) -> list[str]:
    race = manager.race
    cheers = []
    if medal and practice_in_words(manager):
        cheers.append(f"{medal}, in practice")
    elif medal:
        cheers.append(f"{medal}, with help" if best.tags else f"{medal}!")
    if manager.is_new_best and not best.tags:
        cheers.append("A new record!")
    beaten = [rival for rival in race.rivals if race.place(best) < race.place(rival)]
    if beaten:
        name = min(beaten, key=race.place).name
        cheers.append(f"{best.name} beat {'your best run' if name == 'Your best' else name}!")
    if manager.ladder_step and manager.ladder_step.is_up:
        cheers.append(f"Your next rival is {name_of(manager.ladder_step.rival)}.")
    return cheers


def _cheers_for_each(manager: RaceManager) -> list[str]:
    """Who won among the people, and then how each of them did."""
    race = manager.race
    if not any(player.finished for player in race.players):
        return []
    cheers = [f"{_headline(race)}!"]
    for player in sorted(race.players, key=race.place):
        outcome = player.outcome
        if player.finished:
            medal = medal_of(manager, player)
            outcome = medal or counted(player.moves, "move")
            if medal and player.tags:
                outcome += ", with help"
        cheers.append(f"{player.name}: {outcome}.")
    return cheers


def _headline(race: Race) -> str:
    finishers = [player for player in race.players if player.finished]
    if not finishers:
        return "Crashed out"
    fewest = min(player.moves for player in finishers)
    winners = [player for player in finishers if player.moves == fewest]
    if len(race.players) == 1:
        return counted(fewest, "move")
    return f"{winners[0].name} wins" if len(winners) == 1 else "A dead heat"


def _against_the_optimum(manager: RaceManager, moves: int) -> str:
    run = manager.solver_run.answer
    optimum = manager.optimum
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
