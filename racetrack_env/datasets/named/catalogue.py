"""Every named dataset. An entry never changes once it is released: a change is a new entry, with the next version."""

import hashlib
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import msgspec

from racetrack_env.datasets.manifest import Recipe
from solvers import ArgumentError
from solvers.arguments import brief, one_of
from solvers.budget import DEFAULT_MEMORY_LIMIT

SPLITS = ("train", "validation")
_FIRST_VERSION = "-v0"
_TRAINING_PER_VALIDATION_EPISODE = 10


class NamedDataset(NamedTuple):
    """How a named dataset is made. Its seeds come from its name."""

    about: str
    """A few words for the list."""
    env_id: str
    policies: Mapping[str, float]
    episodes: int
    """In the training part. The validation part has a tenth as many."""
    shard_episodes: int
    """Few, so that the bar moves often, and a test can afford to make a shard."""
    env_arguments: Mapping[str, Any] = MappingProxyType({})
    validation_arguments: Mapping[str, Any] = MappingProxyType({})
    """Further arguments for the validation part, where another seed would not give other courses."""
    piece_moves: int | None = None


class Part(NamedTuple):
    """The training or the validation part of a named dataset."""

    name: str
    """With its version."""
    split: str

    @property
    def episodes(self) -> int:
        in_training = CATALOGUE[self.name].episodes
        return in_training if self.split == "train" else in_training // _TRAINING_PER_VALIDATION_EPISODE

    def recipe(self) -> Recipe:
        from racetrack_env.datasets.recipes import generated_recipe

        named = CATALOGUE[self.name]
        arguments = dict(named.env_arguments)
        if self.split == "validation":
            arguments |= named.validation_arguments
        seed = int.from_bytes(hashlib.sha256(f"{self.name}/{self.split}".encode()).digest()[:4])
        recipe, _ = generated_recipe(
            self.episodes, seed, named.env_id, arguments, named.policies, labels=True, memory_limit=DEFAULT_MEMORY_LIMIT
        )
        return msgspec.structs.replace(
            recipe, shard_episodes=named.shard_episodes, probabilities=True, piece_moves=named.piece_moves
        )


class _Quality(NamedTuple):
    about: str
    policies: dict[str, float]


_QUALITIES = {
    "expert": _Quality("optimal driving", {"optimal": 1}),
    "medium": _Quality("short-sighted driving", {"short-sighted": 1}),
    "mixed": _Quality("optimal, short-sighted and noisy driving", {"optimal": 1, "short-sighted": 2, "noisy:0.05": 1}),
}


def _of_each_quality(task: str, episodes: Mapping[str, int], **settings: Any) -> dict[str, NamedDataset]:
    """The expert, medium and mixed datasets of a task. `settings` are the fields that they share."""
    return {
        f"{task}-{name}-v0": NamedDataset(
            quality.about, f"racetrack/{task}-v0", quality.policies, episodes[name], **settings
        )
        for name, quality in _QUALITIES.items()
    }


_SLIPPERY_CIRCUIT = "racetrack/sutton-barto-left-v0"

CATALOGUE = {
    **_of_each_quality("small", {"expert": 10_000, "medium": 5000, "mixed": 5000}, shard_episodes=100),
    **_of_each_quality("winding", {"expert": 2000, "medium": 1200, "mixed": 1200}, shard_episodes=25),
    **_of_each_quality(
        "laps",
        {"expert": 3500, "medium": 2500, "mixed": 2500},
        shard_episodes=25,
        validation_arguments={"n_courses": 20, "first_course": 1_000_000},
    ),
    **_of_each_quality("tours", {"expert": 3200, "medium": 2400, "mixed": 2400}, shard_episodes=40),
    "slippery-stitch-v0": NamedDataset(
        about="short pieces from exploring starts",
        env_id=_SLIPPERY_CIRCUIT,
        env_arguments={"start": "anywhere"},
        policies={"random": 1},
        episodes=50_000,
        shard_episodes=1000,
        piece_moves=6,
    ),
    "slippery-races-v0": NamedDataset(
        about="whole races, for off-policy evaluation",
        env_id=_SLIPPERY_CIRCUIT,
        policies={"noisy:0.3": 1},
        episodes=12_000,
        shard_episodes=400,
    ),
    "goals-mixed-v0": NamedDataset(
        about="optimal, short-sighted and noisy driving to a goal",
        env_id="racetrack/goals-v0",
        policies={"optimal": 1, "short-sighted": 1, "noisy:0.2": 2},
        episodes=15_000,
        shard_episodes=150,
    ),
}


def versioned(name: object) -> str | None:
    """The catalogue's key for a name, if it has one. A name without a version always means the first."""
    if not isinstance(name, str):
        return None
    return next((key for key in (name, name + _FIRST_VERSION) if key in CATALOGUE), None)


def part_of(name: str, split: str) -> Part:
    """Check a caller's name and split."""
    key = versioned(name)
    if key is None:
        known = ", ".join(key.removesuffix(_FIRST_VERSION) for key in CATALOGUE)
        raise ArgumentError(f"there is no dataset named {brief(name)}; the names are {known}")
    return Part(key, one_of(split, "split", SPLITS))
