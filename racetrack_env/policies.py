"""Reference policies. They read the environment's exact state, and ignore the observation they are given."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import VectorEnv

from racetrack_env import drivers
from racetrack_env.envs.actions import action_in_space
from racetrack_env.envs.lanes import TERMINATED, Lanes
from racetrack_env.random_courses import RandomStream
from solvers import ArgumentError, Course
from solvers.arguments import brief, whole_number_in


def lanes_of(env: Any) -> Lanes:
    lanes = getattr(getattr(env, "unwrapped", None), "lanes", None)
    if not isinstance(lanes, Lanes):
        raise ArgumentError(f"expected a racetrack environment, or a native vector of them, not {brief(env)}")
    return lanes


class _StatePolicy(ABC):
    """`policy(observation)` gives an action, or for a vector environment one for each sub-environment."""

    def __init__(self, env: Any) -> None:
        self._lanes = lanes_of(env)
        self._batched = isinstance(env.unwrapped, VectorEnv)
        self._drivers: dict[int, tuple[Course, drivers.Driver]] = {}

    @abstractmethod
    def _driver(self, course: Course) -> drivers.Driver: ...

    def __call__(self, observation: object = None) -> Any:
        if not self._lanes.records["episode"][0]:
            raise ResetNeeded("call reset() before asking a policy for an action")
        actions = [self._action(lane) for lane in range(self._lanes.count)]
        return np.array(actions) if self._batched else actions[0]

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_drivers": {}}

    def _action(self, lane: int) -> Any:
        lanes, course = self._lanes, self._lanes.course(lane)
        if lane not in self._drivers or self._drivers[lane][0] is not course:
            neighbour = self._drivers.get(lane - 1)
            self._drivers[lane] = neighbour if neighbour and neighbour[0] is course else (course, self._driver(course))
        coast = 3**lanes.dimension // 2
        number = coast if lanes.flags[TERMINATED, lane] else self._drivers[lane][1](lanes.state(lane))
        return action_in_space(number, lanes.action_space, lanes.dimension)


class OptimalPolicy(_StatePolicy):
    """A proven best move from whatever state the environment is in. With a seed, ties are broken at random."""

    def __init__(self, env: Any, seed: int | None = None) -> None:
        super().__init__(env)
        self._stream = None if seed is None else RandomStream(seed)

    def _driver(self, course: Course) -> drivers.Driver:
        return drivers.optimal_driver(course.oracle(), self._stream)


class GreedyPolicy(_StatePolicy):
    """Optimal for the next `lookahead` cities, as if the course ended there."""

    def __init__(self, env: Any, lookahead: int = 2) -> None:
        super().__init__(env)
        self._lookahead = whole_number_in(lookahead, "lookahead", 1)

    def _driver(self, course: Course) -> drivers.Driver:
        return drivers.greedy_driver(course, self._lookahead)


class StopAndGoPolicy(_StatePolicy):
    """Comes to rest on every city."""

    def _driver(self, course: Course) -> drivers.Driver:
        return drivers.stop_and_go_driver(course)
