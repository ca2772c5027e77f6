"""Moving a player up to a stronger rival, or down to a weaker one."""

from typing import NamedTuple

from game.logic.progress.records import Preferences, Records
from game.logic.racing.race import Race
from game.logic.rivals.opponents import LADDER, Lineup, name_of
from racetrack_env.files.course_json import course_key

WINS_TO_MOVE_UP = 3
LOSSES_TO_MOVE_DOWN = 3


class LadderStep(NamedTuple):
    rival: str
    """Whom the player races from now on."""
    is_up: bool


def count_result(race: Race, lineup: Lineup, records: Records) -> LadderStep | None:
    """For a race of one player that is over. Return where they move to, if they do.

    A win counts only without help, and only on a course that has not counted since they last moved down. Losses count
    only in a row.
    """
    (player,) = race.players
    with records.changing_preferences() as preferences:
        rung = _rung_raced(lineup, preferences.opponents)
        rival = next((rival for rival in race.rivals if rung and rival.name == name_of(rung)), None)
        if rung is None or rival is None:
            return None
        height = LADDER.index(rung)

        if race.place(player) > race.place(rival):
            preferences.losses += 1
            if preferences.losses < LOSSES_TO_MOVE_DOWN or height == 0:
                return None
            preferences.won_on = []
            return _move(preferences, rung, LadderStep(LADDER[height - 1], is_up=False))

        preferences.losses = 0
        key = course_key(race.course)
        is_a_new_win = race.place(player) < race.place(rival) and not player.tags and key not in preferences.won_on
        if not is_a_new_win or rung == LADDER[-1]:
            return None
        preferences.won_on.append(key)
        preferences.wins += 1
        if preferences.wins < WINS_TO_MOVE_UP:
            return None
        return _move(preferences, rung, LadderStep(LADDER[height + 1], is_up=True))


def _rung_raced(lineup: Lineup, usual_rivals: list[str]) -> str | None:
    """The player's rival on the ladder, if they have just one, and that one was in this race's line-up."""
    rungs = [rival for rival in usual_rivals if rival in LADDER]
    return rungs[0] if len(rungs) == 1 and rungs[0] in lineup.opponents else None


def _move(preferences: Preferences, rung: str, step: LadderStep) -> LadderStep:
    preferences.wins = 0
    preferences.losses = 0
    preferences.opponents = [step.rival if rival == rung else rival for rival in preferences.opponents]
    return step
