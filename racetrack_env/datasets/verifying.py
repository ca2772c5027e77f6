"""Checking a dataset against the environment and the oracle."""

from collections.abc import Iterator

import numpy as np

from racetrack_env.datasets.labelling import Labeller, Labellers
from racetrack_env.datasets.reading import Dataset, run_of
from racetrack_env.datasets.shard_maker import ShardMaker
from racetrack_env.datasets.simulation import simulated
from racetrack_env.errors import FileError
from racetrack_env.files.storage import errors_naming
from solvers.budget import DEFAULT_MEMORY_LIMIT


def verify_shards(dataset: Dataset) -> Iterator[int]:
    """Yield the number of episodes in each shard, once it has passed."""
    manifest = dataset.manifest
    recipe, maker = manifest.recipe, ShardMaker(manifest.recipe, {})
    # The questions differ from those that made the dataset, so they get room to spare.
    memory = max(DEFAULT_MEMORY_LIMIT, 2 * recipe.memory_limit)
    labellers: Labellers | None = None
    for shard, stored in enumerate(dataset.shards()):
        with errors_naming(dataset.folder / manifest.shards[shard].file):
            labellers = labellers or Labellers(maker.races(1).fixed_courses, memory)
            runs, verdicts = [], []
            for number, policy in zip(recipe.episodes_in(shard), stored["policies"].tolist(), strict=True):
                runs.append(run := run_of(dataset[number], policy))
                labeller = labellers.of(run.course)
                if dataset[number].optimum is None:
                    labeller = Labeller(run.course, memory)
                    labeller.gave_up = True
                verdicts.append(labeller.judge(run, recipe.labels))
            for name, values in simulated(maker.races(len(runs)), runs, verdicts, recipe.labels).items():
                # Expected lengths are exact only to a tolerance. Everything else must be equal.
                tolerance = 1e-6 if name in ("optima", "cost_to_go", "action_costs") else 0
                if values.shape != stored[name].shape or not (
                    np.allclose(values, stored[name], 0, tolerance, equal_nan=True)
                    if tolerance
                    else np.array_equal(values, stored[name])
                ):
                    raise FileError(f"its {name!r} differ from what driving its episodes again gives")
            if not (stored["terminations"] | stored["truncations"])[stored["lengths"].cumsum() - 1].all():
                raise FileError("an episode stops before its end")
        yield len(runs)
