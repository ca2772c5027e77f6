"""Baseline policies on the way to a goal."""

import functools
import math

from racetrack_env.kinds.kind import Ratings, StatePolicy
from racetrack_env.randomness.stream import RandomStream
from solvers import Configuration, GoalCourse, Oracle, State, branching_cost, branching_trajectory

_MOST_AXES_KEPT = 10_000


def stop_and_go(course: GoalCourse) -> StatePolicy:
    """Comes to rest where the shortest run-up to the goal begins, and then takes it."""
    return greedy(course, lookahead=0)


def way_to_go(course: GoalCourse, state: State) -> float:
    return math.dist(state.position, course.goal.position)


def greedy(course: GoalCourse, lookahead: int) -> StatePolicy:
    """Heads for the same place of rest, but drives straight to the goal once that is within `lookahead` moves."""
    goal = course.goal
    # Driven backward, the run-up is a braking: on each axis, the speeds from 1 to the goal's.
    run_up = [speed * (abs(speed) + 1) // 2 for speed in goal.velocity]
    resting_place = [place - length for place, length in zip(goal.position, run_up, strict=True)]
    at_rest = Configuration(resting_place, (0,) * course.dimension)
    on_the_run_up = set(branching_trajectory(at_rest, goal))

    def drive(state: State) -> int:
        car = Configuration(state.position, state.velocity)
        straight = branching_trajectory(car, goal)
        if straight.length <= lookahead or car in on_the_run_up:
            return straight.action(0)
        return branching_trajectory(car, at_rest).action(0)

    return drive


def short_sighted_ratings(course: GoalCourse) -> Ratings:
    """Counts the moves that the slowest axis needs by itself, and forgets that all the axes must arrive together."""
    goal = course.goal

    def rating(after: State) -> int:
        offsets = (there - here for here, there in zip(after.position, goal.position, strict=True))
        return max(map(_moves_on_one_axis, offsets, after.velocity, goal.velocity))

    return lambda state: [rating(course.move(state, action)) for action in range(3**course.dimension)]


@functools.lru_cache(_MOST_AXES_KEPT)
def _moves_on_one_axis(offset: int, speed: int, final_speed: int) -> int:
    return branching_cost(Configuration([0], [speed]), Configuration([offset], [final_speed]))


def whole_optimal_run(oracle: Oracle, start: State, stream: RandomStream) -> None:
    """Give no whole run: each move is in closed form, so there is nothing to save."""
