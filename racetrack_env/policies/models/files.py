"""Stable-Baselines3 models on disk."""

import json
import os
import pickle
import re
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from racetrack_env.errors import FileError, import_extra
from racetrack_env.files.storage import errors_naming
from racetrack_env.policies.faults import PolicyFault, guarded

_STATISTICS_WORDS = ("vecnormalize", "vec_normalize")
_NO_SPECIAL_BUFFER: dict[str, Any] = {"replay_buffer_class": None, "replay_buffer_kwargs": {}}


class Statistics(NamedTuple):
    name: str
    normaliser: Any
    """A `VecNormalize`, or None where the user states that there was none."""

    @property
    def change_observations(self) -> bool:
        return self.normaliser is not None and bool(self.normaliser.norm_obs)

    @property
    def steps_seen(self) -> int:
        """The number of observations that they were gathered from. They must `change_observations`."""
        gathered = self.normaliser.obs_rms
        if isinstance(gathered, dict):  # each key has seen as many
            gathered = next(iter(gathered.values()))
        return round(float(gathered.count))

    @property
    def change_rewards(self) -> bool:
        return self.normaliser is not None and bool(self.normaliser.norm_reward)


def model_file(spec: str) -> Path | None:
    """The Stable-Baselines3 model that a policy's name stands for, if it does. The suffix may be left out."""
    if spec.endswith(".zip"):
        return Path(spec)
    with_suffix = Path(f"{spec}.zip")
    return with_suffix if os.path.lexists(with_suffix) else None


def load_model(path: Path) -> Any:
    """Stable-Baselines3 unpickles parts of a model, so load only models that you trust."""
    settings = _settings_in(path)
    package, algorithm = _algorithm_of(settings)
    load = getattr(import_extra(package, "sb3"), algorithm).load
    # A hindsight buffer cannot be made without its environment, and driving needs no buffer.
    has_hindsight = "stable_baselines3.her" in str(settings.get("replay_buffer_class"))
    replaced = _NO_SPECIAL_BUFFER if has_hindsight else None
    try:
        return guarded(load, path, device="cpu", custom_objects=replaced)
    except PolicyFault as fault:
        raise FileError(f"loading it as {algorithm} {fault}; wrap other models in a module:callable", path) from None


def _settings_in(model: Path) -> dict[str, Any]:
    """Those that are not plain JSON stay pickled."""
    try:
        with zipfile.ZipFile(model) as archive:
            return dict(json.loads(archive.read("data")))
    except OSError as error:
        raise FileError((error.strerror or str(error)).lower(), model) from None
    except (zipfile.BadZipFile, KeyError, TypeError, ValueError):
        raise FileError("this is not a Stable-Baselines3 model", model) from None


def _algorithm_of(settings: Any) -> tuple[str, str]:
    """A zip does not name its algorithm, but each has a policy, a buffer or a setting of its own."""
    classes = str([settings.get(name) for name in ("policy_class", "rollout_buffer_class")])
    if "n_quantiles" in settings or "sb3_contrib.qrdqn" in classes:
        return "sb3_contrib", "QRDQN"
    for trace, algorithm in (("maskable", "MaskablePPO"), ("recurrent", "RecurrentPPO")):
        if f"sb3_contrib.common.{trace}" in classes:
            return "sb3_contrib", algorithm
    for setting, algorithm in (("cg_max_steps", "TRPO"), ("n_delta", "ARS")):
        if setting in settings:
            return "sb3_contrib", algorithm
    if "exploration_fraction" in settings:
        return "stable_baselines3", "DQN"
    return "stable_baselines3", "PPO" if "clip_range" in settings else "A2C"


def statistics_named_after(model: Path) -> list[Path]:
    """The files beside a model with the names that the library's own callback, and RL Zoo, give to its statistics."""
    names = []
    if model.stem.endswith("_steps"):
        names.append(re.sub(r"_(\d+_steps)$", r"_vecnormalize_\1", model.stem))
    for word in _STATISTICS_WORDS:
        names += [f"{model.stem}{joint}{word}" for joint in "._-/"]
    return _pickles_beside(model, names)


def unnamed_statistics_beside(model: Path) -> list[Path]:
    """Those with the names in the library's examples. They could be any model's."""
    return _pickles_beside(model, list(_STATISTICS_WORDS))


def saved_in_the_same_run(model: Path) -> list[Path]:
    """The other models in its folder from the same call of `learn`, such as the final one beside the best."""
    started = _started_at(model)
    others = [path for path in sorted(model.parent.glob("*.zip")) if path.name != model.name]
    return [path for path in others if started and _started_at(path) == started]


def _started_at(model: Path) -> object:
    """In nanoseconds."""
    try:
        return _settings_in(model).get("start_time")
    except FileError:
        return None


def _pickles_beside(model: Path, names: list[str]) -> list[Path]:
    paths = [model.parent / f"{name}.pkl" for name in names]
    return list(filter(os.path.isfile, paths))


def load_statistics(path: Path) -> Statistics:
    """What `VecNormalize.save` wrote. Like a model, it is a pickle."""
    expected = import_extra("stable_baselines3.common.vec_env", "sb3").VecNormalize
    with errors_naming(path), path.open("rb") as file:
        try:
            statistics = guarded(pickle.load, file)
        except PolicyFault:
            statistics = None
        if not isinstance(statistics, expected):
            raise FileError("this is not a file from VecNormalize.save")
        return Statistics(str(path), statistics)
