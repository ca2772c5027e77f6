"""Baseline policies among cities."""

import functools
import itertools
import math
import operator
from collections.abc import Sequence

from racetrack_env.kinds.kind import Ratings, StatePolicy
from racetrack_env.randomness.stream import RandomStream
from solvers import (
    CityCourse,
    Configuration,
    Course,
    Oracle,
    State,
    branching_cost,
    branching_trajectory,
    encode_action,
)
from solvers.arguments import Point

_SPEED_LIMIT = 5  # of the short-sighted driver, on each axis
_MOST_APPROACHES_KEPT = 10_000


def stop_and_go(course: CityCourse) -> StatePolicy:
    """Comes to rest on each city in turn, as soon as it can."""
    cities = course.cities
    at_rest = (0,) * course.dimension

    def drive(state: State) -> int:
        just_landed = state.visited > 0 and state.position == cities[state.visited - 1]
        if just_landed and max(map(abs, state.velocity)) == 1:
            return encode_action(-speed for speed in state.velocity)
        target = Configuration(cities[min(state.visited, len(cities) - 1)], at_rest)
        return branching_trajectory(Configuration(state.position, state.velocity), target).action(0)

    return drive


def way_to_go(course: CityCourse, state: State) -> float:
    return math.dist(state.position, course.cities[min(state.visited, course.n_cities - 1)])


def greedy(course: CityCourse, lookahead: int) -> StatePolicy:
    """Drives as if the course ended `lookahead` cities ahead."""
    cities = course.cities
    oracles: dict[int, Oracle] = {}  # only one: that of the cities from `first` on

    def drive(state: State) -> int:
        first = min(state.visited, len(cities) - 1)
        if first not in oracles:
            oracles.clear()
            oracles[first] = CityCourse(cities[first : first + lookahead]).oracle()
        return oracles[first].best_action(state._replace(visited=state.visited - first))

    return drive


def short_sighted_ratings(course: CityCourse) -> Ratings:
    """Rushes at the next city with no thought of the one after, and so overshoots wherever the course turns."""
    *on_the_way, last_city = course.cities

    def ratings(state: State) -> list[float]:
        next_city = on_the_way[state.visited : state.visited + 1]
        return rush_ratings(course, state, next_city, last_city)

    return ratings


def rush_ratings(course: Course, state: State, targets: Sequence[Point], last_city: Point) -> list[float]:
    """For each action, the moves still needed to land on any of `targets`; with none left, to stop on the last city."""
    following = [course.move(state, action) for action in range(3**course.dimension)]
    if _is_too_fast(state):  # someone else drove it here, so it only brakes
        return [sum(map(abs, after.velocity)) for after in following]
    ratings: list[float] = []
    for after in following:
        if _is_too_fast(after):
            ratings.append(math.inf)
        elif not targets:
            ratings.append(_moves_to_stop(_offset(after.position, last_city), after.velocity))
        elif after.visited != state.visited:
            ratings.append(0)
        else:
            ratings.append(min(_moves_to_land(_offset(after.position, city), after.velocity) for city in targets))
    return ratings


def _is_too_fast(state: State) -> bool:
    return max(map(abs, state.velocity)) > _SPEED_LIMIT


def _offset(here: Point, there: Point) -> Point:
    return tuple(map(operator.sub, there, here))


@functools.lru_cache(_MOST_APPROACHES_KEPT)
def _moves_to_stop(offset: Point, velocity: Point) -> int:
    zeros = (0,) * len(offset)
    return branching_cost(Configuration(zeros, velocity), Configuration(offset, zeros))


@functools.lru_cache(_MOST_APPROACHES_KEPT)
def _moves_to_land(offset: Point, velocity: Point) -> int:
    """The fewest moves within the speed limit whose last one ends at this offset, at any speed."""
    flat_out = max(1, max(map(abs, offset)) // _SPEED_LIMIT)
    on_each_axis = map(_landing_times, offset, velocity, itertools.repeat(flat_out))
    return min(frozenset.intersection(*on_each_axis))


@functools.lru_cache(_MOST_APPROACHES_KEPT)
def _landing_times(distance: int, speed: int, flat_out: int) -> frozenset[int]:
    """The numbers of moves that can cover just this distance on one axis, from `flat_out` to enough to turn round."""
    times = range(flat_out, flat_out + 2 * _SPEED_LIMIT + 1)
    return frozenset(moves for moves in times if -_farthest(-speed, moves) <= distance <= _farthest(speed, moves))


def _farthest(speed: int, moves: int) -> int:
    """How far a car gets along an axis if it speeds up to the limit, and then holds that."""
    speeding_up = min(moves, _SPEED_LIMIT - speed)
    while_speeding_up = speeding_up * speed + speeding_up * (speeding_up + 1) // 2
    return while_speeding_up + (moves - speeding_up) * _SPEED_LIMIT


def whole_optimal_run(oracle: Oracle, start: State, stream: RandomStream) -> Sequence[int]:
    from solvers.multipoint.oracle import CityOracle

    assert isinstance(oracle, CityOracle)
    return oracle.random_optimal_run(start, stream.next())
