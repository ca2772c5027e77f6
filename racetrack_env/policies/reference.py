"""Reference policies. They read the environment's exact state, and ignore the observation they are given."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import VectorEnv

from racetrack_env.envs.actions import action_in_space
from racetrack_env.envs.batch import TERMINATED, RaceBatch
from racetrack_env.kinds.kind import StatePolicy
from racetrack_env.policies import built_in
from racetrack_env.randomness.stream import RandomStream
from solvers import ArgumentError, Course, encode_action
from solvers.arguments import brief, whole_number_in


def batch_of(env: Any) -> RaceBatch:
    unwrapped = getattr(env, "unwrapped", None)
    races = getattr(unwrapped, "races", None)
    if not isinstance(races, RaceBatch):
        given = brief(env) if unwrapped is None else f"a {type(unwrapped).__name__}"
        raise ArgumentError(
            f"expected a racetrack environment of cities, tours or circuits, or a native vector of them, not {given}"
        )
    return races


class PoliciesByCourse:
    """A policy for each race's course. Races on the same course share one, and so share its oracle."""

    def __init__(self, races: RaceBatch, make_policy: Callable[[Course], StatePolicy]) -> None:
        self._races = races
        self._make_policy = make_policy
        self._by_course: dict[int, tuple[Course, StatePolicy]] = {}

    def action(self, race: int) -> int:
        """A race that is over gets no acceleration."""
        races = self._races
        if races.flags[TERMINATED, race]:
            return encode_action((0,) * races.dimension)

        course = races.course(race)
        if id(course) not in self._by_course:
            self._forget_past_courses()
            # The course is kept with its policy, so that no other can take its id.
            self._by_course[id(course)] = (course, self._make_policy(course))
        _, policy = self._by_course[id(course)]
        return policy(races.state(race))

    def _forget_past_courses(self) -> None:
        """Only now and then, since it looks at every race."""
        races = self._races
        if len(self._by_course) <= 2 * (races.count + len(races.fixed_courses)):
            return
        in_use = {id(races.course(race)) for race in range(races.count)}
        in_use |= {id(course) for course in races.fixed_courses}
        self._by_course = {key: entry for key, entry in self._by_course.items() if key in in_use}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_by_course": {}}


class ReferencePolicy(ABC):
    """A policy that reads an environment's exact state.

    Args:
        env: A racetrack environment, or a native vector of them.
    """

    def __init__(self, env: Any) -> None:
        self._races = batch_of(env)
        self._batched = isinstance(env.unwrapped, VectorEnv)
        self._policies = PoliciesByCourse(self._races, self._policy_for)

    @abstractmethod
    def _policy_for(self, course: Course) -> StatePolicy: ...

    def __call__(self, observation: object = None) -> Any:
        """Choose the next move.

        Args:
            observation: It is ignored, and may be left out.

        Returns:
            An action in the environment's space, or for a vector environment one for each sub-environment.
        """
        if not self._races.records["episode"][0]:
            raise ResetNeeded("call reset() before asking a policy for an action")
        races = self._races
        numbers = map(self._policies.action, range(races.count))
        actions = [action_in_space(number, races.action_space, races.dimension) for number in numbers]
        return np.array(actions) if self._batched else actions[0]


class OptimalPolicy(ReferencePolicy):
    """Makes a proven best move, from whatever state the environment is in.

    Args:
        env: A racetrack environment, or a native vector of them.
        seed: With one, ties between best moves are broken at random.
    """

    def __init__(self, env: Any, seed: int | None = None) -> None:
        super().__init__(env)
        self._stream = None if seed is None else RandomStream(seed)

    def _policy_for(self, course: Course) -> StatePolicy:
        return built_in.optimal_policy(course.oracle(), self._stream)


class GreedyPolicy(ReferencePolicy):
    """Drives fast, but looks only a short way ahead.

    Args:
        env: A racetrack environment, or a native vector of them.
        lookahead: It drives as if the course ended this many cities ahead. On a circuit, this counts moves.
    """

    def __init__(self, env: Any, lookahead: int = 2) -> None:
        super().__init__(env)
        self._lookahead = whole_number_in(lookahead, "lookahead", 1)

    def _policy_for(self, course: Course) -> StatePolicy:
        return built_in.greedy_policy(course, self._lookahead)


class StopAndGoPolicy(ReferencePolicy):
    """Comes to rest on every city. On a circuit, keeps to walking pace.

    Args:
        env: A racetrack environment, or a native vector of them.
    """

    def _policy_for(self, course: Course) -> StatePolicy:
        return built_in.stop_and_go_policy(course)
