"""Batches without an environment around them, for the parts of the project that drive many races themselves."""

import inspect
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from racetrack_env.envs.batch import RESET, RESET_TO_GIVEN_COURSE, RaceBatch
from solvers import ArgumentError, Circuit, CityCourse, Course, CourseError, State
from solvers.arguments import brief, one_of

CITY_ENV, CIRCUIT_ENV = "Racetrack-v0", "RacetrackCircuit-v0"


def make_batch(env_id: str, count: int, arguments: dict[str, Any]) -> RaceBatch:
    from racetrack_env.kinds.circuits.batch import CircuitBatch
    from racetrack_env.kinds.cities.batch import CityBatch

    kind = CityBatch if one_of(env_id, "the environment", (CITY_ENV, CIRCUIT_ENV)) == CITY_ENV else CircuitBatch
    known = list(inspect.signature(kind).parameters)[1:]
    if unknown := [name for name in arguments if name not in known]:
        raise ArgumentError(f"{env_id} has no argument {brief(unknown[0])}; it takes {', '.join(known)}")
    return kind(count, **arguments)


def environment_for(courses: Sequence[Course]) -> tuple[str, dict[str, Any]]:
    """The id and the arguments of an environment that can hold each of these courses."""
    if all(isinstance(course, Circuit) for course in courses):
        return CIRCUIT_ENV, {"track": list(dict.fromkeys(courses))}
    counts = [course.n_cities for course in courses if isinstance(course, CityCourse)]
    if len(counts) < len(courses) or len({course.dimension for course in courses}) > 1:
        raise CourseError("the courses must all be circuits, or all be cities in the same dimension")
    return CITY_ENV, {"dimension": courses[0].dimension, "n_cities": max(2, *counts)}


def start_on(races: RaceBatch, courses: Sequence[Course], starts: Sequence[State] = ()) -> NDArray[Any]:
    """Reset race i to course i, and return the observations. Without `starts`, start cells are drawn."""
    for race, course in enumerate(courses):
        options: dict[str, Any] = {"cities": course}
        if isinstance(course, Circuit):
            track = races.fixed_courses.index(course)
            if starts and starts[race] not in races.starts(track):
                raise CourseError(f"no episode of this environment begins at {starts[race].position}")
            options = {"track": track, "start": races.starts(track).index(starts[race]) if starts else None}
        races.give_course(np.arange(races.count) == race, options)
    return races.advance(np.full(races.count, RESET_TO_GIVEN_COURSE, np.int64))


def start_from_seeds(races: RaceBatch, seeds: Sequence[int]) -> NDArray[Any]:
    """Reset race i as `reset(seed=seeds[i])` would, and return the observations."""
    for race, seed in enumerate(seeds):
        races.seed(race, seed)
    return races.advance(np.full(races.count, RESET, np.int64))
