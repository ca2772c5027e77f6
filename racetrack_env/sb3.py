"""The native vector environments, in the form that Stable-Baselines3 wants. Needs the `sb3` extra."""

import copy
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from racetrack_env.envs.native_vector import NativeVectorEnv
from racetrack_env.envs.sub_environment import SubEnvironment
from racetrack_env.errors import import_extra
from solvers import ArgumentError
from solvers.arguments import brief
from solvers.array_types import Flags

if TYPE_CHECKING:
    from stable_baselines3.common.monitor import Monitor
    from stable_baselines3.common.vec_env import VecEnv
else:
    Monitor = import_extra("stable_baselines3.common.monitor", "sb3").Monitor
    VecEnv = import_extra("stable_baselines3.common.vec_env", "sb3").VecEnv

__all__ = ["RacetrackVecEnv"]

Indices = int | Sequence[int] | None


class RacetrackVecEnv(VecEnv):  # type: ignore[misc]
    """Many races in one compiled step, as a Stable-Baselines3 `VecEnv`. It reports episodes as `Monitor` does.

    Args:
        env_id: The id of an environment that has a native vector form.
        num_envs: The number of races.
        seed: At the first reset, race i gets this seed plus i.
        **arguments: The environment's arguments, as `gym.make` takes them. They cannot be changed later.

    Attributes:
        envs: The Gymnasium vector environment that does the work.
    """

    def __init__(
        self, env_id: str = "Racetrack-v0", num_envs: int = 64, seed: int | None = None, **arguments: Any
    ) -> None:
        envs = gym.make_vec(env_id, num_envs, autoreset_mode="same_step", **arguments)
        if not isinstance(envs, NativeVectorEnv):
            raise ArgumentError(f"expected a native vector of racetrack environments, not {brief(envs)}")
        self.envs = envs
        self._sub_envs = [envs.sub_environment(race) for race in range(envs.num_envs)]
        self._races = envs.races
        self._returns = np.zeros(self.envs.num_envs)
        self._started = time.monotonic()
        # The base class keeps these two as well, but privately.
        self._next_seeds: list[int] | None = None
        self._next_options: list[dict[str, Any]] = []
        super().__init__(num_envs, self.envs.single_observation_space, self.envs.single_action_space)
        if seed is not None:
            self.seed(seed)

    def seed(self, seed: int | None = None) -> list[int]:
        """Seed the next reset.

        Args:
            seed: Race i gets this seed plus i. By default it is drawn at random.

        Returns:
            Each race's seed.
        """
        seeds = list(super().seed(seed))
        self._next_seeds = seeds
        return seeds

    def set_options(self, options: list[dict[str, Any]] | dict[str, Any] | None = None) -> None:
        """Give options to the next reset.

        Args:
            options: A dictionary for each race, or one for all.
        """
        for_each_race = [options] * self.num_envs if isinstance(options, dict) else options
        self._next_options = copy.deepcopy(for_each_race or [])

    def reset(self) -> Any:
        """Begin a new episode in every race, with any seeds and options that were set since the last reset.

        Returns:
            The observations. Each race's `info` is in `reset_infos`.
        """
        observations, info = self.envs.reset(seed=self._next_seeds)
        for race, options in enumerate(self._next_options):
            if options:
                reset_mask = np.arange(self.num_envs) == race
                observations, race_info = self.envs.reset(
                    seed=self._next_seeds, options={**options, "reset_mask": reset_mask}
                )
                for key in info:
                    if not key.startswith("_"):
                        info[key][race] = race_info[key][race]
        self.reset_infos = _unbatched(info)
        self._next_seeds = None
        self._next_options = []
        return observations

    def step_async(self, actions: NDArray[Any]) -> None:
        """Keep actions for `step_wait` to carry out.

        Args:
            actions: One for each race.
        """
        self._actions = actions

    def step_wait(self) -> tuple[Any, NDArray[Any], Flags, list[dict[str, Any]]]:
        """Make one move in every race, and reset those that end.

        Returns:
            The observations, the rewards, whether each episode has ended, and each race's `info`. At an end, that has
            `terminal_observation` and `episode`, and the observation is the first of the next episode.
        """
        lengths = self._races.records["moves"] + 1  # read first, because a reset clears it
        observations, rewards, terminated, truncated, info = self.envs.step(self._actions)
        is_first_move = lengths == 1
        self._returns = np.where(is_first_move, 0, self._returns) + rewards
        ended = terminated | truncated
        infos = _unbatched(info)
        for race in np.flatnonzero(ended).tolist():
            self.reset_infos[race] = infos[race]
            infos[race] = {key: values[race] for key, values in info["final_info"].items() if key[0] != "_"}
            infos[race]["terminal_observation"] = info["final_obs"][race]
            infos[race]["episode"] = {  # as `Monitor` reports it
                "r": round(float(self._returns[race]), 6),
                "l": int(lengths[race]),
                "t": round(time.monotonic() - self._started, 6),
            }
        for race_info, cut_short in zip(infos, (truncated & ~terminated).tolist(), strict=True):
            race_info["TimeLimit.truncated"] = cut_short
        return observations, rewards.astype(np.float32), ended, infos

    def close(self) -> None:
        """Close the environment."""
        self.envs.close()

    def get_images(self) -> Sequence[Any]:
        """Draw every race.

        Returns:
            A frame for each, or None for each without a `render_mode`.
        """
        return self.envs.render() or [None] * self.num_envs

    def get_attr(self, attr_name: str, indices: Indices = None) -> list[Any]:
        """Read an attribute of each race, such as `course`, `state` or `time_limit`.

        Args:
            attr_name: Its name.
            indices: Which races. By default, all.

        Returns:
            Its value in each.
        """
        return [getattr(sub_env, attr_name) for sub_env in self._chosen(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Indices = None) -> None:
        """Set `np_random`, or a new attribute. The environment's arguments and other attributes are refused.

        Args:
            attr_name: Its name.
            value: Its value.
            indices: In which races. By default, all.
        """
        for sub_env in self._chosen(indices):
            sub_env.assign(attr_name, value)

    def env_method(self, method_name: str, *arguments: Any, indices: Indices = None, **keywords: Any) -> list[Any]:
        """Call a method of each race. One of the vector environment as a whole is called once, and needs them all.

        Args:
            method_name: Its name, such as "reset" or "render".
            *arguments: Passed on to it.
            indices: Which races. By default, all.
            **keywords: Passed on to it.

        Returns:
            Its result for each.
        """
        chosen = self._chosen(indices)
        if not all(sub_env.shares(method_name) for sub_env in chosen):
            return [getattr(sub_env, method_name)(*arguments, **keywords) for sub_env in chosen]
        if len(set(chosen)) < self.num_envs:
            raise ArgumentError(f"{method_name} acts on every sub-environment at once; leave out indices")
        return [getattr(self.envs, method_name)(*arguments, **keywords)] * len(chosen)

    def env_is_wrapped(self, wrapper_class: type, indices: Indices = None) -> list[bool]:
        """Say that the races are wrapped in `Monitor`, which is how the library asks whether episodes are reported.

        Args:
            wrapper_class: The wrapper that is asked about.
            indices: Which races. By default, all.

        Returns:
            For each, whether that is `Monitor`.
        """
        return [wrapper_class is Monitor for _ in self._chosen(indices)]

    def _chosen(self, indices: Indices) -> list[SubEnvironment]:
        if indices is None:
            return list(self._sub_envs)
        listed = [indices] if isinstance(indices, int | np.integer) else indices
        return [self._sub_envs[race] for race in listed]


def _unbatched(info: dict[str, Any]) -> list[dict[str, Any]]:
    """An `info` for each race, from the vector environment's dictionary of arrays."""
    keys = [key for key in info if not key.startswith(("_", "final_"))]
    columns = (info[key] if info[key].ndim > 1 else info[key].tolist() for key in keys)
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
