"""A copy of a dataset for Minari. Needs the `minari` extra."""

import contextlib
import hashlib
import math
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np

from racetrack_env.datasets.episode import DatasetEpisode, labels_of, steps_of
from racetrack_env.datasets.labelling import Labellers
from racetrack_env.datasets.manifest import MANIFEST_NAME
from racetrack_env.datasets.reading import Dataset
from racetrack_env.envs.starting import make_batch, start_on
from racetrack_env.errors import FileError, import_extra
from racetrack_env.files.storage import PARTIAL_PREFIX, errors_naming
from racetrack_env.kinds.kind import StatePolicy
from racetrack_env.kinds.registry import kind_of
from racetrack_env.policies.built_in import optimal_policy, random_policy
from racetrack_env.randomness.stream import RandomStream
from solvers import ArgumentError, State
from solvers.arguments import brief

_REFERENCE_EPISODES = 100
_FOLDER_VARIABLE = "MINARI_DATASETS_PATH"
_SOURCE_KEY = "racetrack_manifest_sha256"
# We are not among the dataset's `requirements`, because Minari tells a user to `pip install` each of those by name.
_DESCRIPTION = (
    "Racetrack demonstrations. Each episode's metadata holds its course and its proven optimum. "
    "To recover the environment, install racetrack-env from its source or its wheel; it is not on a package index."
)


def minari_folder(dataset_id: str) -> Path:
    """Where a Minari dataset of this id goes. Refuses a bad id, or a missing extra, before any work is done."""
    for module in ("minari", "h5py"):
        import_extra(module, "minari")
    try:
        import_extra("minari.dataset.minari_dataset", "minari").parse_dataset_id(dataset_id)
    except (ValueError, TypeError):
        raise ArgumentError(f"a Minari id looks like racetrack/small-v0, not {brief(dataset_id)}") from None
    with errors_naming(dataset_id):
        return Path(import_extra("minari.storage", "minari").get_dataset_path(dataset_id))


def write_minari(dataset: Dataset, dataset_id: str, progress: Callable[[int], object] = lambda _: None) -> Path:
    """Copy a dataset to Minari, and return its folder there. Nothing is overwritten, and no copy is made twice."""
    target = minari_folder(dataset_id)
    minari = import_extra("minari", "minari")
    source = hashlib.sha256((dataset.folder / MANIFEST_NAME).read_bytes()).hexdigest()
    if not dataset.complete:
        raise FileError("the dataset is unfinished; the command that began it resumes", dataset.folder)
    if os.path.lexists(target):
        with contextlib.suppress(OSError, ValueError):
            if minari.load_dataset(dataset_id).storage.metadata.get(_SOURCE_KEY) == source:
                return target
        raise FileError("another Minari dataset has this id; raise its version, or use `minari delete`", target)
    worst, best = _reference_scores(dataset)
    policies = ", ".join(weighted.name for weighted in dataset.manifest.recipe.policies)
    with errors_naming(target), _staging() as staging, _large_attributes(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"`\w+` is set to None")  # authors and links are the user's to add
        written = minari.create_dataset_from_buffers(
            dataset_id,
            _buffers(dataset, progress),
            env=gym.make(dataset.env_id, max_episode_steps=_most_steps(dataset), **dataset.env_arguments),
            eval_env=_env_of_whole_races(dataset),
            algorithm_name=policies,
            ref_min_score=worst,
            ref_max_score=best,
            num_episodes_average_score=min(len(dataset), _REFERENCE_EPISODES),
            description=_DESCRIPTION,
            data_format="hdf5",
        )
        written.storage.update_episode_metadata(map(_metadata, dataset))
        written.storage.update_metadata({_SOURCE_KEY: source})
        target.parent.mkdir(parents=True, exist_ok=True)
        (staging / dataset_id).rename(target)
    namespace = dataset_id.rpartition("/")[0]
    namespaces = import_extra("minari.namespace", "minari")
    if namespace and namespace not in namespaces.list_local_namespaces():
        namespaces.create_namespace(namespace)
    return target


