"""A dataset's manifest: the recipe that decides every episode, and the shards that are finished."""

import math
from pathlib import Path
from typing import Annotated, Any

import msgspec

from racetrack_env.errors import FileError
from racetrack_env.files.course_json import CourseFields, later_fields_in
from racetrack_env.files.documents import open_document, read_collection, write_document
from racetrack_env.files.storage import errors_naming
from racetrack_env.kinds.registry import all_kinds, kind_of_env

DATASET_VERSION = 3
MANIFEST_NAME = "manifest.json"
MAX_EPISODES = 10**9
MAX_SHARD_EPISODES = 1000
MAX_SHARDS = 200_000
MAX_SHARD_BYTES = 2**31


class WeightedPolicy(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One policy of a dataset's mixture.

    Attributes:
        name: As `--policy` takes it, or `replay:NAME` for an imported racer.
        weight: Its share of the episodes, relative to the others'.
        checksum: The SHA-256 of its file, if it has one, so that a changed policy does not resume an old dataset.
    """

    name: str
    weight: float = 1.0
    checksum: str = ""


class Recipe(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """The settings that decide every episode of a dataset.

    Attributes:
        env_id: The environment.
        env_arguments: Its arguments, with every course written out.
        episodes: How many the finished dataset holds.
        seed: Decides each episode's course, policy and luck.
        policies: Who drives.
        labels: Whether each step has the oracle's labels.
        memory_limit: Bytes for each oracle.
        shard_episodes: How many episodes each shard holds. The last may hold fewer.
        imported: A checksum of the replays that the episodes came from, if they did.
        probabilities: Whether the shards hold `action_probabilities`. They then have labels too.
        piece_moves: If given, each episode is truncated after so many moves.
    """

    env_id: str
    env_arguments: dict[str, Any]
    episodes: Annotated[int, msgspec.Meta(ge=1, le=MAX_EPISODES)]
    seed: Annotated[int, msgspec.Meta(ge=0)]
    policies: list[WeightedPolicy]
    labels: bool
    memory_limit: Annotated[float, msgspec.Meta(gt=0)]
    shard_episodes: Annotated[int, msgspec.Meta(ge=1, le=MAX_SHARD_EPISODES)]
    imported: str = ""
    probabilities: bool = False
    piece_moves: Annotated[int, msgspec.Meta(ge=1, le=10**9)] | None = None

    @property
    def shard_count(self) -> int:
        """How many shards the finished dataset has."""
        return math.ceil(self.episodes / self.shard_episodes)

    def listed_courses(self) -> list[CourseFields]:
        """Find the courses that the environment's arguments spell out field by field.

        Returns:
            The fields of each.
        """
        courses = []
        for value in self.env_arguments.values():
            if isinstance(value, list):
                courses += [item for item in value if isinstance(item, dict)]
        return courses

    def episodes_in(self, shard: int) -> range:
        """Say which episodes a shard holds.

        Args:
            shard: The shard's number, from 0.

        Returns:
            Their numbers in the dataset.
        """
        first = shard * self.shard_episodes
        return range(first, min(self.episodes, first + self.shard_episodes))


class ShardEntry(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A finished shard: its file's name, size and checksum, and how many episodes and steps it holds."""

    file: str
    bytes: Annotated[int, msgspec.Meta(ge=1, le=MAX_SHARD_BYTES)]
    sha256: str
    episodes: int
    steps: int


class Manifest(msgspec.Struct, forbid_unknown_fields=True):
    """What `manifest.json` holds: the `recipe`, and an entry for each of the `shards` that are finished, in order."""

    recipe: Recipe
    shards: list[ShardEntry]


def shard_name(shard: int) -> str:
    return f"shard-{shard:06d}.npz"


def save_manifest(manifest: Manifest, folder: Path) -> None:
    write_document(folder / MANIFEST_NAME, "dataset", _version_for(manifest.recipe), manifest, overwrite=True)


def _version_for(recipe: Recipe) -> int:
    """The lowest that holds it, so that an earlier release reads whatever it could have written."""
    is_of_a_new_kind = kind_of_env(recipe.env_id).first_version >= 3
    if recipe.probabilities or recipe.piece_moves or is_of_a_new_kind:
        return 3
    return 2 if any(map(later_fields_in, recipe.listed_courses())) else 1


def load_manifest(folder: Path) -> Manifest:
    with errors_naming(folder):
        if not (folder / MANIFEST_NAME).is_file():
            raise FileError(
                f"this is not a dataset: it has no {MANIFEST_NAME}" if folder.exists() else "no such folder"
            )
    with errors_naming(folder / MANIFEST_NAME):
        manifest = open_document(read_collection(folder / MANIFEST_NAME), "dataset", DATASET_VERSION, Manifest)
        recipe = manifest.recipe
        for shard, entry in enumerate(manifest.shards):
            episodes = max(1, len(recipe.episodes_in(shard)))
            if entry.file != shard_name(shard) or entry.episodes != episodes:
                raise FileError(f"entry {shard} of the shards does not match the recipe")
        if len(manifest.shards) > recipe.shard_count:
            raise FileError("there are more shards than the recipe makes")
        # A name would be looked up on the reader's machine, and might be another course there.
        if any(kind.arguments.names_a_course(recipe.env_arguments) for kind in all_kinds()):
            raise FileError("courses must be written out in the manifest, not named")
        return manifest
