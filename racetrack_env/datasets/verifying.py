"""Checking a dataset against the environment and the oracle."""

import functools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from racetrack_env.datasets.arrays import EXPECTED_LENGTHS, Arrays
from racetrack_env.datasets.episode import DatasetEpisode, script_of
from racetrack_env.datasets.labelling import Labeller, Labellers
from racetrack_env.datasets.manifest import Manifest
from racetrack_env.datasets.simulation import judge, simulate
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.envs.starting import make_batch
from racetrack_env.errors import FileError
from racetrack_env.files.storage import errors_naming
from solvers.budget import DEFAULT_MEMORY_LIMIT


def verify_shards(
    folder: Path, manifest: Manifest, shards: Iterable[Arrays], episode_at: Callable[[int], DatasetEpisode]
) -> Iterator[int]:
    """Yield the number of episodes in each shard, once it has passed."""
    recipe = manifest.recipe
    # The questions differ from those that made the dataset, so they get room to spare.
    memory_limit = max(DEFAULT_MEMORY_LIMIT, 2 * recipe.memory_limit)

    @functools.lru_cache(maxsize=1)
    def batch_of_size(count: int) -> RaceBatch:
        return make_batch(recipe.env_id, count, recipe.env_arguments)

    labellers: Labellers | None = None
    for shard, stored in enumerate(shards):
        with errors_naming(folder / manifest.shards[shard].file):
            numbers = recipe.episodes_in(shard)
            races = batch_of_size(len(numbers))
            labellers = labellers or Labellers(races.fixed_courses, memory_limit)

            judged = []
            for number, policy in zip(numbers, stored["policies"].tolist(), strict=True):
                episode = episode_at(number)
                if episode.optimum is None:  # it claims no proof, so none is tried
                    labeller = Labeller(episode.course, memory_limit)
                    labeller.gave_up = True
                else:
                    labeller = labellers.of(episode.course)
                judged.append(judge(script_of(episode, policy), labeller, recipe))

            for name, fresh in simulate(races, judged, recipe).items():
                if not _agree(name, fresh, stored[name]):
                    raise FileError(f"its {name!r} differ from what driving its episodes again gives")
            ends_an_episode = stored["terminations"] | stored["truncations"]
            last_steps = stored["lengths"].cumsum() - 1
            if not ends_an_episode[last_steps].all():
                raise FileError("an episode stops before its end")
        yield len(numbers)


def _agree(name: str, fresh: NDArray[Any], stored: NDArray[Any]) -> bool:
    """Expected lengths are exact only to a tolerance. Everything else must be equal."""
    if name in EXPECTED_LENGTHS:
        return fresh.shape == stored.shape and np.allclose(fresh, stored, rtol=0, atol=1e-6, equal_nan=True)
    return np.array_equal(fresh, stored)
