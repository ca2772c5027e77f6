"""Baseline policies on circuits."""

import functools

from racetrack_env.kinds.kind import StatePolicy
from racetrack_env.randomness.stream import RandomStream
from solvers import Circuit, Oracle, State, encode_action
from solvers.circuits.crawling import crawling_action, remaining_road


def stop_and_go(course: Circuit) -> StatePolicy:
    return functools.partial(crawling_action, course)


def way_to_go(course: Circuit, state: State) -> float:
    return remaining_road(course, state)[1]


def greedy(course: Circuit, lookahead: int) -> StatePolicy:
    """Gets as far as it can in `lookahead` moves, while it can still brake before any wall."""

    def braked(state: State) -> State | None:
        while any(state.velocity) and not course.is_finished(state):
            action = encode_action(max(-1, min(1, -speed)) for speed in state.velocity)
            if course.travel(state, action).crashes:
                return None
            state = course.move(state, action)
        return state

    @functools.lru_cache(maxsize=100_000)
    def prospect(state: State, moves: int) -> tuple[tuple[int, ...], int]:
        """The least road left after braking, and the action that leads there."""
        options: list[tuple[tuple[int, ...], int]] = []
        for action in range(9):
            after = course.move(state, action)
            if course.travel(state, action).crashes or (stopped := braked(after)) is None:
                continue
            finishes = course.is_finished(after)
            road_now = (0, -moves) if finishes else remaining_road(course, stopped)
            road_later = road_now if finishes or moves == 1 else prospect(after, moves - 1)[0][:2]
            # Ties go to the move that gains ground soonest, or the car could put off leaving for ever.
            options.append(((*road_later, *road_now), action))
        return min(options) if options else ((course.n_targets + 1, 0), crawling_action(course, state))

    return lambda state: prospect(state, lookahead)[1]


def whole_optimal_run(oracle: Oracle, start: State, stream: RandomStream) -> None:
    """Luck decides how a run goes on, and each move is only a look-up."""
