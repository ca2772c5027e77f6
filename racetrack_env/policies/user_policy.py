"""Policies from outside the project. They see observations and nothing else."""

import hashlib
import importlib.util
import json
import os
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.envs.actions import action_number
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.errors import FileError, import_extra
from racetrack_env.files.storage import errors_naming
from racetrack_env.policies.built_in import BUILT_IN
from racetrack_env.policies.reference import ReferencePolicy
from racetrack_env.system.own_packages import hides
from solvers import ArgumentError, RacetrackError
from solvers.arguments import brief

SPEC_HELP = f"{', '.join(BUILT_IN)}, module:callable, or a Stable-Baselines3 .zip"
# Any other argument of the environment would change the task, or how a failure is charged.
POLICY_SETTINGS = ("observation", "lookahead", "actions")


def checked_settings(given: dict[str, Any] | None) -> dict[str, Any]:
    if unknown := [name for name in given or {} if name not in POLICY_SETTINGS]:
        raise ArgumentError(f"a policy can choose {', '.join(POLICY_SETTINGS)}, but not {brief(unknown[0])}")
    return dict(given or {})


class PolicyFault(RacetrackError):  # noqa: N818 - callers report it as a PolicyError, with its place
    """A policy raised, or gave a bad action. `row` is its place in the batch, if that is known."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.row = row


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
            self._policy = _guarded(policy) if isinstance(policy, type) else policy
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
            _guarded(reset)

    def actions(self, races: RaceBatch, observations: NDArray[Any], active: list[int]) -> list[int]:
        """Action numbers for the active races. A batched policy sees every row, so that rows keep their place."""
        observations = observations.copy()
        if self._is_model:
            chosen, self._memory = _guarded(self._policy.predict, observations, state=self._memory, deterministic=True)
        elif self.batched:
            chosen = _guarded(self._policy, observations)
            chosen = chosen.tolist() if hasattr(chosen, "tolist") else chosen
            if not isinstance(chosen, list | tuple) or len(chosen) != races.count:
                raise PolicyFault(f"returned {brief(chosen)} for a batch of {races.count} observations")
        else:
            chosen = [_guarded(self._policy, observations[0])]
        return [_checked(chosen[row], races, row) for row in active]


def as_policy(policy: Any) -> UserPolicy | str:
    """The name of a built-in policy stays a name, and anything else becomes a `UserPolicy`."""
    is_ready = isinstance(policy, UserPolicy) or (isinstance(policy, str) and policy in BUILT_IN)
    return policy if is_ready else UserPolicy(policy)


def model_file(spec: str) -> Path | None:
    """The Stable-Baselines3 model that a policy's name stands for, if it does. The suffix may be left out."""
    if spec.endswith(".zip"):
        return Path(spec)
    return path if os.path.lexists(path := Path(f"{spec}.zip")) else None


def _checked(action: Any, races: RaceBatch, row: int) -> int:
    try:
        plain = action.tolist() if hasattr(action, "tolist") and not isinstance(action, np.ndarray) else action
        return action_number(plain, races.action_space, races.dimension)
    except RacetrackError as error:
        raise PolicyFault(f"returned a bad action: {error}", row) from None


def _guarded(function: Any, *arguments: Any, **keywords: Any) -> Any:
    try:
        return function(*arguments, **keywords)
    except (Exception, SystemExit) as error:
        trace = error.__traceback__
        while trace and trace.tb_next:
            trace = trace.tb_next
        source = Path(trace.tb_frame.f_code.co_filename).name if trace else "<unknown>"
        place = f" ({source}, line {trace.tb_lineno})" if trace and not source.startswith("<") else ""
        raise PolicyFault(f"raised {type(error).__name__}: {str(error)[:300]}{place}") from error


def _load(spec: str) -> tuple[Any, Path | None]:
    """The policy, and the file that it came from."""
    if path := model_file(spec):
        return _load_model(path), path
    module_name, _, name = spec.rpartition(":")
    if not module_name or not name.replace(".", "_").isidentifier():
        raise ArgumentError(f"unknown policy {brief(spec)}; give {SPEC_HELP}")
    try:
        found = module = _import(module_name)
    except PolicyFault as fault:
        raise ArgumentError(f"loading the policy {brief(spec)} {fault}") from fault.__cause__
    for part in name.split("."):
        if (found := getattr(found, part, None)) is None:
            raise ArgumentError(f"{module_name} has nothing named {brief(name)}")
    return found, Path(module.__file__) if getattr(module, "__file__", None) else None


def _import(name: str) -> Any:
    with errors_naming(name):
        is_file, path = name.endswith(".py"), Path(name).resolve()
        if is_file and not path.is_file():
            raise FileError("no such file")
    folder = path.parent if is_file else Path.cwd()
    if name == "solvers" and hides(folder, name):
        raise ArgumentError("racetrack has a package named solvers too; give yours as a file, as in solvers.py:NAME")
    if str(folder) not in sys.path:
        # Workers inherit the path, and must still find our own package.
        sys.path.insert(len(sys.path) if is_file or hides(folder, "solvers") else 0, str(folder))
    if not is_file:
        return _guarded(importlib.import_module, name)
    # Named after its whole path, since two runs' files are often both called policy.py.
    unique = f"policy_{hashlib.sha256(os.fsencode(path)).hexdigest()[:16]}"
    if (found := importlib.util.spec_from_file_location(unique, path)) and found.loader and unique not in sys.modules:
        sys.modules[unique] = importlib.util.module_from_spec(found)
        try:
            _guarded(found.loader.exec_module, sys.modules[unique])
        except PolicyFault:
            del sys.modules[unique]
            raise
    return sys.modules[unique]


def _load_model(path: Path) -> Any:
    """Stable-Baselines3 unpickles parts of a model, so load only models that you trust."""
    try:
        with zipfile.ZipFile(path) as archive:
            settings = json.loads(archive.read("data"))
    except OSError as error:
        raise FileError((error.strerror or str(error)).lower(), path) from None
    except (zipfile.BadZipFile, KeyError, ValueError):
        raise FileError("this is not a Stable-Baselines3 model", path) from None
    algorithm = "DQN" if "exploration_fraction" in settings else "PPO" if "clip_range" in settings else "A2C"
    load = getattr(import_extra("stable_baselines3", "sb3"), algorithm).load
    try:
        return _guarded(load, path, device="cpu")
    except PolicyFault as fault:
        raise FileError(f"loading it as {algorithm} {fault}; wrap other models in a module:callable", path) from None
