"""What a move looks like on the board, beside another: shorter, longer, or turned to one side.

A move is given as its velocity. Advice uses a word such as "brakes" only where the difference is plain to see, and
"does not slow down" only where there is none at all. What lies between gets no word.
"""

import math
from collections.abc import Sequence

from racetrack_env.replay import Racer
from solvers.arguments import Point

_PLAINLY_SHORTER_BY = 0.5  # squares
PLAIN_TURN = 5  # degrees
_BEND = 30  # degrees
_MOVES_TO_SEE_A_BEND = 6


def is_plainly_shorter(move: Point, other: Point) -> bool:
    """By half a square along its line, and by a whole one along its longest side, so that it is not just straighter."""
    return math.hypot(*move) <= math.hypot(*other) - _PLAINLY_SHORTER_BY and _longest_side(move) < _longest_side(other)


def is_no_shorter(move: Point, other: Point) -> bool:
    """Neither along its line, nor along its longest side."""
    return _squared_length(move) >= _squared_length(other) and _longest_side(move) >= _longest_side(other)


def turn(before: Point, after: Point) -> float:
    """The degrees between two moves in the plane: positive to the driver's left. A move of no length has no turn."""
    aside = before[0] * after[1] - before[1] * after[0]
    along = before[0] * after[0] + before[1] * after[1]
    return math.degrees(math.atan2(aside, along)) if aside or along else 0


def side_of_the_bend(before: Point, ahead: Sequence[Point]) -> int:
    """1 if the next few moves first bend to the driver's left, -1 if to the right, and 0 if they do not bend."""
    for move in ahead[:_MOVES_TO_SEE_A_BEND]:
        degrees = turn(before, move)
        if abs(degrees) == 180:  # straight back, which is to neither side
            return 0
        if abs(degrees) >= _BEND:
            return 1 if degrees > 0 else -1
    return 0


def moves_ahead(line: Racer, step: int) -> list[Point]:
    """The moves of a line from this step on, as far as any crash."""
    end = min((crash for crash in line.crashes() if crash >= step), default=line.moves)
    return [state.velocity for state in line.states[step + 1 : end + 1]]


def _longest_side(move: Point) -> int:
    return max(map(abs, move))


def _squared_length(move: Point) -> int:
    return sum(speed * speed for speed in move)
