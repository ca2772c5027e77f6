"""Why a move lost time, as seen on the board. A reason is given only if it holds against every best move."""

import itertools
import math
from collections.abc import Sequence
from operator import mul, sub
from typing import NamedTuple

from game.logic.coaching.shapes import (
    PLAIN_TURN,
    is_no_shorter,
    is_plainly_shorter,
    moves_ahead,
    side_of_the_bend,
    turn,
)
from racetrack_env.drawing.view import axis_name
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Racer
from solvers import Course, Oracle, State
from solvers.arguments import Point

HIT_THE_WALL = "This move hits the wall."
STOOD_STILL = "Stood still."
MISSED = "Missed the {target}: every best move reaches it, and now the next move cannot."
SET_OFF_WRONGLY = "Set off the wrong way: every best move heads at least a right angle away."
BRAKED_LATE = "Braked late: every best move brakes here, and this one does not slow down."
BRAKED_EARLY = "Braked early: this move brakes, and no best move slows down yet."
BRAKED_NEEDLESSLY = "Braked needlessly: this move brakes, and the best line never does."
TOO_FAST = "Went too fast: this move speeds up, and every best move is shorter."
TOO_SLOW = "Could have gone faster: every best move speeds up, and is longer than this one."
TURNED_EARLY = "Turned in too soon: this move turns into the bend, and no best move does yet."
TURNED_LATE = "Turned in too late: every best move turns into the bend, and this one does not."
TURNED_TOO_SHARPLY = "Turned too sharply: every best move turns into the bend, but less."
TURNED_TOO_LITTLE = "Turned too little: every best move turns further into the bend."
DID_NOT_FINISH = "Did not finish: a best move ends the race here."
OFF_THE_LINE = "Left the best line: every best move ends {where}."
DOOMED = "After it, the wall cannot be avoided."


class _Moves(NamedTuple):
    """The lines that a player sees, each as its velocity."""

    last: Point
    chosen: Point
    best: list[Point]
    ahead: list[Point]
    """Along the best line that is drawn, from its first move."""


def reason_for(oracle: Oracle, best_line: Racer, step: int, action: int, best_actions: Sequence[int]) -> str:
    """Say what was wrong with a move.

    Args:
        oracle: Of the course.
        best_line: The drive up to the move, and from there the best line that the player is shown.
        step: The step from which the move was made.
        action: The move, which must not be a best one.
        best_actions: All the best moves that there were to choose from.

    Returns:
        One or two sentences, or none if nothing is plain to see.
    """
    course = best_line.course
    state = best_line.states[step]
    sentences = [_fault(course, state, action, best_actions, moves_ahead(best_line, step))]
    if _dooms(course, oracle, state, action, best_actions):
        sentences.append(DOOMED)
    return " ".join(filter(None, sentences))


def _dooms(course: Course, oracle: Oracle, state: State, action: int, best_actions: Sequence[int]) -> bool:
    """Whether the action makes a later crash certain, which no best move does."""
    fatal = set(oracle.fatal_actions(state))
    return action in fatal and not course.travel(state, action).crashes and fatal.isdisjoint(best_actions)


def _fault(course: Course, state: State, action: int, best_actions: Sequence[int], ahead: list[Point]) -> str:
    if not best_actions or any(course.travel(state, best).crashes for best in best_actions):
        return ""
    if course.travel(state, action).crashes:
        return HIT_THE_WALL
    after = course.move(state, action)
    if after == state:
        return STOOD_STILL
    best_states = [course.move(state, best) for best in best_actions]
    if any(map(course.is_finished, best_states)):  # its line stops at the finish, so its length says nothing
        return "" if course.is_finished(after) else DID_NOT_FINISH
    if _misses(course, state, after, best_states):
        return MISSED.format(target=kind_of(course).words.TARGET)

    moves = _Moves(state.velocity, after.velocity, [best.velocity for best in best_states], ahead)
    if not any(moves.last):
        is_wrong_way = all(_dot(best, moves.chosen) <= 0 for best in moves.best)
        return SET_OFF_WRONGLY if is_wrong_way else _about_the_place(moves)
    about_speed = _about_speed(moves)
    about_steering = _about_steering(moves) if course.dimension == 2 else ""
    if about_speed and about_steering:
        return about_speed if _is_mostly_about_speed(moves) else about_steering
    return about_speed or about_steering or _about_the_place(moves)


