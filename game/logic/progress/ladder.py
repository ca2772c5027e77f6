"""Moving a player up to a stronger rival."""

from game.logic.progress.records import Records
from game.logic.racing.race import Race
from game.logic.rivals.driving import LEVELS
from game.logic.rivals.opponents import LADDER, name_of

WINS_TO_MOVE_UP = 2


def count_win(race: Race, records: Records) -> str | None:
    """For a finished race of one player with no help. Return the rival that they move up to, if they do."""
    with records.changing_preferences() as preferences:
        rung = _rung_beaten(race, preferences.opponents)
        if rung is None:
            return None
        preferences.wins += 1
        if preferences.wins < WINS_TO_MOVE_UP:
            return None
        stronger = LADDER[LADDER.index(rung) + 1]
        preferences.wins = 0
        preferences.opponents = [stronger if rival == rung else rival for rival in preferences.opponents]
        return stronger


def _rung_beaten(race: Race, chosen: list[str]) -> str | None:
    """The ladder's rival in this line-up, if the player beat them and there is a stronger one."""
    (player,) = race.players
    rungs = [rival for rival in chosen if rival in LADDER]
    if len(rungs) != 1 or rungs[0] not in LEVELS:  # a line-up of their own making is left alone
        return None
    beaten = [rival.name for rival in race.rivals if race.place(player) < race.place(rival)]
    return rungs[0] if name_of(rungs[0]) in beaten else None
