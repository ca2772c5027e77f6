"""list or make the named datasets, write demonstrations, or show or verify a dataset"""

import argparse
import contextlib
import os
import sys
from typing import TYPE_CHECKING, Any

from racetrack_cli.options import POLICY_HELP, add_env_arguments, add_memory_limit, add_overwrite, memory_bytes
from racetrack_cli.output import say, show

if TYPE_CHECKING:
    from racetrack_env import Dataset


def _weighted(text: str) -> tuple[str, float]:
    """Split SPEC@WEIGHT. Without a number after an @, all of it is the policy, and its weight is 1."""
    policy, _, weight = text.rpartition("@")
    try:
        return (policy, float(weight)) if policy else (text, 1.0)
    except ValueError:
        return text, 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    folder = parser.add_argument(
        "folder",
        metavar="[OUT]",
        help="the folder to write a dataset to, or that of a dataset to summarise; "
        "with no folder and no --name, the named datasets are listed",
    )
    folder.required = False
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--name", help="in place of OUT: a named dataset, such as winding-medium, made on first use")
    source.add_argument("--episodes", type=int, metavar="N", help="generate N episodes, or resume doing so")
    source.add_argument("--replays", nargs="+", metavar="FILE", help="import replay files, or folders of them")
    parser.add_argument(
        "--split", choices=("train", "validation"), help="which part of a named dataset (default: train)"
    )
    parser.add_argument("--verify", action="store_true", help="drive every episode again, and prove its labels again")
    parser.add_argument("--minari", metavar="ID", help="also write a Minari dataset, such as racetrack/small-v0")
    parser.add_argument("--parquet", metavar="FILE", help="also write a flat table of its transitions")
    add_overwrite(parser)
    content = parser.add_argument_group("what the episodes hold")
    content.add_argument(
        "--seed", type=int, metavar="S", help="decides each episode's course, policy and luck (default: 0)"
    )
    content.add_argument(
        "--policy",
        action="append",
        type=_weighted,
        metavar="SPEC[@WEIGHT]",
        help=f"who drives: noisy:SHARE (optimal, with that share of random moves), {POLICY_HELP}; "
        "repeat to mix several by their weights (default: optimal)",
    )
    content.add_argument("--labels", action="store_true", help="add the exact cost of every action at every step")
    content.add_argument(
        "--env-id",
        metavar="ID",
        help="the environment, such as RacetrackCircuit-v0 or racetrack/winding-v0 (default: as --env implies)",
    )
    add_env_arguments(content, "an argument of the environment, such as n_cities=10 or track=oval")
    add_memory_limit(content, "the megabytes that each worker's solver may use")
    where = parser.add_argument_group("where the episodes are made")
    where.add_argument(
        "--workers", type=int, metavar="W", help="how many processes to use (default: one for each core)"
    )
    where.add_argument(
        "--engine",
        choices=("local", "ray"),
        default="local",
        help="whether this machine's own processes or Ray do the work (default: local)",
    )
    where.add_argument("--address", help="the address of a Ray cluster; without it, Ray is started here")


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.progress import progress_bar
    from racetrack_env import FileError
    from racetrack_env.datasets import minari_export, parquet_export, summary

    _check_options(arguments)
    if arguments.folder is None and arguments.name is None:
        show(*summary.catalogue_lines())
        return
    if arguments.minari:
        minari_export.minari_folder(arguments.minari)  # to refuse a bad id before the work
    if arguments.parquet:
        parquet_export.check_parquet(arguments.parquet, arguments.overwrite)

    dataset = _open(arguments)
    lines = summary.summary_lines(dataset)
    try:  # files first, since a reader that goes away ends the command
        if arguments.verify:
            with progress_bar(len(dataset), "episodes", "verifying") as progress:
                dataset.verify(progress)
            if not dataset.complete:
                raise FileError("the episodes so far are valid, but the dataset is unfinished", arguments.folder)
            lines.append("Valid: every episode, optimum and label is what the environment and the oracle give.")
        if arguments.minari:
            with progress_bar(len(dataset), "episodes", "Minari") as progress:
                path = minari_export.write_minari(dataset, arguments.minari, progress)
                say(f"Wrote {path}")
        if arguments.parquet:
            with progress_bar(len(dataset), "episodes", "Parquet") as progress:
                path = parquet_export.write_parquet(
                    dataset, arguments.parquet, overwrite=arguments.overwrite, progress=progress
                )
                say(f"Wrote {path}")
    finally:
        show(*lines)


