"""A user's Gymnasium wrappers, between a batch of races and a policy. They change what it sees, and nothing else."""

import copy
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import gymnasium as gym
import numpy as np
from gymnasium.wrappers import NormalizeObservation
from numpy.typing import NDArray

from racetrack_env.envs.actions import action_in_space
from racetrack_env.envs.batch import SUCCEEDED, TERMINATED, RaceBatch
from racetrack_env.envs.starting import start_from_seeds
from racetrack_env.policies.faults import PolicyFault, guarded
from solvers import Course, State
from solvers.array_types import Flags

_TRIAL_MOVES = 4
# Running statistics that have seen a training run hardly move in one episode.
_SLIGHT_DRIFT = 0.01


class Wrapper(NamedTuple):
    name: str
    wrap: Callable[[Any], Any]


class _Feed(gym.Env[Any, Any]):
    """To its wrappers, a single environment. It only passes on what one race of the batch has already done."""

    def __init__(self, races: RaceBatch, race: int) -> None:
        self._races = races
        self._race = race
        self.observation_space = races.observation_space
        self.action_space = races.action_space
        self.observation: Any = None
        self.last_action = 0
        self.is_step_due = False
        if races.count == 1:
            self.races = races  # as our own wrappers look for it

    @property
    def course(self) -> Course:
        return self._races.course(self._race)

    @property
    def state(self) -> State:
        return self._races.state(self._race)

    @property
    def time_limit(self) -> int:
        return int(self._races.records["move_limit"][self._race])

    @property
    def action(self) -> Any:
        return action_in_space(self.last_action, self.action_space, self._races.dimension)

    @property
    def reward(self) -> float:
        return self._races.rewards.item(self._race)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        return self.observation, self._info()

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if not self.is_step_due or not np.array_equal(action, self.action):
            raise ValueError("a wrapper may change observations, but not change or repeat actions")
        self.is_step_due = False
        terminated, truncated, _ = self._races.flags[:, self._race].tolist()
        return self.observation, self.reward, terminated, truncated, self._info()

    def _info(self) -> dict[str, Any]:
        state = self.state
        return {
            "position": np.array(state.position),
            "velocity": np.array(state.velocity),
            self._races.progress_key: state.visited,
            "is_success": self._races.flags.item(SUCCEEDED, self._race),
        }


class WrappedRaces:
    """Each race of a batch has wrappers of its own."""

    def __init__(self, races: RaceBatch, wrappers: Sequence[Wrapper]) -> None:
        self.races = races
        self._names = ", ".join(wrapper.name for wrapper in wrappers)
        self._feeds = [_Feed(races, race) for race in range(races.count)]
        self._envs: list[Any] = list(self._feeds)
        for wrapper in wrappers:
            self._envs = [_wrapped_in(wrapper, env) for env in self._envs]
        self.observation_space: gym.Space[Any] = self._envs[0].observation_space
        self.has_masks = bool(self._envs[0].has_wrapper_attr("action_masks"))
        self.changed_a_reward = False
        self._seen: list[Any] = [None] * races.count

    def observe(self, observations: NDArray[Any], active: list[int], last_actions: dict[int, int]) -> list[Any]:
        """A race with no last action is just beginning. One that is over keeps its last observation."""
        for race in active:
            feed = self._feeds[race]
            feed.observation = self.races.as_observed(observations[race])
            if race in last_actions:
                feed.last_action = last_actions[race]
                feed.is_step_due = True
                self._seen[race], reward, *_ = self._call(self._envs[race].step, feed.action)
                self.changed_a_reward |= bool(reward != feed.reward)
            else:
                self._seen[race], _ = self._call(self._envs[race].reset)
        return self._seen

    def action_masks(self) -> Flags:
        return np.array([self._call(env.get_wrapper_attr("action_masks")) for env in self._envs])

    def layers(self) -> list[Any]:
        return list(layers_of(self._envs[0]))

    def _call(self, method: Any, *arguments: Any) -> Any:
        try:
            return guarded(method, *arguments)
        except PolicyFault as fault:
            raise PolicyFault(f"has wrappers ({self._names}) that {fault}") from fault.__cause__


