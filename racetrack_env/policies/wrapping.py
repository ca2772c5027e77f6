"""A user's Gymnasium wrappers, between a batch of races and a policy. They change what it sees, and nothing else."""

from collections.abc import Callable, Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from racetrack_env.envs.actions import action_in_space
from racetrack_env.envs.batch import SUCCEEDED, RaceBatch
from racetrack_env.policies.faults import PolicyFault, guarded
from solvers import Course, State

Wrapper = Callable[[Any], Any]


class _Feed(gym.Env[Any, Any]):
    """To its wrappers, a single environment. It only passes on what one race of the batch has already done."""

    def __init__(self, races: RaceBatch, race: int) -> None:
        self._races, self._race = races, race
        self.observation_space, self.action_space = races.observation_space, races.action_space
        self.observation: Any = None
        self.expected: Any = None

    @property
    def course(self) -> Course:
        return self._races.course(self._race)

    @property
    def state(self) -> State:
        return self._races.state(self._race)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        return self.observation, self._info()

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if self.expected is None or not np.array_equal(action, self.expected):
            raise ValueError("a wrapper may change observations, but not change or repeat actions")
        self.expected, (terminated, truncated, _) = None, self._races.flags[:, self._race].tolist()
        return self.observation, self._races.rewards.item(self._race), terminated, truncated, self._info()

    def _info(self) -> dict[str, Any]:
        state = self.state
        return {
            "position": np.array(state.position),
            "velocity": np.array(state.velocity),
            self._races.progress_key: state.visited,
            "is_success": self._races.flags.item(SUCCEEDED, self._race),
        }


class WrappedRaces:
    """Each race has wrappers of its own, made anew for each episode."""

    def __init__(self, races: RaceBatch, wrappers: Sequence[Wrapper]) -> None:
        self._races, self._feeds = races, [_Feed(races, race) for race in range(races.count)]
        self._envs: list[Any] = list(self._feeds)
        for wrapper in wrappers:
            self._envs = [guarded(wrapper, env) for env in self._envs]
            if not isinstance(self._envs[0], gym.Env) or self._envs[0].action_space != races.action_space:
                raise PolicyFault("has a wrapper that does not return an environment with the same actions")
        self.observation_space: gym.Space[Any] = self._envs[0].observation_space
        self._seen: list[Any] = [None] * races.count

    def observe(self, observations: NDArray[Any], active: list[int], last_actions: dict[int, int]) -> list[Any]:
        """A race that is over keeps its last observation."""
        for race in active:
            feed, env = self._feeds[race], self._envs[race]
            feed.observation = observations[race]
            if race in last_actions:
                feed.expected = action_in_space(last_actions[race], feed.action_space, self._races.dimension)
                self._seen[race] = guarded(env.step, feed.expected)[0]
            else:
                self._seen[race] = guarded(env.reset)[0]
        return self._seen

    def action_masks(self) -> NDArray[np.bool_] | None:
        if not self._envs[0].has_wrapper_attr("action_masks"):
            return None
        return np.array([guarded(env.get_wrapper_attr("action_masks")) for env in self._envs])
