"""`generate_dataset` and `import_replays`: make a recipe, and fill a folder with its shards.

The other steps are imported on use, so that `import racetrack_env` does not wait for them.
"""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from racetrack_env.datasets.reading import Dataset
from racetrack_env.errors import FileError, require_extra
from racetrack_env.files.storage import PathLike
from racetrack_env.replay import Racer, Replay
from solvers import ArgumentError
from solvers.arguments import one_of, whole_number_in
from solvers.budget import DEFAULT_MEMORY_LIMIT

if TYPE_CHECKING:
    from racetrack_env.datasets.shard_maker import ShardMaker

Report = Callable[[int, int], object]


def generate_dataset(
    folder: PathLike,
    episodes: int,
    *,
    seed: int = 0,
    policy: Any = "optimal",
    env_id: str | None = None,
    env_arguments: dict[str, Any] | None = None,
    labels: bool = False,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    workers: int | None = None,
    engine: str = "local",
    address: str | None = None,
    progress: Report | None = None,
) -> Dataset:
    """Write demonstrations to a folder, or finish a run that was cut short.

    Args:
        folder: A new or empty folder, or one that was begun with the same settings.
        episodes: How many the dataset holds.
        seed: Decides each episode's course, policy and luck.
        policy: A policy in any form that `evaluate` takes, "noisy:SHARE", or a mapping from policies to their weights
            in a mixture. One that is given as an object is known only by its name: a folder that was begun with
            another of that name is taken for the same dataset.
        env_id: The environment. By default the one that `env_arguments` implies.
        env_arguments: The environment's arguments, as `gym.make` takes them.
        labels: Whether each step also holds the cost to go, the cost of every action, and the optimal ones.
        memory_limit: Bytes for each oracle. A course of cities that needs more is stored as not proven.
        workers: How many processes work. By default 1, or every core with Ray. The episodes do not depend on it,
            unless your policy draws random numbers of its own, or a tour is too large to prove.
        engine: "local" or "ray".
        address: Where a Ray cluster is. Without it, Ray is started on this machine.
        progress: Called with the episodes done and their total.

    Returns:
        The finished dataset, ready to read.
    """
    from racetrack_env.datasets.recipes import generated_recipe
    from racetrack_env.datasets.shard_maker import ShardMaker

    arguments = dict(env_arguments or {})
    recipe, policy_objects = generated_recipe(episodes, seed, env_id, arguments, policy, labels, memory_limit)
    maker = ShardMaker(recipe, policy_objects)
    return write_missing_shards(Path(folder), maker, workers, engine, address, progress)


def import_replays(
    folder: PathLike,
    replays: PathLike | Replay | Iterable[PathLike | Replay],
    *,
    env_id: str | None = None,
    env_arguments: dict[str, Any] | None = None,
    labels: bool = False,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    workers: int | None = None,
    engine: str = "local",
    address: str | None = None,
    progress: Report | None = None,
) -> Dataset:
    """Write a dataset with an episode for each drive in some replays. The game's computer rivals are left out.

    Args:
        folder: A new or empty folder, or one that was begun with the same replays and settings.
        replays: A replay, a replay file or a folder of them; or several of those.
        env_id: Chooses among replays of several kinds of course.
        env_arguments: The environment's arguments, but for those that choose courses. `dimension` chooses among
            replays of several dimensions.
        labels: Whether each step also holds the cost to go, the cost of every action, and the optimal ones.
        memory_limit: Bytes for each oracle. A course of cities that needs more is stored as not proven.
        workers: How many processes work. By default 1, or every core with Ray.
        engine: "local" or "ray".
        address: Where a Ray cluster is. Without it, Ray is started on this machine.
        progress: Called with the episodes done and their total.

    Returns:
        The finished dataset, ready to read.
    """
    from racetrack_env.datasets.replay_import import imported_recipe, racers_in
    from racetrack_env.datasets.shard_maker import ShardMaker

    arguments = dict(env_arguments or {})
    sources = replays if isinstance(replays, Iterable) and not isinstance(replays, str) else [replays]
    found = racers_in(sources, env_id, arguments.pop("dimension", None))
    recipe = imported_recipe(found, arguments, labels, memory_limit)
    maker = ShardMaker(recipe, policy_objects={})
    racers = [one.racer for one in found]
    return write_missing_shards(Path(folder), maker, workers, engine, address, progress, racers)


def write_missing_shards(
    folder: Path,
    maker: "ShardMaker",
    workers: int | None,
    engine: str,
    address: str | None,
    progress: Report | None,
    racers: Sequence[Racer] = (),
) -> Dataset:
    """Make each shard that the folder lacks, and store it. `racers` has a drive for each episode, if imported."""
    from racetrack_env.datasets import engines
    from racetrack_env.datasets.folder import FolderWriter, locked
    from racetrack_env.datasets.shard_maker import ShardRequest

    if workers is not None:
        workers = whole_number_in(workers, "workers", 1)
    if one_of(engine, "engine", engines.ENGINES) == "ray":
        require_extra("ray", "ray")
    elif address is not None:
        raise ArgumentError("an address is for the ray engine")

    # A trial of one episode finds most faults before a folder is claimed, and compiles once what every worker would.
    maker.make_arrays(range(1), racers[:1])

    recipe = maker.recipe
    report = progress or (lambda *_: None)
    with locked(folder):
        writer = FolderWriter(folder, recipe)
        requests = []
        for number in writer.missing:
            episodes = recipe.episodes_in(number)
            requests.append(ShardRequest(number, episodes, racers[episodes.start : episodes.stop]))
        done = recipe.episodes - sum(len(request.episodes) for request in requests)
        report(done, recipe.episodes)

        if engine == "ray" and requests:
            shards = engines.on_ray(maker, requests, workers, address)
        else:
            shards = engines.in_processes(maker, requests, workers or 1)
        try:
            with contextlib.closing(shards):  # which stops the workers
                for request, shard in zip(requests, shards, strict=True):
                    writer.add(request.number, shard)
                    done += len(request.episodes)
                    report(done, recipe.episodes)
        except BaseException:
            with contextlib.suppress(FileError):  # on a full disk, the first error says it best
                writer.save()
            raise
        writer.save()
    return Dataset(folder)