def _wrapped_in(wrapper: Wrapper, env: Any) -> Any:
    try:
        wrapped = guarded(wrapper.wrap, env)
    except PolicyFault as fault:
        raise PolicyFault(f"has a wrapper, {wrapper.name}, that {fault}") from fault.__cause__
    if not isinstance(wrapped, gym.Env) or wrapped.action_space != env.action_space:
        raise PolicyFault(f"has a wrapper, {wrapper.name}, that does not return an environment with the same actions")
    return wrapped


def layers_of(env: Any) -> Iterator[Any]:
    """An environment's wrappers, the outermost first."""
    while isinstance(env, gym.Wrapper):
        yield env
        env = env.env


class Trial(NamedTuple):
    """What a few moves show about some wrappers."""

    space: gym.Space[Any]
    has_masks: bool = False
    change_observations: bool = False
    seen: Sequence[Any] = ()
    carry_state: bool = False
    """Whether an episode changes what they show in the next."""
    fault: PolicyFault | None = None


def tried(races: RaceBatch, wrappers: Sequence[Wrapper]) -> Trial:
    """Try some wrappers on a few moves. `races` is a batch of one, and is left as it is."""
    if not wrappers:
        return Trial(races.observation_space)
    races = copy.deepcopy(races)
    wrapped = WrappedRaces(races, wrappers)
    _refuse_fresh_statistics(wrapped)

    try:
        seen = _short_episode(wrapped)
        seen_next_time = _short_episode(wrapped)
        seen_by_new_ones = _short_episode(WrappedRaces(races, wrappers))
    except PolicyFault as fault:
        return Trial(wrapped.observation_space, wrapped.has_masks, change_observations=True, fault=fault)
    is_random = not _are_alike(seen, seen_by_new_ones, 0)
    return Trial(
        space=wrapped.observation_space,
        seen=seen,
        change_observations=not _are_alike(seen, _short_episode(WrappedRaces(races, ())), 0),
        has_masks=wrapped.has_masks,
        carry_state=not is_random and not _are_alike(seen, seen_next_time, _SLIGHT_DRIFT),
    )


def _refuse_fresh_statistics(wrapped: WrappedRaces) -> None:
    for layer in wrapped.layers():
        if isinstance(layer, NormalizeObservation) and layer.update_running_mean and layer.obs_rms.count < 1:
            raise PolicyFault(
                "has a new NormalizeObservation, which lacks the statistics that it gathered in training. Give "
                "a function that makes the wrapper, restores its obs_rms and sets update_running_mean = False"
            )


def _short_episode(wrapped: WrappedRaces) -> list[Any]:
    """The same every time: the car sets off, and then coasts."""
    races = wrapped.races
    observations = start_from_seeds(races, [0])
    seen = []
    last_actions: dict[int, int] = {}
    for move in range(_TRIAL_MOVES):
        seen.append(copy.deepcopy(wrapped.observe(observations.copy(), [0], last_actions)[0]))
        if wrapped.has_masks:
            wrapped.action_masks()
        last_actions[0] = 3**races.dimension // 2 if move else 0
        observations = races.advance(np.array([last_actions[0]], np.int64))
        if races.flags[TERMINATED, 0]:
            break
    return seen


def _are_alike(one: Any, other: Any, tolerance: float) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return _are_alike(list(one.values()), list(other.values()), tolerance)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        pairs = zip(one, other, strict=False)
        return len(one) == len(other) and all(_are_alike(part, twin, tolerance) for part, twin in pairs)
    if not all(isinstance(each, np.ndarray | np.number | float | int) for each in (one, other)):
        return type(one) is type(other) and str(one) == str(other)
    return np.shape(one) == np.shape(other) and np.allclose(one, other, rtol=0, atol=tolerance, equal_nan=True)