def _misses(course: Course, state: State, after: State, best_states: list[State]) -> bool:
    """A move that only falls short of a target has not missed it."""
    if after.visited != state.visited:
        return False
    if not all(best.visited > state.visited for best in best_states):
        return False
    return all(course.move(after, action).visited <= after.visited for action in range(3**course.dimension))


def _is_mostly_about_speed(moves: _Moves) -> bool:
    """Whether the nearest best move ends more ahead of the chosen one, or behind it, than beside it."""
    nearest = min(moves.best, key=lambda best: math.dist(best, moves.chosen))
    correction = tuple(map(sub, nearest, moves.chosen))
    return 2 * _dot(correction, moves.last) ** 2 >= _dot(correction, correction) * _dot(moves.last, moves.last)


def _about_speed(moves: _Moves) -> str:
    last, chosen, best_moves, ahead = moves
    best_are_shorter = all(is_plainly_shorter(best, chosen) for best in best_moves)
    best_are_longer = all(is_plainly_shorter(chosen, best) for best in best_moves)

    if all(is_plainly_shorter(best, last) for best in best_moves) and is_no_shorter(chosen, last):
        return BRAKED_LATE
    if is_plainly_shorter(chosen, last) and all(is_no_shorter(best, last) for best in best_moves):
        if any(is_plainly_shorter(later, earlier) for earlier, later in itertools.pairwise(ahead)):
            return BRAKED_EARLY
        if all(is_no_shorter(later, earlier) for earlier, later in itertools.pairwise(ahead)):
            return BRAKED_NEEDLESSLY
    if is_plainly_shorter(last, chosen) and best_are_shorter:
        return TOO_FAST
    if all(is_plainly_shorter(last, best) for best in best_moves) and best_are_longer:
        return TOO_SLOW
    return ""


def _about_steering(moves: _Moves) -> str:
    side = side_of_the_bend(moves.last, moves.ahead)
    if side == 0 or not all(map(any, (moves.chosen, *moves.best))):
        return ""

    # In degrees, and positive into the bend.
    chosen = side * turn(moves.last, moves.chosen)
    best_turns = [side * turn(moves.last, best) for best in moves.best]
    if chosen >= PLAIN_TURN and max(best_turns) <= 0:
        return TURNED_EARLY
    if min(best_turns) < PLAIN_TURN:
        return ""
    if chosen <= 0:
        return TURNED_LATE
    if chosen >= max(best_turns) + PLAIN_TURN:
        return TURNED_TOO_SHARPLY
    if chosen <= min(best_turns) - PLAIN_TURN:
        return TURNED_TOO_LITTLE
    return ""


def _about_the_place(moves: _Moves) -> str:
    """Where no word of racing fits, say on which side of the chosen move's end all the best ones end."""
    sides = []
    for axis, chosen in enumerate(moves.chosen):
        lower, higher = _sides_of(axis, len(moves.chosen))
        if all(best[axis] < chosen for best in moves.best):
            sides.append(lower)
        elif all(best[axis] > chosen for best in moves.best):
            sides.append(higher)
    return OFF_THE_LINE.format(where=" and ".join(sides)) if sides else ""


def _sides_of(axis: int, dimension: int) -> tuple[str, str]:
    """As the screen has them, and not as the driver does."""
    if dimension > 2:
        return f"at a lower {axis_name(axis)}", f"at a higher {axis_name(axis)}"
    return ("further down", "further up") if axis == dimension - 1 else ("further left", "further right")


def _dot(first: Point, second: Point) -> int:
    return sum(map(mul, first, second))
