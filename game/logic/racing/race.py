"""A race: whose turn it is, and who has won. Nothing here draws or waits."""

import math
import re
from collections.abc import Sequence

from game.logic.wording import sentence
from racetrack_env.policies.built_in import luck_at
from racetrack_env.replay import RIVAL, Racer, Replay
from solvers import Course, RacetrackError

# The tags of a drive that was not all the player's own.
USED_UNDO = "undo"
ASSISTED = "assisted"
PLAYED_ON = "played on"
MOST_PLAYABLE_DIMENSIONS = 3


class Race:
    """Cars never touch, so a rival's whole drive is known in advance and revealed a round at a time.

    A round's moves are revealed together, everyone has the same luck, and only the number of moves counts.
    So turn order gives no advantage.
    """

    is_in_turns = False
    """Whether Gardner's rule holds, under which cars do get in each other's way. `GardnersRace` has that."""

    def __init__(self, course: Course, players: Sequence[Racer], seed: int = 0) -> None:
        self.course = course
        self.players = list(players)
        self.seed = seed
        self.rivals: list[Racer] = []

    @property
    def current(self) -> Racer | None:
        """The player to move, or None once the race is over."""
        driving = [player for player in self.players if not player.is_over]
        return min(driving, key=lambda player: player.moves, default=None)

    @property
    def round(self) -> int:
        """How many rounds are complete."""
        return self.current.moves if self.current else max(player.moves for player in self.players)

    @property
    def turns_in_a_round(self) -> int:
        return 1

    @property
    def progress(self) -> float:
        """How much of the race may be shown, in rounds."""
        return self.round

    def moves_shown(self, racer: Racer, progress: float) -> float:
        return progress

    @property
    def awaits_a_rival(self) -> bool:
        """Whether a rival must move before anything else can happen."""
        return False

    @property
    def has_begun(self) -> bool:
        return any(player.moves for player in self.players)

    def move(self, action: int) -> None:
        if player := self.current:
            player.move(action, luck_at(self.course, self.seed, player.moves))

    def undo(self) -> None:
        """Take back the last move that anyone made."""
        if self.has_begun:
            last = max(reversed(self.players), key=lambda player: player.moves)
            last.rewind(last.moves - 1)
            self.mark(USED_UNDO)

    def mark(self, tag: str) -> None:
        """Note help for everyone who is still driving, since they all look at one screen."""
        for player in self.players:
            if not player.is_over:
                player.tags.add(tag)

    def replay(self) -> Replay:
        return Replay(self.course, [*self.players, *self.rivals])

    def place(self, racer: Racer) -> int:
        """1 for the winner. Racers with the same number of moves share a place."""
        return 1 + sum(_rank(other) < _rank(racer) for other in self.replay().racers)


def new_players(course: Course, count: int) -> list[Racer]:
    return [Racer(course, "You" if count == 1 else f"Player {number + 1}") for number in range(count)]


def is_unnamed_player(racer: Racer) -> bool:
    """Whether it is a person at this keyboard, under the name that `new_players` gave them."""
    return RIVAL not in racer.tags and re.fullmatch(r"You|Player \d", racer.name) is not None


def _rank(racer: Racer) -> float:
    """Lower is better. All who did not finish share the last place."""
    return racer.moves if racer.finished else math.inf


def why_not_playable(course: Course) -> str | None:
    if course.dimension > MOST_PLAYABLE_DIMENSIONS:
        return f"A course in {course.dimension} dimensions cannot be driven here, but its replays can be watched."
    if course.is_over(course.start):
        return "This course is over before the first move, because the car starts where it must finish."
    try:
        course.check_finishable()
    except RacetrackError as error:
        return sentence(str(error))
    return None


def played_on(racer: Racer, step: int) -> Racer:
    """The player, in a recorded racer's car."""
    player = racer.alone().copy("You", step)
    player.tags = (player.tags - {RIVAL}) | {PLAYED_ON}
    return player


def race_played_on(replay: Replay, racer: Racer, step: int, seed: int) -> Race:
    """A race in which the player takes over this racer's car at this step. Everyone else drives as they did.

    They cannot give way, so Gardner's rule does not hold in it.
    """
    race = Race(replay.course, [played_on(racer, step)], seed)
    for other in replay.racers:
        if other is not racer:
            rival = other.alone().copy("You (replay)" if other.name == "You" else None)
            rival.tags.add(RIVAL)
            race.rivals.append(rival)
    return race
