"""What a puzzle is about, told from its best line."""

import enum
import itertools
from collections.abc import Sequence

from game.logic.coaching.shapes import PLAIN_TURN, is_plainly_shorter, side_of_the_bend, turn
from racetrack_env.randomness.stream import RandomStream
from solvers.arguments import Point

_MOVES_UNTIL_BRAKING = 3


class Idea(enum.Enum):
    """Each value is what the player is told once the best move is shown."""

    BRAKE = "Brake now, for what lies ahead."
    PUSH = "There is room to speed up once more before braking."
    HOLD = "Change nothing: the car already has the right speed and heading."
    TURN_IN = "Turn into the bend now."
    SWING_OUT = "Steer away from the bend first, to make room for it."


def idea_of(last: Point, ahead: Sequence[Point]) -> Idea | None:
    """The idea of the moves of a best line, after the move `last`. None if they have no plain one."""
    if not ahead:
        return None
    best = ahead[0]
    if best == last:
        return Idea.HOLD
    into_the_bend = side_of_the_bend(last, ahead) * turn(last, best) if len(last) == 2 else 0
    if into_the_bend <= -PLAIN_TURN:
        return Idea.SWING_OUT
    if is_plainly_shorter(best, last):
        return Idea.BRAKE
    if is_plainly_shorter(last, best):
        soon = itertools.pairwise(ahead[:_MOVES_UNTIL_BRAKING])
        speeds_up_again = len(ahead) > 1 and is_plainly_shorter(best, ahead[1])
        brakes_soon = any(is_plainly_shorter(later, earlier) for earlier, later in soon)
        return Idea.PUSH if brakes_soon and not speeds_up_again else None
    return Idea.TURN_IN if into_the_bend >= PLAIN_TURN else None


def idea_for(number: int) -> Idea:
    """For the puzzle of this number. Each round of five has every idea once, in an order of its own."""
    round_number, place = divmod(number, len(Idea))
    stream = RandomStream(round_number, len(Idea))
    shuffled = sorted(Idea, key=lambda _: stream.fraction())
    return shuffled[place]
