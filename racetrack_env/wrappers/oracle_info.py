"""A wrapper that adds the oracle's answers to `info`."""

from typing import Any, SupportsFloat

import gymnasium as gym

from racetrack_env.policies.reference import batch_of
from racetrack_env.policies.regret import loss, optimal_mask
from racetrack_env.wrappers.vector_oracle_info import VectorOracleInfo
from solvers import Course, Oracle


class OracleInfo(gym.Wrapper[Any, Any, Any, Any], gym.utils.RecordConstructorArgs):
    """Adds to `info`: `optimum`, `moves_left`, `regret` of the last move, and the mask `optimal_actions`."""

    def __new__(cls, env: Any = None, *_: Any, **__: Any) -> Any:
        """A vector environment needs a wrapper of another class."""
        if isinstance(env, gym.vector.VectorEnv):
            return VectorOracleInfo(env)
        return super().__new__(cls)

    def __init__(self, env: gym.Env[Any, Any]) -> None:
        gym.utils.RecordConstructorArgs.__init__(self)
        gym.Wrapper.__init__(self, env)
        self._races = batch_of(env)
        self._oracles: dict[Course, Oracle] = {}

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        observation, info = super().reset(seed=seed, options=options)
        course = self._races.course(0)
        self._oracle = self._oracles.get(course) or course.oracle()
        if course in self._races.fixed_courses:
            self._oracles[course] = self._oracle
        self._optimum = float(self._oracle.moves_left(self._races.state(0)))
        return observation, info | self._labels(0.0)

    def step(self, action: Any) -> tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]:
        observation, reward, terminated, truncated, info = super().step(action)
        number = self.get_wrapper_attr("last_action")
        return (
            observation,
            reward,
            terminated,
            truncated,
            info | self._labels(loss(self._costs[number], self._costs.min())),
        )

    def _labels(self, regret: float) -> dict[str, Any]:
        self._costs = costs = self._oracle.action_costs(self._races.state(0))
        over = self._races.course(0).is_over(self._races.state(0))
        return {
            "optimum": self._optimum,
            "moves_left": float(costs.min()),
            "regret": float(regret),
            "optimal_actions": optimal_mask(costs) & (not over),
        }
