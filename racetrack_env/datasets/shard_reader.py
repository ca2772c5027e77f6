"""Reading and checking one shard: all of it, or a single episode without the rest."""

import contextlib
import io
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from racetrack_env.datasets.arrays import NO_SEED, PROBABILITIES, Arrays, Layout, require_range
from racetrack_env.datasets.manifest import Recipe, ShardEntry
from racetrack_env.datasets.shard_file import ArrayPlace, intact_content, places_in, unpacked
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.errors import FileError
from racetrack_env.files.storage import errors_naming
from racetrack_env.kinds.registry import kind_of_env
from solvers.array_types import Integers


class _OnDisk:
    """An array whose rows are read when it is sliced."""

    def __init__(self, file: io.FileIO, place: ArrayPlace) -> None:
        self._file = file
        self._place = place

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        offset, dtype, shape = self._place
        row_shape = shape[1:]
        count = rows.stop - rows.start
        row_bytes = dtype.itemsize * math.prod(row_shape)
        self._file.seek(offset + rows.start * row_bytes)
        return np.ndarray((count, *row_shape), dtype, self._file.read(count * row_bytes))


class ShardReader:
    """Reads one shard. The file is checked whole once, and again whenever it has changed.

    `races` is a batch of the dataset's environment, which says what shapes and courses the arrays must have.
    """

    def __init__(self, folder: Path, entry: ShardEntry, recipe: Recipe) -> None:
        self._folder = folder
        self._entry = entry
        self._recipe = recipe
        self.path = os.fspath(folder / entry.file)
        self._stamp: tuple[int, ...] = ()

    def whole(self, races: RaceBatch) -> Arrays:
        """Read and check all the arrays, and remember what `in_part` needs."""
        with errors_naming(self.path):
            stamp = _stamp_of(Path(self.path).stat())
            content = intact_content(self._folder, self._entry)
            places = places_in(content)
            arrays = unpacked(content, places)
            _check_arrays(arrays, self._recipe, self._entry, races)
        self._kept = {name: values for name, values in arrays.items() if len(values) == self._entry.episodes}
        self._on_disk = {name: place for name, place in places.items() if name not in self._kept}
        self.first_steps: Integers = arrays["lengths"].cumsum() - arrays["lengths"]
        self._stamp = stamp
        return arrays

    @contextlib.contextmanager
    def in_part(self, races: RaceBatch) -> Iterator[dict[str, Any]]:
        """The arrays for reading one episode: those with a row for each episode, and others that can only be sliced."""
        with io.FileIO(self.path) as file:
            if _stamp_of(os.fstat(file.fileno())) != self._stamp:
                yield self.whole(races)
            else:
                yield self._kept | {name: _OnDisk(file, place) for name, place in self._on_disk.items()}


def _stamp_of(status: os.stat_result) -> tuple[int, ...]:
    """Changes when the file is written or replaced."""
    return status.st_ino, status.st_size, status.st_mtime_ns


def _expected_layout(recipe: Recipe, entry: ShardEntry, races: RaceBatch, arrays: Arrays) -> Layout:
    episodes = (entry.episodes,)
    steps = (entry.steps,)
    row_space = races.row_space
    layout: Layout = {
        **dict.fromkeys(("lengths", "seeds", "policies"), (np.int64, episodes)),
        **dict.fromkeys(("proven", "finished", "optimal"), (np.bool_, episodes)),
        **dict.fromkeys(("terminations", "truncations"), (np.bool_, steps)),
        "optima": (np.float64, episodes),
        "observations": (row_space.dtype, (entry.steps + entry.episodes, *(row_space.shape or ()))),
        "actions": (np.int64, (*steps, *(races.action_space.shape or ()))),
        "rewards": (np.float64, steps),
    }
    columns = kind_of_env(recipe.env_id).columns
    layout |= columns.layout(arrays, entry.episodes, races.dimension)
    if columns.STORES_LUCK:
        layout |= {"slips": (np.bool_, steps), "restarts": (np.int64, steps)}
    per_action = (entry.steps, 3**races.dimension)
    if recipe.probabilities:
        layout[PROBABILITIES] = (np.float64, per_action)
    if recipe.labels:
        layout["cost_to_go"] = (np.float64, steps)
        layout["action_costs"] = (np.float64, per_action)
        layout["optimal_actions"] = (np.bool_, per_action)
    return layout


def _check_arrays(arrays: Arrays, recipe: Recipe, entry: ShardEntry, races: RaceBatch) -> None:
    """Refuse a shard whose arrays are not those of its recipe, before any length or index in them is trusted."""
    expected = _expected_layout(recipe, entry, races, arrays)
    found = {name: (values.dtype, values.shape) for name, values in arrays.items()}
    for name in [*expected, *found]:
        if expected.get(name) != found.get(name):
            raise FileError(f"the array {name[:40]!r} is missing, or is not what the manifest describes")

    require_range(arrays, "lengths", 1, entry.steps + 1, total=entry.steps)
    require_range(arrays, "policies", 0, len(recipe.policies))
    actions_are_digits = bool(races.action_space.shape)
    require_range(arrays, "actions", 0, 3 if actions_are_digits else 3**races.dimension)
    if recipe.imported:
        require_range(arrays, "seeds", NO_SEED, NO_SEED + 1)
    else:
        require_range(arrays, "seeds", 0, np.inf)
    kind_of_env(recipe.env_id).columns.check(arrays, races)
