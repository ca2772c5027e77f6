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
_MOST_APPROACHES_KEPT = 50_000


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
    ratings: list[float] = []
    for action in range(3**course.dimension):
        after = course.move(state, action)
        excess_speed = sum(max(0, abs(speed) - _SPEED_LIMIT) for speed in after.velocity)
        if max(map(abs, state.velocity)) > _SPEED_LIMIT:  # someone else drove it here
            ratings.append(excess_speed)
        elif excess_speed:
            ratings.append(math.inf)
        elif not targets:
            ratings.append(_moves_to_stop(_offset(after.position, last_city), after.velocity))
        elif after.visited != state.visited:
            ratings.append(0)
        else:
            ratings.append(min(_moves_to_land(_offset(after.position, city), after.velocity) for city in targets))
    return ratings


def _offset(here: Point, there: Point) -> Point:
    return tuple(map(operator.sub, there, here))


@functools.lru_cache(_MOST_APPROACHES_KEPT)
def _moves_to_stop(offset: Point, velocity: Point) -> int:
    zeros = (0,) * len(offset)
    return branching_cost(Configuration(zeros, velocity), Configuration(offset, zeros))


@functools.lru_cache(_MOST_APPROACHES_KEPT)
def _moves_to_land(offset: Point, velocity: Point) -> int:
    """The fewest moves within the speed limit whose last one ends at this offset, at any speed."""

    def can_land_after(moves: int) -> bool:
        axes = zip(offset, velocity, strict=True)
        return all(-_farthest(-speed, moves) <= distance <= _farthest(speed, moves) for distance, speed in axes)

    flat_out = max(1, max(map(abs, offset)) // _SPEED_LIMIT)
    return next(filter(can_land_after, itertools.count(flat_out)))


def _farthest(speed: int, moves: int) -> int:
    """How far a car gets along an axis if it speeds up to the limit, and then holds that."""
    speeding_up = min(moves, _SPEED_LIMIT - speed)
    while_speeding_up = speeding_up * speed + speeding_up * (speeding_up + 1) // 2
    return while_speeding_up + (moves - speeding_up) * _SPEED_LIMIT


def whole_optimal_run(oracle: Oracle, start: State, stream: RandomStream) -> Sequence[int]:
    from solvers.multipoint.oracle import CityOracle

    assert isinstance(oracle, CityOracle)
    return oracle.random_optimal_run(start, stream.next())
