"""Checksums of what a named dataset holds: of its values, and not of the bytes that a library packs them in."""

import functools
import hashlib
import json
import math
from pathlib import Path

import msgspec
import numpy as np

from racetrack_env.datasets.arrays import EXPECTED_LENGTHS, Arrays
from racetrack_env.datasets.manifest import Recipe
from racetrack_env.datasets.named.catalogue import Part
from solvers.array_types import Floats

CHECKSUMS_FILE = Path(__file__).with_name("checksums.json")
_DIGITS = 16

# Where chance plays a part, the last digits of an expected length may differ between machines. So a checksum takes only
# the step of this grid that it lies on. The grid is shifted off all round numbers, and a test holds every value clear.
_STEPS_PER_MOVE = 16
_SHIFT = 1 / math.pi


class Contents(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """What one part of a named dataset holds: its number of steps, and checksums of its recipe and of each shard."""

    steps: int
    recipe: str
    shards: list[str]


@functools.cache
def published() -> dict[str, dict[str, Contents]]:
    """By versioned name, and then by split."""
    return msgspec.json.decode(CHECKSUMS_FILE.read_bytes(), type=dict[str, dict[str, Contents]])


def published_contents(part: Part) -> Contents:
    return published()[part.name][part.split]


def recipe_checksum(recipe: Recipe) -> str:
    """The memory limit is left out: the shards' checksums show that it sufficed."""
    fields = msgspec.to_builtins(recipe)
    del fields["memory_limit"]
    return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:_DIGITS]


def shard_checksum(arrays: Arrays) -> str:
    digest = hashlib.sha256()
    for name in sorted(arrays):
        values = np.floor(in_grid_steps(arrays[name])) if name in EXPECTED_LENGTHS else arrays[name]
        if values.dtype.kind == "f":
            values = values + 0.0  # makes -0.0 the same as 0.0
        little_endian = values.astype(values.dtype.newbyteorder("<"), copy=False)
        digest.update(f"{name} {little_endian.dtype.str} {values.shape}".encode())
        digest.update(little_endian.tobytes())
    return digest.hexdigest()[:_DIGITS]


def in_grid_steps(lengths: Floats) -> Floats:
    """Expected lengths, in units of which a checksum takes only the whole part."""
    steps: Floats = lengths * _STEPS_PER_MOVE + _SHIFT
    return steps
