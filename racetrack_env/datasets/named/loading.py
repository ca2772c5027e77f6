"""`load_dataset`: find a named dataset in the user's cache, make what is missing, and check it all."""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import filelock
import platformdirs

from racetrack_env.datasets.manifest import MANIFEST_NAME, Manifest, ShardEntry, load_manifest
from racetrack_env.datasets.named.catalogue import Part, part_of
from racetrack_env.datasets.named.checksums import Contents, published_contents, recipe_checksum, shard_checksum
from racetrack_env.datasets.reading import Dataset
from racetrack_env.datasets.shard_file import intact_content, unpacked
from racetrack_env.datasets.writing import Report, write_missing_shards
from racetrack_env.errors import FileError, FileWarning
from racetrack_env.files.storage import errors_naming
from solvers.arguments import whole_number_in


def load_dataset(name: str, split: str = "train", *, workers: int = 1, progress: Report | None = None) -> Dataset:
    """Open a named dataset. On first use it is generated, which takes up to a minute or two; nothing is downloaded.

    It is kept in the user's cache, or under RACETRACK_CACHE_DIR, and each call checks it against the checksums that
    ship with this package. Whatever is unfinished, damaged or changed is made again.

    Args:
        name: Such as "winding-medium", which is short for "winding-medium-v0". `racetrack dataset` lists them.
        split: "train" or "validation".
        workers: How many processes generate it. With more than one, call this under `if __name__ == "__main__":`.
        progress: Called with the episodes done and their total, in place of the progress bar on stderr.

    Returns:
        The dataset, with labels and action probabilities.
    """
    part = part_of(name, split)
    workers = whole_number_in(workers, "workers", 1)
    folder = folder_of(part)
    contents = published_contents(part)
    if _is_whole(folder, contents):  # this needs no lock, so a cache may be read-only
        return Dataset(folder)

    with _in_turn(part):
        if not _is_whole(folder, contents):  # another process may have made it meanwhile
            _remove_what_differs(folder, contents)
            make_part(part, workers, progress)
            if not _is_whole(folder, contents):
                raise FileError(
                    f"what this machine generated is not {part.name} as published, so results on it would not be "
                    "comparable; please report this, with your platform and the output of `pip freeze`",
                    folder,
                )
    return Dataset(folder)


def cache_folder() -> Path:
    """Where named datasets are kept. RACETRACK_CACHE_DIR overrides the platform's usual place."""
    root = os.environ.get("RACETRACK_CACHE_DIR") or platformdirs.user_cache_dir("racetrack", appauthor=False)
    return Path(root).expanduser().absolute() / "datasets"


def folder_of(part: Part) -> Path:
    return cache_folder() / part.name / part.split


def looks_finished(part: Part) -> bool:
    """Whether the cache's manifest lists every shard. The shards themselves are not read."""
    contents = published_contents(part)
    manifest = _manifest_if_right(folder_of(part), contents)
    return manifest is not None and len(manifest.shards) == len(contents.shards)


def make_part(part: Part, workers: int, progress: Report | None = None) -> Dataset:
    """Generate the shards that the cache lacks, with no check against what is published."""
    from racetrack_env.datasets.shard_maker import ShardMaker

    with contextlib.nullcontext(progress) if progress else _progress_bar(part) as report:
        maker = ShardMaker(part.recipe(), policy_objects={})
        return write_missing_shards(folder_of(part), maker, workers, engine="local", address=None, progress=report)


@contextlib.contextmanager
def _progress_bar(part: Part) -> Iterator[Report]:
    from tqdm import tqdm

    label = f"Making {part.name} ({part.split})"
    with tqdm(desc=label, total=part.episodes, unit=" episodes", mininterval=1, disable=sys.stderr is None) as bar:
        yield lambda done, _: bar.update(done - bar.n)


@contextlib.contextmanager
def _in_turn(part: Part) -> Iterator[None]:
    """Wait for any other process that is making this part. The system lets go of the lock however that one ends."""
    folder = folder_of(part)
    lock = filelock.FileLock(folder.with_suffix(".lock"))
    try:
        with errors_naming(folder):
            folder.parent.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0)
            except filelock.Timeout:
                print(f"Waiting for another process, which is making {part.name} ({part.split})", file=sys.stderr)
                lock.acquire()
    except FileError as error:
        raise FileError(f"{error.cause}; RACETRACK_CACHE_DIR can name another folder for the cache", folder) from None
    try:
        yield
    finally:
        lock.release()


def _is_whole(folder: Path, contents: Contents) -> bool:
    manifest = _manifest_if_right(folder, contents)
    if manifest is None or len(manifest.shards) != len(contents.shards):
        return False
    return all(_holds(folder, *expected) for expected in zip(manifest.shards, contents.shards, strict=True))


def _remove_what_differs(folder: Path, contents: Contents) -> None:
    """Leave only what can be resumed. The writer then says which shards it makes again."""
    manifest = _manifest_if_right(folder, contents)
    with errors_naming(folder):
        if manifest is not None:
            for entry, checksum in zip(manifest.shards, contents.shards, strict=False):
                if not _holds(folder, entry, checksum):
                    (folder / entry.file).unlink(missing_ok=True)
            return
        stale = [*folder.glob("shard-*.npz"), *folder.glob(MANIFEST_NAME)]
        if stale:
            message = f"{folder / MANIFEST_NAME} is damaged or missing; making the dataset again"
            warnings.warn(FileWarning(message), stacklevel=3)
        for path in stale:
            path.unlink()


def _manifest_if_right(folder: Path, contents: Contents) -> Manifest | None:
    try:
        manifest = load_manifest(folder)
    except FileError:
        return None
    return manifest if recipe_checksum(manifest.recipe) == contents.recipe else None


def _holds(folder: Path, entry: ShardEntry, checksum: str) -> bool:
    """Whether a shard is what both its manifest and the published checksum say."""
    try:
        arrays = unpacked(intact_content(folder, entry))
    except FileError:
        return False
    return shard_checksum(arrays) == checksum and len(arrays["rewards"]) == entry.steps
