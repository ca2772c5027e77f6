"""A dataset as one flat table of transitions. Needs the `parquet` extra."""

import itertools
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from racetrack_env.datasets.arrays import PROBABILITIES, Arrays
from racetrack_env.datasets.reading import Dataset, transitions
from racetrack_env.errors import FileError, import_extra
from racetrack_env.files.storage import PathLike, check_writable, replacing
from racetrack_env.kinds.registry import kind_of_env
from solvers.array_types import Integers

TRANSITIONS_VERSION = 2
_COLUMN_NAMES = {
    "observations": "observation",
    "actions": "action",
    "rewards": "reward",
    "next_observations": "next_observation",
    "terminations": "terminated",
    "truncations": "truncated",
}


def check_parquet(path: PathLike, overwrite: bool) -> None:
    """Refuse a missing extra, or a path that cannot be written, before any work is done."""
    import_extra("pyarrow.parquet", "parquet")
    check_writable(path, overwrite)


def write_parquet(
    dataset: Dataset, path: PathLike, *, overwrite: bool = False, progress: Callable[[int], object] = lambda _: None
) -> Path:
    """Write a dataset as a Parquet file, with a row for each step and a row group for each shard.

    Args:
        dataset: A finished dataset.
        path: The file to write.
        overwrite: Whether a file that exists may be replaced.
        progress: Called after each shard, with the number of its episodes.

    Returns:
        The path of the file.
    """
    check_parquet(path, overwrite)
    if not dataset.complete:
        raise FileError("the dataset is unfinished; the command that began it resumes", dataset.folder)
    tables = (_table(dataset, shard, arrays) for shard, arrays in enumerate(dataset.shards()))
    first = next(tables)
    parquet = import_extra("pyarrow.parquet", "parquet")
    with replacing(path, overwrite) as partial_file, parquet.ParquetWriter(partial_file, first.schema) as writer:
        for table, entry in zip(itertools.chain([first], tables), dataset.manifest.shards, strict=True):
            writer.write_table(table)
            progress(entry.episodes)
    return Path(path)


def _table(dataset: Dataset, shard: int, arrays: Arrays) -> Any:
    arrow = import_extra("pyarrow", "parquet")
    recipe = dataset.manifest.recipe
    lengths = arrays["lengths"]
    first_steps = lengths.cumsum() - lengths
    names = np.array([weighted.name for weighted in recipe.policies])
    steps = transitions(arrays, recipe)
    probabilities = steps.pop(PROBABILITIES, None)
    columns = {
        "episode": np.repeat(recipe.episodes_in(shard), lengths),
        "step": np.arange(lengths.sum()) - np.repeat(first_steps, lengths),
        **{_COLUMN_NAMES.get(name, name): values for name, values in steps.items()},
        "policy": np.repeat(names[arrays["policies"]], lengths),
        "optimum": np.repeat(arrays["optima"], lengths),
        # Those of version 2 come last, so that the others keep their places.
        "seed": np.repeat(arrays["seeds"], lengths),
    }
    for name, of_each_episode in kind_of_env(recipe.env_id).columns.parquet_columns(arrays).items():
        if isinstance(of_each_episode, np.ndarray):
            columns[name] = np.repeat(of_each_episode, lengths)
        else:
            columns[name] = _on_first_rows(of_each_episode, first_steps, int(lengths.sum()))
    if probabilities is not None:
        columns[PROBABILITIES] = probabilities
    for name, values in columns.items():
        if isinstance(values, np.ndarray) and values.ndim > 1:
            columns[name] = arrow.FixedSizeListArray.from_arrays(values.ravel(), values[0].size)
    about = {
        "format": "racetrack-transitions",
        "version": TRANSITIONS_VERSION,
        "env_id": recipe.env_id,
        "env_arguments": recipe.env_arguments,
        "observation_shape": arrays["observations"].shape[1:],
    }
    return arrow.table(columns, metadata={"racetrack": json.dumps(about)})


def _on_first_rows(of_each_episode: Sequence[Any], first_steps: Integers, rows: int) -> Any:
    """A column that is null but where an episode begins. On every row, a long course would take its length squared."""
    values: list[Any] = [None] * rows
    for row, value in zip(first_steps.tolist(), of_each_episode, strict=True):
        values[row] = value
    return import_extra("pyarrow", "parquet").array(values)
