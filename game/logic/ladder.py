"""Moving a player up to a stronger rival."""

from game.logic.opponents import LADDER, LEVELS, name_of
from game.logic.race import Race
from game.logic.records import Records

WINS_TO_MOVE_UP = 2


def count_win(race: Race, records: Records) -> str | None:
    """For a finished race of one player with no help. Return the rival that they move up to, if they do."""
    (player,), chosen = race.players, records.preferences.opponents
    rungs = [rival for rival in chosen if rival in LADDER]
    if len(rungs) != 1 or rungs[0] not in LEVELS:  # a line-up of their own making is left alone
        return None
    if not any(rival.name == name_of(rungs[0]) and race.place(player) < race.place(rival) for rival in race.rivals):
        return None
    if (wins := records.preferences.wins + 1) < WINS_TO_MOVE_UP:
        records.prefer(wins=wins)
        return None
    stronger = LADDER[LADDER.index(rungs[0]) + 1]
    records.prefer(wins=0, opponents=[stronger if rival == rungs[0] else rival for rival in chosen])
    return stronger
