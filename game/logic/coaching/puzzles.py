"""Positions in which to find a best move. These jobs run in the solver's process."""

import contextlib
import math
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from game.logic.coaching.ideas import Idea, idea_for, idea_of
from game.logic.coaching.reasons import reason_for
from game.logic.coaching.shapes import moves_ahead
from game.logic.racing.race import why_not_playable
from game.logic.rivals.driving import best_way_on
from game.logic.rivals.solver_process import JobContext
from racetrack_env import load_course, load_replay
from racetrack_env.files.course_json import course_key
from racetrack_env.kinds.registry import kind_of
from racetrack_env.policies.built_in import greedy_policy
from racetrack_env.policies.regret import best_free_actions, free_costs, loss
from racetrack_env.randomness.stream import RandomStream
from racetrack_env.replay import RIVAL, Racer
from solvers import Course, Oracle, RacetrackError, State, decode_action

# The names of seeded courses, each with the lowest rating at which it is drawn.
_SHAPES = {"random:{}:4:20": 0, "circuit:{}": 700, "random:{}:6:30": 900, "winding:{}:12": 1100, "tour:{}:6:24": 1200}
_COURSES_TRIED = 4
_MOST_COURSES_TRIED = 30
_POSITIONS_PER_COURSE = 3
_MOVES_TO_SEE_THE_IDEA = 6
_MOST_TARGETS_OF_OWN = 14
_LARGEST_OWN_FILE = 20_000
_MOVES_OF_A_LINE = 200
_SLIPS_UP_ONE_IN = 8


class Puzzle(NamedTuple):
    racer: Racer
    """Driven up to the position."""
    losses: list[float]
    reasons: list[str]
    """By action, as the losses are."""
    line: Racer
    """The best way on."""
    total: float
    """The fewest moves in which the race can still be finished."""
    idea: Idea | None
    rating: int = 0
    own_key: str | None = None
    """If it is from one of the player's races."""


def position_to_retry(context: JobContext, racer: Racer, step: int) -> Puzzle:
    return _puzzle(racer.copy("You", step), context.oracle)


def line_after(context: JobContext, racer: Racer, action: int) -> Racer:
    """What a move leads to: the best line that can follow it, as far as any crash."""
    moved = racer.copy()
    moved.move(action)
    line = best_way_on(context.oracle, moved, _MOVES_OF_A_LINE)
    crashes = [step for step in line.crashes() if step >= racer.moves]
    return line.copy(moves=crashes[0] + 1) if crashes else line


class _Candidate(NamedTuple):
    racer: Racer
    oracle: Oracle
    rating: int


def next_puzzle(
    _: JobContext, seed: int, rating: int, own_races: list[Path], seen: list[str], secret: Collection[str] = ()
) -> Puzzle:
    """Find one of the player's own mistakes if there is a new one, and otherwise a puzzle with the seed's idea.

    Args:
        seed: The number of the puzzle.
        rating: The player's. Of the positions that are drawn, the nearest to it is taken.
        own_races: The files to look through for a mistake.
        seen: The keys of the mistakes that have been set already.
        secret: The keys of the courses whose best line must not be shown.

    Returns:
        The puzzle.
    """
    for path in own_races:
        with contextlib.suppress(RacetrackError, OSError):
            for puzzle in _from_own_race(path, secret):
                if puzzle.own_key not in seen:
                    return puzzle

    stream = RandomStream(seed)
    shapes = [shape for shape, lowest_rating in _SHAPES.items() if lowest_rating <= rating]
    candidates: list[_Candidate] = []
    courses_tried = 0
    while courses_tried < _COURSES_TRIED or not candidates:
        shape = shapes[stream.below(len(shapes))]
        course = load_course(shape.format(stream.below(10**6)))
        idea = idea_for(seed) if courses_tried < _MOST_COURSES_TRIED else None
        candidates += _candidates_on(course, idea, stream)
        courses_tried += 1
    nearest = min(candidates, key=lambda candidate: abs(candidate.rating - rating))
    return _puzzle(nearest.racer, nearest.oracle)._replace(rating=nearest.rating)


def obvious_action(course: Course, state: State) -> int:
    """The move that gets farthest at once."""

    def rank(action: int) -> tuple[bool, int, float]:
        after = course.move(state, action)
        crashes = course.travel(state, action).crashes
        way_to_go = kind_of(course).policies.way_to_go(course, after)
        return crashes, -after.visited, way_to_go

    return min(range(3**course.dimension), key=rank)


