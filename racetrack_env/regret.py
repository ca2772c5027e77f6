"""Regret: the moves that an action loses against the best one, exactly."""

import itertools
import math
from typing import Any, SupportsFloat

import gymnasium as gym
import numpy as np

from racetrack_env.policies import lanes_of
from racetrack_env.replay import Racer
from solvers import Course, Oracle

# Expected lengths are exact only to within this, so a smaller loss is a tie.
_SMALLEST_LOSS = 1e-6


def loss(cost: float, best: float) -> float:
    """Once a race cannot be finished, nothing more can be lost."""
    return 0 if best == math.inf or cost - best < _SMALLEST_LOSS else cost - best


def move_regrets(oracle: Oracle, racer: Racer) -> list[float]:
    """Without chance, they sum over a finished race to its length minus the optimum. With it, they do on average."""
    if racer.course.has_chance:
        costs = (oracle.action_costs(state).tolist() for state in racer.states[:-1])
        return [loss(each[action], min(each)) for each, action in zip(costs, racer.actions, strict=True)]
    left = map(oracle.moves_left, racer.states)
    return [loss(1 + after, before) for before, after in itertools.pairwise(left)]


class OracleInfo(gym.Wrapper[Any, Any, Any, Any], gym.utils.RecordConstructorArgs):
    """Adds to `info`: `optimum`, `moves_left`, `regret` of the last move, and the mask `optimal_actions`."""

    def __init__(self, env: gym.Env[Any, Any]) -> None:
        gym.utils.RecordConstructorArgs.__init__(self)
        gym.Wrapper.__init__(self, env)
        self._lanes = lanes_of(env)
        self._oracles: dict[Course, Oracle] = {}

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        observation, info = super().reset(seed=seed, options=options)
        course = self._lanes.course(0)
        self._oracle = self._oracles.get(course) or course.oracle()
        if course in self._lanes.fixed_courses:
            self._oracles[course] = self._oracle
        self._optimum = float(self._oracle.moves_left(self._lanes.state(0)))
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
        self._costs = costs = self._oracle.action_costs(self._lanes.state(0))
        over = self._lanes.course(0).is_over(self._lanes.state(0))
        return {
            "optimum": self._optimum,
            "moves_left": float(costs.min()),
            "regret": float(regret),
            "optimal_actions": optimal_mask(costs) & (not over),
        }


def optimal_mask(costs: Any) -> Any:
    return costs <= np.min(costs, axis=-1, keepdims=True) + _SMALLEST_LOSS
