"""Episodes of different lengths as one batch, for torch's `DataLoader`."""

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from racetrack_env.datasets.arrays import Arrays
from racetrack_env.datasets.episode import DatasetEpisode
from racetrack_env.datasets.layout import LABELS, STEP_ARRAYS


def padded(episodes: Sequence[DatasetEpisode]) -> Arrays:
    """Zeros follow each episode's end, and `mask` says which steps are real."""
    lengths = np.array([len(episode.actions) for episode in episodes], np.int64)
    batch: Arrays = {
        "index": np.array([episode.index for episode in episodes], np.int64),
        "lengths": lengths,
        "mask": np.arange(lengths.max()) < lengths[:, np.newaxis],
        "optimum": np.array([math.nan if one.optimum is None else one.optimum for one in episodes], np.float64),
    }
    for name in ("observations", *STEP_ARRAYS, *LABELS):
        parts = [getattr(episode, name) for episode in episodes]
        if all(part is not None for part in parts):
            batch[name] = np.zeros((len(parts), max(map(len, parts)), *parts[0].shape[1:]), parts[0].dtype)
            for row, part in zip(batch[name], parts, strict=True):
                row[: len(part)] = part
    return batch


def teach_torch_to_collate() -> None:
    """Through the table that torch documents for this, and only if the user has imported torch."""
    if collating := sys.modules.get("torch.utils.data._utils.collate"):
        collating.default_collate_fn_map.setdefault(DatasetEpisode, _collated)


def _collated(episodes: Sequence[DatasetEpisode], **_: object) -> dict[str, Any]:
    return {name: sys.modules["torch"].from_numpy(values) for name, values in padded(episodes).items()}