def is_a_puzzle(course: Course, oracle: Oracle, state: State) -> bool:
    """Whether a car at speed has exactly one best move, which does not crash.

    Actions that the rules clip to the same velocity are one move.
    """
    best = oracle.optimal_actions(state)
    velocities = {course.steered(state.velocity, decode_action(action, course.dimension)) for action in best}
    is_moving = max(map(abs, state.velocity)) > 1
    return is_moving and len(velocities) == 1 and not course.travel(state, best[0]).crashes


def difficulty(course: Course, oracle: Oracle, state: State) -> int:
    """A rating by rule of thumb: harder with more to look ahead, more speed, and a runner-up that loses little."""
    best = oracle.best_action(state)
    obvious = obvious_action(course, state)
    lowest_cost, runner_up_cost = sorted(oracle.action_costs(state).tolist())[:2]
    fooled_lookaheads = sum(greedy_policy(course, ahead)(state) != best for ahead in (1, 2, 3))
    surprise = math.dist(decode_action(best, course.dimension), decode_action(obvious, course.dimension))
    speed = min(8, max(map(abs, state.velocity)))

    rating = 400 + 250 * fooled_lookaheads + 40 * speed + 40 * surprise
    if runner_up_cost - lowest_cost <= 1:
        rating += 120
    return round(rating)


def _candidates_on(course: Course, idea: Idea | None, stream: RandomStream) -> list[_Candidate]:
    """The first few puzzles along one drive that have this idea, or any if it is None."""
    oracle = course.oracle()
    candidates = []
    for racer in _along_a_drive(course, oracle, stream):
        if is_a_puzzle(course, oracle, racer.state) and (idea is None or _has_the_idea(racer, oracle, idea)):
            candidates.append(_Candidate(racer, oracle, difficulty(course, oracle, racer.state)))
            if len(candidates) == _POSITIONS_PER_COURSE:
                break
    return candidates


def _has_the_idea(racer: Racer, oracle: Oracle, idea: Idea) -> bool:
    """Only the nerve to speed up is worth testing where the move that gets farthest at once is also the best."""
    state = racer.state
    if idea != Idea.PUSH and obvious_action(racer.course, state) in oracle.optimal_actions(state):
        return False
    line = best_way_on(oracle, racer, _MOVES_TO_SEE_THE_IDEA)
    return idea_of(state.velocity, moves_ahead(line, racer.moves)) == idea


def _along_a_drive(course: Course, oracle: Oracle, stream: RandomStream) -> Iterator[Racer]:
    """About half the positions of a drive that slips up now and then, so that not all are on the one best line."""
    racer = Racer(course, "You")
    while not racer.is_over:
        if stream.below(2):
            yield racer.copy()
        costs = oracle.action_costs(racer.state).tolist()
        allowed = min(costs)
        if stream.below(_SLIPS_UP_ONE_IN) == 0:
            allowed += 1
        racer.move(stream.choice([action for action, cost in enumerate(costs) if cost <= allowed]))


def _from_own_race(path: Path, secret: Collection[str]) -> Iterator[Puzzle]:
    """The puzzles that the player got wrong in a saved race, if it is quick to solve."""
    if path.stat().st_size > _LARGEST_OWN_FILE:
        return
    replay = load_replay(path)
    course = replay.course
    if why_not_playable(course) or course.has_chance or course.n_targets > _MOST_TARGETS_OF_OWN:
        return
    racer = replay.racers[0]
    if RIVAL in racer.tags or racer.turn is not None or course_key(course) in secret:
        return
    oracle = course.oracle()
    for step, action in enumerate(racer.actions):
        state = racer.states[step]
        if is_a_puzzle(course, oracle, state) and action not in oracle.optimal_actions(state):
            checksum = zlib.crc32(f"{course_key(course)}{state}".encode())
            puzzle = _puzzle(racer.copy("You", step), oracle)
            yield puzzle._replace(rating=difficulty(course, oracle, state), own_key=f"{checksum:08x}")


def _puzzle(racer: Racer, oracle: Oracle) -> Puzzle:
    """Under Gardner's rule, a move is judged against those that were free."""
    state = racer.state
    step = racer.moves
    blocked = racer.blocked.get(step, frozenset())
    line = best_way_on(oracle, racer, _MOVES_OF_A_LINE, racer.free_actions(step))
    best = best_free_actions(oracle, state, blocked)
    costs = free_costs(oracle, state, blocked)
    losses = [loss(cost, min(costs)) for cost in costs]
    reasons = [reason_for(oracle, line, step, action, best) if lost else "" for action, lost in enumerate(losses)]
    idea = idea_of(state.velocity, moves_ahead(line, step))
    return Puzzle(racer, losses, reasons, line, step + min(costs), idea)