def _writes(arguments: argparse.Namespace) -> bool:
    return arguments.episodes is not None or bool(arguments.replays)


def _check_options(arguments: argparse.Namespace) -> None:
    """Refuse an option that would otherwise be ignored."""
    from solvers import ArgumentError

    chooses_episodes = arguments.policy or arguments.seed is not None
    chooses_contents = arguments.labels or arguments.env or arguments.env_id
    if arguments.name is not None:
        if arguments.folder is not None:
            raise ArgumentError("give a folder or --name, not both; a named dataset is kept in your cache")
        if chooses_episodes or chooses_contents:
            raise ArgumentError(
                "a named dataset is fixed, so it takes no --policy, --seed, --labels, --env or --env-id"
            )
        if arguments.engine != "local" or arguments.address:
            raise ArgumentError("a named dataset is made on this machine, so it takes no --engine or --address")
        return
    if arguments.split:
        raise ArgumentError("--split needs --name NAME")
    if arguments.episodes is None and chooses_episodes:
        raise ArgumentError("--policy and --seed need --episodes N")
    if chooses_contents and not _writes(arguments):
        raise ArgumentError("to write a dataset, give --episodes N or --replays FILE")
    if arguments.folder is None and _writes(arguments):
        raise ArgumentError("give the folder to write to, as in: racetrack dataset demos --episodes 100")
    if arguments.folder is None and (arguments.verify or arguments.minari or arguments.parquet):
        raise ArgumentError("give a dataset's folder, or --name NAME")


def _open(arguments: argparse.Namespace) -> "Dataset":
    """OUT is always a folder, even if a named dataset is called the same."""
    from racetrack_env import Dataset, FileError
    from racetrack_env.datasets.named.catalogue import versioned

    if arguments.name is not None:
        return _load_named(arguments)
    if _writes(arguments):
        return _write(arguments)
    if not _is_missing(arguments.folder):
        return Dataset(arguments.folder)
    if versioned(arguments.folder):
        raise FileError(f"no such folder; for the named dataset, give --name {arguments.folder}", arguments.folder)
    raise FileError("no such folder; to write a dataset there, give --episodes N or --replays FILE", arguments.folder)


def _is_missing(path: str) -> bool:
    """Unlike `os.path.lexists`, this does not take a forbidden or over-long path for a missing one."""
    try:
        os.lstat(path)
    except (OSError, ValueError) as error:
        return isinstance(error, FileNotFoundError)
    return False


def _load_named(arguments: argparse.Namespace) -> "Dataset":
    from racetrack_cli.progress import running_total
    from racetrack_env import load_dataset
    from solvers.threads import usable_cores

    workers = usable_cores() if arguments.workers is None else arguments.workers
    with running_total("episodes", arguments.name) as progress:
        return load_dataset(arguments.name, arguments.split or "train", workers=workers, progress=progress)


def _write(arguments: argparse.Namespace) -> "Dataset":
    from racetrack_cli.progress import running_total
    from racetrack_env import generate_dataset, import_replays
    from solvers.threads import usable_cores

    workers = arguments.workers
    if workers is None and arguments.engine == "local":
        workers = usable_cores()
    # What a user's policy prints must not get among the results.
    with running_total("episodes") as progress, contextlib.redirect_stdout(sys.stderr):
        settings: dict[str, Any] = {
            "env_id": arguments.env_id,
            "env_arguments": dict(arguments.env),
            "labels": arguments.labels,
            "memory_limit": memory_bytes(arguments),
            "workers": workers,
            "engine": arguments.engine,
            "address": arguments.address,
            "progress": progress,
        }
        if arguments.replays:
            return import_replays(arguments.folder, arguments.replays, **settings)
        policy: dict[str, float] = {}
        for name, weight in arguments.policy or [("optimal", 1.0)]:
            policy[name] = policy.get(name, 0) + weight
        return generate_dataset(
            arguments.folder, arguments.episodes, seed=arguments.seed or 0, policy=policy, **settings
        )
