"""One episode of a dataset, as a reader gets it, and several as one batch for torch's `DataLoader`."""

import math
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from racetrack_env.datasets.arrays import LABELS, NO_SEED, STEP_ARRAYS, Arrays
from racetrack_env.datasets.labelling import EpisodeScript
from racetrack_env.envs.actions import place_values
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
        observations: T + 1 of them, from that of the reset on.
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
    actions = episode.actions
    numbers = actions if actions.ndim == 1 else actions @ place_values(actions.shape[1])
    seed = NO_SEED if episode.seed is None else episode.seed
    return EpisodeScript(episode.course, episode.start, seed, policy, numbers.tolist(), episode.luck)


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
    for name in ("observations", *STEP_ARRAYS, *LABELS):
        parts = [getattr(episode, name) for episode in episodes]
        if all(part is not None for part in parts):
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
