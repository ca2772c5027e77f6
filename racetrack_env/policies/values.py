"""A policy's estimates of the return, and the exact returns to compare them with."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from racetrack_env.errors import import_extra
from racetrack_env.policies.faults import PolicyFault, guarded
from racetrack_env.policies.models.model import Model
from racetrack_env.policies.models.statistics import reward_statistics
from racetrack_env.policies.user_driver import UserDriver
from racetrack_env.replay import Racer
from solvers import ArgumentError, Course, Oracle
from solvers.array_types import Floats

ONLY_THE_DEFAULT_REWARD = (
    "Exact values are known only for the default reward: if it was trained on that, say so with --env reward=default"
)


class Estimator:
    """Each estimate is a row: one value for the state, or one for each action."""

    def __init__(self, driver: UserDriver, dimension: int) -> None:
        self._driver = driver
        if driver.model:
            self._ask, per_action = _network_of(driver.model, _reward_scale(driver, driver.model))
        else:
            per_action = driver.method("action_values") is not None
            self._ask = driver.method("action_values") or driver.method("values")
            if self._ask is None:
                raise ArgumentError(f"{driver.name} has no method `values` or `action_values`")
        self._width = 3**dimension if per_action else 1

    def check_rewards(self) -> None:
        """Whether a wrapper changes rewards shows only when it does, which may be on an episode's last move."""
        wrapped = self._driver.wrapped
        if wrapped and wrapped.changed_a_reward and "reward" not in self._driver.setup.stated.env_arguments:
            raise PolicyFault(f"has a wrapper that changes rewards. {ONLY_THE_DEFAULT_REWARD}")

    def rows(self, count: int) -> Floats:
        """For the observations that the policy has just acted on."""
        given = guarded(self._ask, self._driver.last_seen)
        given = guarded(np.array, given.tolist() if hasattr(given, "tolist") else given, np.float64)
        if given.size != count * self._width or not np.isfinite(given).all():
            raise PolicyFault(f"gave values of shape {given.shape}, not {self._width} finite for each observation")
        return np.reshape(given, (count, self._width))


def _reward_scale(driver: UserDriver, model: Model) -> float:
    """What `VecNormalize` divided its rewards by."""
    statistics = reward_statistics(model, driver.setup)
    if statistics is None or not statistics.change_rewards:
        return 1
    return math.sqrt(statistics.normaliser.ret_rms.var + statistics.normaliser.epsilon)


def _network_of(model: Model, scale: float) -> tuple[Callable[[Any], Any], bool]:
    """Also say whether it gives a value for each action."""
    network = model.network
    per_action = hasattr(network, "q_net") or hasattr(network, "quantile_net")
    if hasattr(network, "lstm_actor") or not (per_action or hasattr(network, "predict_values")):
        raise ArgumentError(f"the values of {model.name} cannot be read; give them from a method of your own policy")

    def ask(observations: Any) -> Any:
        with import_extra("torch", "sb3").no_grad():
            seen, _ = network.obs_to_tensor(observations)
            if hasattr(network, "quantile_net"):
                return scale * network.quantile_net(seen).mean(dim=1)
            return scale * (network.q_net(seen) if per_action else network.predict_values(seen))

    return ask, per_action


class Errors(NamedTuple):
    """Mean absolute errors over an episode."""

    of_values: float | None
    of_action_values: float | None


class Returns(NamedTuple):
    """Under the default reward."""

    bonus: float
    gamma: float

    def check_known_on(self, course: Course) -> None:
        """Otherwise the best return is not that of the shortest run, and the oracle does not know it."""
        # With one target, the bonus comes with the last move, so discounting it still favours the shortest run.
        if (self.gamma < 1 and self.bonus and course.n_targets > 1) or (
            course.has_chance and (self.gamma < 1 or self.bonus)
        ):
            raise ArgumentError(
                f"exact values are not known for bonus={self.bonus:g} and gamma={self.gamma:g}: they need gamma=1 or "
                "bonus=0, and with chance both. Say what it was trained with, as in --env bonus=0"
            )

    def errors(self, oracle: Oracle, racer: Racer, estimates: list[Floats]) -> Errors:
        """`estimates` has a row for each move. States and actions that cannot finish are left out."""
        given = np.array(estimates)
        states = racer.states[:-1]
        per_action = given.shape[1] > 1
        if per_action:
            moves = np.array([oracle.action_costs(state) for state in states], float)
        else:
            moves = np.array([[oracle.moves_left(state)] for state in states], float)

        targets_left = np.array([[racer.course.n_targets - state.visited] for state in states])
        discounted_moves = moves if self.gamma == 1 else (1 - self.gamma**moves) / (1 - self.gamma)
        bonuses = self.bonus * targets_left * self.gamma ** (moves - 1)
        exact = np.where(np.isfinite(moves), bonuses - discounted_moves, -np.inf)
        return Errors(
            of_values=_mean_error(given.max(axis=1), exact.max(axis=1)),
            of_action_values=_mean_error(given, exact) if per_action else None,
        )


def _mean_error(given: Floats, exact: Floats) -> float | None:
    errors = np.abs(given - exact)[np.isfinite(exact)]
    return float(errors.mean()) if errors.size else None
