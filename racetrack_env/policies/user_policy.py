"""Policies from outside the project. They see observations and nothing else."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.envs.actions import action_number
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.policies.built_in import BUILT_IN
from racetrack_env.policies.faults import PolicyFault, guarded
from racetrack_env.policies.importing import import_named
from racetrack_env.policies.model_files import load_model, model_file
from racetrack_env.policies.reference import ReferencePolicy
from solvers import ArgumentError, RacetrackError
from solvers.arguments import brief

SPEC_HELP = f"{', '.join(BUILT_IN)}, module:callable, or a Stable-Baselines3 .zip"
# Any other argument of the environment would change the task, or how a failure is charged.
POLICY_SETTINGS = ("observation", "lookahead", "actions")


def checked_settings(given: dict[str, Any] | None) -> dict[str, Any]:
    if unknown := [name for name in given or {} if name not in POLICY_SETTINGS]:
        raise ArgumentError(f"a policy can choose {', '.join(POLICY_SETTINGS)}, but not {brief(unknown[0])}")
    return dict(given or {})


class UserPolicy:
    """One interface over functions, objects with state, batched policies and Stable-Baselines3 models."""

    def __init__(self, policy: Any) -> None:
        self.source: Path | None = None
        if isinstance(policy, str | os.PathLike):
            self.name = os.fspath(policy)
            policy, self.source = _load(self.name)
        else:
            self.name = getattr(policy, "__name__", type(policy).__name__)
        try:
            self._policy = guarded(policy) if isinstance(policy, type) else policy
        except PolicyFault as fault:
            raise ArgumentError(f"making the policy {brief(self.name)} {fault}") from fault.__cause__
        if isinstance(self._policy, ReferencePolicy):
            raise ArgumentError(
                f"{self.name} drives only its own environment; give its name, one of {', '.join(BUILT_IN)}"
            )
        self._is_model = hasattr(self._policy, "predict") and hasattr(self._policy, "observation_space")
        if not self._is_model and not callable(self._policy):
            raise ArgumentError(f"a policy is {SPEC_HELP}; {brief(policy)} cannot be called")
        self.batched = self._is_model or bool(getattr(self._policy, "batched", False))
        self._memory = None

    def settings(self, races: RaceBatch) -> dict[str, Any]:
        """The environment arguments that a model's spaces imply."""
        seen, implied = getattr(self._policy, "observation_space", None), dict[str, Any]()
        if self._is_model and isinstance(self._policy.action_space, spaces.MultiDiscrete):
            implied["actions"] = "multidiscrete"
        return implied | (races.settings_for(seen) if self._is_model else {})

    def check_fits(self, races: RaceBatch) -> None:
        if self._is_model:
            for own, given in (
                (self._policy.observation_space, races.observation_space),
                (self._policy.action_space, races.action_space),
            ):
                if own != given:
                    raise ArgumentError(f"{self.name} was trained on {own}, and this environment has {given}")

    def begin_episodes(self) -> None:
        self._memory = None
        if not self._is_model and callable(reset := getattr(self._policy, "reset", None)):
            guarded(reset)

    def actions(self, races: RaceBatch, observations: NDArray[Any], active: list[int]) -> list[int]:
        """Action numbers for the active races. A batched policy sees every row, so that rows keep their place."""
        observations = observations.copy()
        if self._is_model:
            chosen, self._memory = guarded(self._policy.predict, observations, state=self._memory, deterministic=True)
        elif self.batched:
            chosen = guarded(self._policy, observations)
            chosen = chosen.tolist() if hasattr(chosen, "tolist") else chosen
            if not isinstance(chosen, list | tuple) or len(chosen) != races.count:
                raise PolicyFault(f"returned {brief(chosen)} for a batch of {races.count} observations")
        else:
            chosen = [guarded(self._policy, observations[0])]
        return [_checked(chosen[row], races, row) for row in active]


def as_policy(policy: Any) -> UserPolicy | str:
    """The name of a built-in policy stays a name, and anything else becomes a `UserPolicy`."""
    is_ready = isinstance(policy, UserPolicy) or (isinstance(policy, str) and policy in BUILT_IN)
    return policy if is_ready else UserPolicy(policy)


def _checked(action: Any, races: RaceBatch, row: int) -> int:
    try:
        plain = action.tolist() if hasattr(action, "tolist") and not isinstance(action, np.ndarray) else action
        return action_number(plain, races.action_space, races.dimension)
    except RacetrackError as error:
        raise PolicyFault(f"returned a bad action: {error}", row) from None


def _load(spec: str) -> tuple[Any, Path | None]:
    """The policy, and the file that it came from."""
    if path := model_file(spec):
        return load_model(path), path
    return import_named(spec, "policy", SPEC_HELP)
