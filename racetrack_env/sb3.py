"""The native vector environments, in the form that Stable-Baselines3 wants. Needs the `sb3` extra."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from racetrack_env.errors import import_extra

if TYPE_CHECKING:
    from stable_baselines3.common.vec_env import VecEnv
else:
    VecEnv = import_extra("stable_baselines3.common.vec_env", "sb3").VecEnv

__all__ = ["RacetrackVecEnv"]

Indices = int | Sequence[int] | None


class RacetrackVecEnv(VecEnv):  # type: ignore[misc]
    """`RacetrackVecEnv("Racetrack-v0", num_envs=256, seed=0, ...)` takes the arguments of `gym.make`."""

    def __init__(
        self, env_id: str = "Racetrack-v0", num_envs: int = 64, seed: int | None = None, **arguments: Any
    ) -> None:
        self.envs = gym.make_vec(env_id, num_envs, autoreset_mode="same_step", **arguments)
        super().__init__(num_envs, self.envs.single_observation_space, self.envs.single_action_space)
        if seed is not None:
            self.seed(seed)

    def reset(self) -> NDArray[Any]:
        observations, info = self.envs.reset(seed=self._seeds)
        for race, options in enumerate(self._options):
            if options:
                only = np.arange(self.num_envs) == race
                observations, own = self.envs.reset(seed=self._seeds, options={**options, "reset_mask": only})
                for key in (key for key in info if key[0] != "_"):
                    info[key][race] = own[key][race]
        self.reset_infos = _unbatched(info)
        self._reset_seeds()
        self._reset_options()
        return np.asarray(observations)

    def step_async(self, actions: NDArray[Any]) -> None:
        self._actions = actions

    def step_wait(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.bool_], list[dict[str, Any]]]:
        observations, rewards, terminated, truncated, info = self.envs.step(self._actions)
        ended, infos = terminated | truncated, _unbatched(info)
        for race in np.flatnonzero(ended).tolist():
            self.reset_infos[race] = infos[race]
            infos[race] = {key: values[race] for key, values in info["final_info"].items() if key[0] != "_"}
            infos[race]["terminal_observation"] = info["final_obs"][race]
        for own, cut_short in zip(infos, (truncated & ~terminated).tolist(), strict=True):
            own["TimeLimit.truncated"] = cut_short
        return observations, rewards.astype(np.float32), ended, infos

    def close(self) -> None:
        self.envs.close()

    def get_images(self) -> Sequence[Any]:
        return self.envs.render() or [None] * self.num_envs

    # The sub-environments are rows of one object, so attributes and methods are shared between them.
    def get_attr(self, attr_name: str, indices: Indices = None) -> list[Any]:
        return [getattr(self.envs, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Indices = None) -> None:
        setattr(self.envs, attr_name, value)

    def env_method(self, method_name: str, *arguments: Any, indices: Indices = None, **keywords: Any) -> list[Any]:
        result = getattr(self.envs, method_name)(*arguments, **keywords)
        return [result for _ in self._get_indices(indices)]

    def env_is_wrapped(self, wrapper_class: type, indices: Indices = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


def _unbatched(info: dict[str, Any]) -> list[dict[str, Any]]:
    keys = [key for key in info if not key.startswith(("_", "final_"))]
    columns = (info[key] if info[key].ndim > 1 else info[key].tolist() for key in keys)
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