@contextlib.contextmanager
def _staging() -> Iterator[Path]:
    """Minari writes in place, so it is pointed at a hidden folder until the dataset is whole."""
    before = os.environ.get(_FOLDER_VARIABLE)
    home = import_extra("minari.storage", "minari").get_dataset_path()
    with tempfile.TemporaryDirectory(prefix=PARTIAL_PREFIX, dir=home) as staging:
        os.environ[_FOLDER_VARIABLE] = staging
        try:
            yield Path(staging)
        finally:
            if before is None:
                del os.environ[_FOLDER_VARIABLE]
            else:
                os.environ[_FOLDER_VARIABLE] = before


@contextlib.contextmanager
def _large_attributes() -> Iterator[None]:
    """Minari keeps an episode's metadata in HDF5 attributes, which pass 64 KiB only in a group that tracks order."""
    settings = import_extra("h5py", "minari").get_config()
    before = settings.track_order
    settings.track_order = True
    try:
        yield
    finally:
        settings.track_order = before


def _most_steps(dataset: Dataset) -> int:
    """One limit on steps for all episodes, as offline libraries want. No episode reaches it."""
    stored = max(int(arrays["lengths"].max()) for arrays in dataset.shards())
    longest_limit = make_batch(dataset.env_id, 1, dataset.env_arguments).longest_time_limit() or 0
    return max(stored, longest_limit) + 1


def _env_of_whole_races(dataset: Dataset) -> gym.Env[Any, Any] | None:
    """For a dataset of pieces, where to score a policy: on races from the start line."""
    if not dataset.manifest.recipe.piece_moves:
        return None
    arguments = {name: value for name, value in dataset.env_arguments.items() if name != "start"}
    return gym.make(dataset.env_id, max_episode_steps=_most_steps(dataset), **arguments)


def _buffers(dataset: Dataset, progress: Callable[[int], object]) -> Iterator[Any]:
    buffer_type = import_extra("minari.data_collector", "minari").EpisodeBuffer
    races = make_batch(dataset.env_id, 1, dataset.env_arguments)
    for episode in dataset:
        infos = {}
        for name, values in labels_of(episode).items():
            # Minari wants an info for the last observation too, where no action is taken.
            last_row = np.zeros((1, *values.shape[1:]), values.dtype)
            if values.dtype.kind == "f" and not episode.finished:
                last_row[:] = math.nan
            infos[name] = np.concatenate((values, last_row))
        steps = steps_of(episode) | {"observations": races.as_observed(episode.observations)}
        yield buffer_type(id=episode.index, seed=episode.seed, infos=infos, **steps)
        progress(1)


def _metadata(episode: DatasetEpisode) -> dict[str, Any]:
    optimum = math.nan if episode.optimum is None else float(episode.optimum)
    about_the_course = kind_of(episode.course).columns.minari_metadata(episode.course)
    return {"optimum": optimum, "optimal": episode.optimal, "policy": episode.policy, **about_the_course}


def _reference_scores(dataset: Dataset) -> tuple[float, float]:
    """The mean returns of random and of optimal play, on the first courses whose optimum is proven.

    For a dataset of pieces, they are those of whole races.
    """
    recipe = dataset.manifest.recipe
    races = make_batch(recipe.env_id, 1, recipe.env_arguments)
    random_returns = []
    optimal_returns = []
    labellers = Labellers(races.fixed_courses, 2 * recipe.memory_limit)
    stream = RandomStream(0)
    races.seed(0, 0)

    def start_of(episode: DatasetEpisode) -> State:
        on_the_line = episode.course.starts
        return on_the_line[episode.index % len(on_the_line)] if recipe.piece_moves else episode.start

    def return_of(policy: StatePolicy, episode: DatasetEpisode) -> float:
        start_on(races, [episode.course], [start_of(episode)])
        total = 0.0
        while not races.flags.any():
            races.advance(np.array([policy(races.state(0))], np.int64))
            total += races.rewards.item()
        return total

    for index in range(min(len(dataset), _REFERENCE_EPISODES)):
        episode = dataset[index]
        if episode.optimum is not None:
            oracle = labellers.of(episode.course).oracle
            random_returns.append(return_of(random_policy(episode.course, stream), episode))
            optimal_returns.append(return_of(optimal_policy(oracle), episode))
    if not optimal_returns:
        raise FileError(
            "no optimum is proven, so there are no reference scores; raise the memory limit", dataset.folder
        )
    return float(np.mean(random_returns)), float(np.mean(optimal_returns))
