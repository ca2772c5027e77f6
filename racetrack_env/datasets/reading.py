"""Reading a dataset, a few shards at a time."""

import functools
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from racetrack_env.datasets.arrays import LABELS, NO_SEED, PROBABILITIES, STEP_ARRAYS, Arrays
from racetrack_env.datasets.episode import DatasetEpisode, teach_torch_to_collate
from racetrack_env.datasets.manifest import MANIFEST_NAME, Recipe, load_manifest
from racetrack_env.datasets.probabilities import with_probabilities
from racetrack_env.datasets.shard_reader import ShardReader
from racetrack_env.datasets.verifying import verify_shards
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.envs.starting import make_batch
from racetrack_env.files.storage import PathLike, errors_naming
from racetrack_env.kinds.registry import kind_of_env
from solvers import Luck
from solvers.arguments import whole_number, whole_number_in

_SHARDS_MIXED = 8
_MOST_READERS = 4000


class Dataset:
    """A sequence of episodes in a folder. Each shard is checked against its checksum when it is read.

    `len(dataset)` counts the episodes, and `dataset[index]` or iterating gives each as a `DatasetEpisode`.

    Args:
        folder: One that `generate_dataset` or `import_replays` wrote.

    Attributes:
        folder: The same, as a path.
        manifest: The recipe, and the list of shards.
        env_id: `gym.make(dataset.env_id, **dataset.env_arguments)` is the dataset's environment.
        env_arguments: The arguments of that environment.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        self.manifest = load_manifest(self.folder)
        self.env_id = self.manifest.recipe.env_id
        self.env_arguments = self.manifest.recipe.env_arguments
        self._readers: dict[int, ShardReader] = {}
        self._loaded_shard: int | None = None
        self._loaded_arrays: Arrays = {}
        self._last_index: int | None = None

    @property
    def steps(self) -> int:
        """The number of steps in all the episodes."""
        return sum(entry.steps for entry in self.manifest.shards)

    @property
    def complete(self) -> bool:
        """False if the run that made it was cut short. The episodes so far can be read all the same."""
        return len(self) == self.manifest.recipe.episodes

    def __len__(self) -> int:
        return min(self.manifest.recipe.episodes, len(self.manifest.shards) * self.manifest.recipe.shard_episodes)

    def __getitem__(self, index: int) -> DatasetEpisode:
        """Read one episode.

        Args:
            index: Its number, from 0. A negative one counts from the end.

        Returns:
            The episode.
        """
        index = whole_number(index, "an episode's index")
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no episode {index:,}: the dataset has {len(self):,}, counted from 0")
        teach_torch_to_collate()
        index %= len(self)
        shard, place = divmod(index, self.manifest.recipe.shard_episodes)

        # Whoever reads a shard's first episode and then its second is likely to want the rest, so it is loaded whole.
        is_reading_in_order = place == 1 and self._last_index == index - 1
        if is_reading_in_order and self._loaded_shard != shard:
            self._loaded_arrays = self._arrays(shard)
            self._loaded_shard = shard
        self._last_index = index

        reader = self._reader(shard)
        with errors_naming(reader.path):
            if self._loaded_shard == shard:
                return self._episode(shard, place, self._loaded_arrays)
            with reader.in_part(self._races) as arrays:
                return self._episode(shard, place, arrays)

    def __iter__(self) -> Iterator[DatasetEpisode]:
        for shard, entry in enumerate(self.manifest.shards):
            arrays = self._arrays(shard)
            with errors_naming(self.folder / entry.file):
                episodes = [self._episode(shard, place, arrays) for place in range(entry.episodes)]
            yield from episodes

    def shards(self) -> Iterator[Arrays]:
        """Read the shards in order, one at a time.

        Returns:
            The flat arrays of each shard by name, as docs/datasets.md lists them.
        """
        return map(self._arrays, range(len(self.manifest.shards)))

    def minibatches(self, size: int, seed: int = 0) -> Iterator[Arrays]:
        """Make one pass over every step: shards in a random order, and their steps shuffled eight shards at a time.

        Args:
            size: The number of steps in a batch. Only the last batch may be smaller.
            seed: Decides the order.

        Returns:
            The batches. Each has the arrays of its steps by name, and `next_observations`.
        """
        size = whole_number_in(size, "size", 1)
        generator = np.random.default_rng(whole_number_in(seed, "the seed", 0))
        order = generator.permutation(len(self.manifest.shards)).tolist()
        left_over: list[Arrays] = []
        for first in range(0, len(order), _SHARDS_MIXED):
            group = order[first : first + _SHARDS_MIXED]
            is_last_group = first + _SHARDS_MIXED >= len(order)
            parts = left_over + [transitions(self._arrays(shard), self.manifest.recipe) for shard in group]
            left_over = []
            pool = {}
            for name in list(parts[0]):
                pool[name] = np.concatenate([part.pop(name) for part in parts])  # popped, to free it at once

            shuffled = generator.permutation(len(pool["rewards"]))
            for start in range(0, len(shuffled), size):
                rows = shuffled[start : start + size]
                batch = {name: values[rows] for name, values in pool.items()}
                if len(rows) == size or is_last_group:
                    yield batch
                else:  # too few for a batch, so they join the next group
                    left_over = [batch]

    def verify(self, progress: Callable[[int], object] = lambda _: None) -> None:
        """Drive every episode again, and prove its optimum and labels again. Raise `FileError` at any difference.

        Args:
            progress: Called after each shard, with the number of its episodes.
        """
        for count in verify_shards(self.folder, self.manifest, self.shards(), self.__getitem__):
            progress(count)

    def __repr__(self) -> str:
        return f"Dataset({str(self.folder)!r})"

    @functools.cached_property
    def _races(self) -> RaceBatch:
        with errors_naming(self.folder / MANIFEST_NAME):
            return make_batch(self.env_id, 1, self.env_arguments)

    def _reader(self, shard: int) -> ShardReader:
        if shard not in self._readers:
            if len(self._readers) >= _MOST_READERS:
                self._readers = {}
                self._loaded_shard = None
                self._loaded_arrays = {}
            self._readers[shard] = ShardReader(self.folder, self.manifest.shards[shard], self.manifest.recipe)
        return self._readers[shard]

    def _arrays(self, shard: int) -> Arrays:
        return self._reader(shard).whole(self._races)

    def _episode(self, shard: int, place: int, arrays: Arrays) -> DatasetEpisode:
        """Cut the episode at this place in a shard out of the shard's arrays."""
        recipe = self.manifest.recipe
        index = shard * recipe.shard_episodes + place
        course, start = kind_of_env(self.env_id).columns.course(arrays, self._races, place, index)

        first_step = self._readers[shard].first_steps.item(place)
        length = arrays["lengths"].item(place)
        steps = slice(first_step, first_step + length)
        first_observation = first_step + place  # each earlier episode has one more observation than steps

        seed = arrays["seeds"].item(place)
        optimum = None
        if arrays["proven"].item(place):
            stored_optimum = arrays["optima"].item(place)
            optimum = int(stored_optimum) if stored_optimum.is_integer() else stored_optimum
        luck: tuple[Luck, ...] = ()
        if "slips" in arrays:
            luck = tuple(map(Luck, arrays["slips"][steps].tolist(), arrays["restarts"][steps].tolist()))

        return DatasetEpisode(
            index=index,
            course=course,
            start=start,
            seed=None if seed == NO_SEED else seed,
            policy=recipe.policies[arrays["policies"].item(place)].name,
            optimum=optimum,
            finished=arrays["finished"].item(place),
            optimal=arrays["optimal"].item(place),
            luck=luck,
            observations=arrays["observations"][first_observation : first_observation + length + 1],
            _stored_probabilities=arrays[PROBABILITIES][steps] if recipe.probabilities else None,
            **{name: arrays[name][steps] for name in (*STEP_ARRAYS, *LABELS) if name in arrays},
        )


def transitions(arrays: Arrays, recipe: Recipe) -> Arrays:
    """A shard as arrays that all have a row for each step, with the observations before and after it."""
    arrays = with_probabilities(arrays, recipe)
    lengths = arrays["lengths"]
    observations = arrays["observations"]
    # Each earlier episode has one more observation than steps.
    earlier_episodes = np.repeat(np.arange(len(lengths)), lengths)
    rows = np.arange(lengths.sum()) + earlier_episodes
    steps = {name: arrays[name] for name in (*STEP_ARRAYS, *LABELS, PROBABILITIES) if name in arrays}
    return {"observations": observations[rows], "next_observations": observations[rows + 1], **steps}
