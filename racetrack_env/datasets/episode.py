"""One episode of a dataset, as a reader gets it, and several as one batch for torch's `DataLoader`."""

import functools
import math
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from racetrack_env.datasets import probabilities
from racetrack_env.datasets.arrays import LABELS, NO_SEED, PROBABILITIES, STEP_ARRAYS, Arrays
from racetrack_env.datasets.labelling import EpisodeScript
from racetrack_env.policies.built_in import is_built_in
from racetrack_env.replay import Replay
from solvers import Course, Luck, State
from solvers.array_types import Flags, Floats, Integers


@dataclass(frozen=True, eq=False, repr=False)
class DatasetEpisode:
    """One episode, of T steps. The last three attributes are None unless the dataset was made with labels.

    Attributes:
        index: Its number in the dataset.
        course: The course that was driven.
        start: The state that the car began in.
        seed: `env.reset(seed=seed)` begins this episode. None if it was imported.
        policy: The name of the policy that drove.
        optimum: The fewest moves from `start`, expected if there is chance. None if it is not proven.
        finished: Whether the car finished the course.
        optimal: Whether it did so with nothing but proven best moves.
        luck: On a circuit, the luck of each move. Otherwise empty.
        observations: T + 1 of them, from that of the reset on. A dictionary is flattened, as Gymnasium does it.
        actions: T actions, as the environment's `step` takes them.
        rewards: Each step's reward.
        terminations: Whether each step ended the race.
        truncations: Whether each step was the last of an episode that was cut short.
        cost_to_go: The fewest moves left before each step.
        action_costs: For each step and action number, the fewest moves left if that action comes first.
        optimal_actions: For each step and action number, whether that cost is the least.
    """

    index: int
    course: Course
    start: State
    seed: int | None
    policy: str
    optimum: float | None
    finished: bool
    optimal: bool
    luck: tuple[Luck, ...]
    observations: NDArray[Any]
    actions: Integers
    rewards: Floats
    terminations: Flags
    truncations: Flags
    cost_to_go: Floats | None = None
    action_costs: Floats | None = None
    optimal_actions: Flags | None = None
    _stored_probabilities: Floats | None = None

    @functools.cached_property
    def action_probabilities(self) -> Floats | None:
        """For each step and action number, the chance that the policy gave it. None unless that policy is built in.

        In a dataset without labels, they are worked out now, which may take the oracle.
        """
        if not is_built_in(self.policy):
            return None
        if self._stored_probabilities is not None:
            return self._stored_probabilities
        is_proven = self.optimum is not None
        return probabilities.of_episode(self.policy, script_of(self), self.action_costs, is_proven)

    def replay(self) -> Replay:
        """Make a replay of the episode, to watch or to save.

        Returns:
            A replay with one racer, who is named after the policy.
        """
        return Replay(self.course, [script_of(self).racer(self.policy)])

    def __repr__(self) -> str:
        return f"<Episode {self.index}: {len(self.actions)} moves by {self.policy!r}, optimum {self.optimum}>"


def script_of(episode: DatasetEpisode, policy: int = 0) -> EpisodeScript:
    """What it takes to drive a stored episode again. `policy` is its policy's index in the recipe."""
    numbers = probabilities.action_numbers(episode.actions)
    seed = NO_SEED if episode.seed is None else episode.seed
    return EpisodeScript(episode.course, episode.start, seed, policy, numbers.tolist(), episode.luck)


def steps_of(episode: DatasetEpisode) -> Arrays:
    """What the environment took and gave, by name."""
    return {name: getattr(episode, name) for name in ("observations", *STEP_ARRAYS)}


def labels_of(episode: DatasetEpisode) -> Arrays:
    """The labels by name, and with them the probabilities if it has any. Empty for an episode without labels."""
    if episode.action_costs is None:
        return {}
    arrays = {name: getattr(episode, name) for name in (*LABELS, PROBABILITIES)}
    return {name: values for name, values in arrays.items() if values is not None}


def padded(episodes: Sequence[DatasetEpisode]) -> Arrays:
    """The episodes' arrays, a row for each. Zeros follow each episode's end, and `mask` says which steps are real."""
    lengths = np.array([len(episode.actions) for episode in episodes], np.int64)
    optima = [math.nan if episode.optimum is None else episode.optimum for episode in episodes]
    batch: Arrays = {
        "index": np.array([episode.index for episode in episodes], np.int64),
        "lengths": lengths,
        "mask": np.arange(lengths.max()) < lengths[:, np.newaxis],
        "optimum": np.array(optima, np.float64),
    }
    arrays_of_each = [steps_of(episode) | labels_of(episode) for episode in episodes]
    for name in arrays_of_each[0]:
        parts = [arrays[name] for arrays in arrays_of_each if name in arrays]
        if len(parts) == len(episodes):
            longest = max(len(part) for part in parts)
            batch[name] = np.zeros((len(parts), longest, *parts[0].shape[1:]), parts[0].dtype)
            for row, part in zip(batch[name], parts, strict=True):
                row[: len(part)] = part
    return batch


def teach_torch_to_collate() -> None:
    """Let a `DataLoader` batch episodes, through the table that torch documents for this. It never imports torch."""
    default_collate = getattr(sys.modules.get("torch.utils.data"), "default_collate", None)
    if default_collate is None:
        return
    table = getattr(sys.modules[default_collate.__module__], "default_collate_fn_map", None)  # a private module
    if table is None:
        advice = f"give a DataLoader collate_fn={__name__}.collated"
        warnings.warn(f"this version of torch cannot be taught to batch episodes; {advice}", stacklevel=1)
    else:
        table.setdefault(DatasetEpisode, collated)


def collated(episodes: Sequence[DatasetEpisode], **_: object) -> dict[str, Any]:
    """The same as `padded`, in torch's tensors."""
    return {name: sys.modules["torch"].from_numpy(values) for name, values in padded(episodes).items()}
