"""Baseline policies on a tour. All go to the nearest city each time."""

import math
from collections.abc import Callable

from racetrack_env.kinds.cities import policies
from racetrack_env.kinds.kind import Ratings, StatePolicy
from racetrack_env.randomness.stream import RandomStream
from solvers import CityCourse, Oracle, State, TourCourse

_MOST_PLANS = 1000


def stop_and_go(course: TourCourse) -> StatePolicy:
    return _by_nearest_cities(course, 1, policies.stop_and_go)


def way_to_go(course: TourCourse, state: State) -> float:
    targets = [course.cities[index] for index in course.unvisited(state)] or [course.cities[-1]]
    return min(math.dist(state.position, city) for city in targets)


def greedy(course: TourCourse, lookahead: int) -> StatePolicy:
    """Drives as if the course ended after the next `lookahead` nearest cities."""
    return _by_nearest_cities(course, lookahead, lambda ahead: policies.greedy(ahead, lookahead))


def short_sighted_ratings(course: TourCourse) -> Ratings:
    """Rushes at whichever city it can reach soonest, with no thought of the others."""

    def ratings(state: State) -> list[float]:
        left = [course.cities[index] for index in course.unvisited(state)]
        return policies.rush_ratings(course, state, left, course.cities[-1])

    return ratings


def whole_optimal_run(oracle: Oracle, start: State, stream: RandomStream) -> None:
    """Give no whole run: orders can tie as moves do, so a run is drawn move by move."""
    return


def _by_nearest_cities(course: TourCourse, count: int, make: Callable[[CityCourse], StatePolicy]) -> StatePolicy:
    """Follows the policy that `make` gives for the next `count` cities, each the nearest to the one before.

    It chooses them anew only after a visit. A car that always aimed at the nearest city could circle for ever.
    """
    plans: dict[int, StatePolicy] = {}

    def drive(state: State) -> int:
        visited = course.visited_mask(state)
        if visited not in plans:
            if len(plans) >= _MOST_PLANS:
                plans.clear()
            ahead = [state.position]
            left = {course.cities[index] for index in course.unvisited(state)}
            while len(ahead) <= count and left:
                _, nearest = min((math.dist(ahead[-1], city), city) for city in left)
                ahead.append(nearest)
                left.remove(nearest)
            plans[visited] = make(CityCourse([*ahead, course.cities[-1]][: count + 1]))
        return plans[visited](State(state.position, state.velocity, 1))

    return drive
