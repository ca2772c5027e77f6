"""Baseline policies on circuits."""

import functools
import math
from typing import NamedTuple

from racetrack_env.kinds.kind import Ratings, StatePolicy
from racetrack_env.randomness.stream import RandomStream
from solvers import Circuit, Oracle, State, encode_action
from solvers.circuits.crawling import crawling_action, remaining_road

RoadLeft = tuple[int, int]
"""The targets that are left, and then the way to the next. Less is better."""

_SPEED_LIMIT = 3  # of the short-sighted driver, on each axis
_RATING_PER_TARGET = 10**9  # more than the steps to any target


class _Prospect(NamedTuple):
    """Where an action leads. The least of several is the best."""

    road_later: RoadLeft
    """At best, after all the moves that are looked at and then braking."""
    road_now: RoadLeft
    """After this move and braking. It breaks ties, or the car could put off leaving for ever."""
    action: int


def stop_and_go(course: Circuit) -> StatePolicy:
    return functools.partial(crawling_action, course)


def way_to_go(course: Circuit, state: State) -> float:
    _, steps_to_target = remaining_road(course, state)
    return steps_to_target


class _Braking:
    """Where braking leaves a car, and how much road is left from there.

    A car that cannot walk brakes only to the speed of its slow way, and measures the road by that.
    """

    def __init__(self, course: Circuit) -> None:
        self._course = course
        self.slow_way = None if course.rules.can_walk else course.slow_way()
        self._safe_speed = self.slow_way.top_speed if self.slow_way else 0

    def braked(self, state: State) -> State | None:
        """Where braking to the safe speed leaves the car. None if it crashes, or cannot go on from there."""
        while max(map(abs, state.velocity)) > self._safe_speed and not self._course.is_finished(state):
            after = _after_clean_move(self._course, state, encode_action(map(self._change, state.velocity)))
            if after is None:
                return None
            state = after
        return state if self.slow_way is None or self.slow_way.leads_on_from(state) else None

    def road_left(self, state: State) -> RoadLeft:
        if self.slow_way is None or self._course.is_finished(state):
            return remaining_road(self._course, state)
        return 1, self.slow_way.moves_from(state)

    def gains_nothing(self, state: State, road_later: RoadLeft) -> bool:
        """Whether a car that cannot walk should take its slow way, and not a move that leaves so much road."""
        return bool(self.slow_way and self.slow_way.leads_on_from(state) and road_later >= self.road_left(state))

    def _change(self, speed: int) -> int:
        if abs(speed) <= self._safe_speed:
            return 0
        return -1 if speed > 0 else 1


def _after_clean_move(course: Circuit, state: State, action: int) -> State | None:
    """The state after a move, or None if it crashes."""
    after = course.move(state, action)
    may_have_crashed = not any(after.velocity)  # every crash leaves the car at rest
    return None if may_have_crashed and course.travel(state, action).crashes else after


def greedy(course: Circuit, lookahead: int) -> StatePolicy:
    """Gets as far as it can in `lookahead` moves, while it can still brake before any wall."""
    braking = _Braking(course)

    @functools.lru_cache(maxsize=100_000)
    def best_prospect(state: State, moves: int) -> _Prospect:
        prospects = []
        for action in range(9):
            after = _after_clean_move(course, state, action)
            if after is None:
                continue
            stopped = braking.braked(after)
            if stopped is None:
                continue
            finishes = course.is_finished(after)
            # A finish is the better the sooner it comes.
            road_now = (0, -moves) if finishes else braking.road_left(stopped)
            road_later = road_now if finishes or moves == 1 else best_prospect(after, moves - 1).road_later
            if braking.slow_way:  # it may go on by a crash, which this search never tries
                road_later = min(road_later, road_now)
            prospects.append(_Prospect(road_later, road_now, action))
        if not prospects:
            worse_than_any = (course.n_targets + 1, 0)
            return _Prospect(worse_than_any, worse_than_any, crawling_action(course, state))
        return min(prospects)

    def policy(state: State) -> int:
        best = best_prospect(state, lookahead)
        return crawling_action(course, state) if braking.gains_nothing(state, best.road_later) else best.action

    return policy


def short_sighted_ratings(course: Circuit) -> Ratings:
    """Rates a move by the road that would be left if the car braked straight after it."""
    braking = _Braking(course)

    def road_after(state: State, action: int) -> RoadLeft | None:
        """None for a move that is too fast, or that braking cannot save."""
        after = _after_clean_move(course, state, action)
        if after is None or max(map(abs, after.velocity)) > _SPEED_LIMIT:
            return None
        if course.is_finished(after):
            return 0, -1  # better than to finish while braking
        stopped = braking.braked(after)
        return None if stopped is None else braking.road_left(stopped)

    def ratings(state: State) -> list[float]:
        roads = [road_after(state, action) for action in range(9)]
        least_road = min(filter(None, roads), default=None)
        if least_road is None or braking.gains_nothing(state, least_road):
            way_out = crawling_action(course, state)
            return [0 if action == way_out else math.inf for action in range(9)]
        return list(map(_as_rating, roads))

    return ratings


def _as_rating(road: RoadLeft | None) -> float:
    if road is None:
        return math.inf
    targets, steps = road
    return targets * _RATING_PER_TARGET + steps


def whole_optimal_run(oracle: Oracle, start: State, stream: RandomStream) -> None:
    """Luck decides how a run goes on, and each move is only a look-up."""
