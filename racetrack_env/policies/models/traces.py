"""What a Stable-Baselines3 model keeps of its training: its last observation, and its last episodes.

It does not keep its wrappers. But what it does keep can be checked against any account of them. Some of it is
private to the library, and no other module reads such a part.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.envs.batch import RaceBatch
from racetrack_env.policies.models.files import Statistics
from racetrack_env.policies.models.stages import Stacking
from solvers import ArgumentError
from solvers.array_types import Flags

# In standard deviations. A checkpoint's statistics are one step ahead of its last observation.
_SAME_WHEN_NORMALISED = 0.01
# Raw observations take few values, and so share many. Normalised ones share a value with them only by accident.
_SHARED_BY_RAW_ONES = 0.1
_PRIVATE_PARTS = ("_last_obs", "_last_original_obs", "_last_episode_starts", "_total_timesteps")


@dataclass(frozen=True)
class Traces:
    last_seen: Any
    """As the network saw it, with a row for each environment. Loading a model with `env=` clears it."""
    last_raw: Any
    """Under `VecNormalize`, an observation before it. An off-policy model with none keeps its last but one here."""
    just_began: Flags | None
    """Which rows of `last_seen` are the first of an episode."""
    is_off_policy: bool
    steps: int
    was_saved_midway: bool
    returns: list[float]
    lengths: list[int]
    successes: list[bool]

    @classmethod
    def of(cls, model: Any) -> "Traces":
        is_off_policy = hasattr(model, "replay_buffer")
        episodes = getattr(model, "ep_info_buffer", None) or ()
        steps = getattr(model, "num_timesteps", 0)
        return cls(
            last_seen=getattr(model, "_last_obs", None),
            last_raw=getattr(model, "_last_original_obs", None),
            just_began=None if is_off_policy else getattr(model, "_last_episode_starts", None),
            is_off_policy=is_off_policy,
            steps=steps,
            was_saved_midway=steps < getattr(model, "_total_timesteps", 0),
            returns=[float(episode["r"]) for episode in episodes],
            lengths=[int(episode["l"]) for episode in episodes],
            successes=[bool(one) for one in getattr(model, "ep_success_buffer", None) or ()],
        )

    @property
    def has_learned(self) -> bool:
        return self.steps > 0

    @property
    def has_an_observation(self) -> bool:
        return self.last_seen is not None or self.last_raw is not None

    @property
    def may_have_had_vec_normalize(self) -> bool:
        """For a model that saw its observations raw. Then an off-policy one under it keeps the same one twice."""
        if self.last_raw is None:
            return False
        if not self.is_off_policy or self.last_seen is None:
            return True
        return np.array_equal(_numbers(self.last_raw), _numbers(self.last_seen))

    def came_from(self, races: RaceBatch) -> bool:
        """Whether its observations before normalising could be these races', one frame or several."""
        recorded = self.last_seen if self.last_raw is None else self.last_raw
        return recorded is None or could_be_from(races, recorded)

    def looks_raw(self) -> bool:
        """Whether what it last saw has the values of its raw observation. This needs no knowledge of its wrappers."""
        pairs = zip(_parts(self.last_seen), _parts(self.last_raw), strict=True)
        return all(_shares_values(seen, raw) for seen, raw in pairs)  # a dictionary may be normalised in part

    def was_padded_with_zeros(self, stacking: Stacking) -> bool:
        """As `VecFrameStack` pads the start of an episode, where Gymnasium's wrapper repeats the first frame."""
        if self.last_seen is None or self.just_began is None:
            return True
        first_stacks = self.last_seen[np.asarray(self.just_began, bool)]
        *earlier, _ = np.split(first_stacks, stacking.frames, axis=1 if stacking.axis == 0 else -1)
        return not np.any(earlier)

    def confirm(self, statistics: Statistics) -> bool:
        """Whether these statistics turn a raw observation from the end of training into the one that the model saw."""
        if self.last_seen is None or statistics.normaliser is None:
            return False
        normaliser = statistics.normaliser
        their_last = getattr(normaliser, "old_obs", None)
        if their_last is None:
            return False

        # A callback that saves both does so between a step and the model's seeing it. The reset adds one observation.
        may_be_of_one_step = self.was_saved_midway and statistics.change_observations
        if may_be_of_one_step and statistics.steps_seen == self.steps + normaliser.num_envs:
            return True

        raw_ones = [their_last]
        if statistics.change_observations and _shapes(self.last_raw) == _shapes(their_last):
            raw_ones.append(self.last_raw)
        return any(self._ends_with(normaliser.normalize_obs(raw)) for raw in raw_ones)

    def _ends_with(self, frame: Any) -> bool:
        newest = self.last_seen
        if isinstance(newest, np.ndarray) and isinstance(frame, np.ndarray) and newest.ndim == frame.ndim > 1:
            newest = newest[..., -frame.shape[-1] :]
        if _shapes(newest) != _shapes(frame):
            return False
        return np.allclose(_numbers(newest), _numbers(frame), rtol=0, atol=_SAME_WHEN_NORMALISED)


def require_traces(algorithm: Any, name: str) -> None:
    """Every algorithm of the library has these parts. Without them it would pass for one that had no wrappers."""
    missing = [part for part in _PRIVATE_PARTS if not hasattr(algorithm, part)]
    if missing:
        raise ArgumentError(
            f"{name} has no {missing[0]} in this version of Stable-Baselines3, so what it saw in training cannot be "
            "checked. Use version 2.9, or score a function that prepares the observations and calls the model"
        )


def could_be_from(races: RaceBatch, recorded: Any) -> bool:
    """`recorded` has a row for each environment, perhaps of several frames."""
    if isinstance(races.observation_space, spaces.Dict):
        return races.could_observe(recorded)
    shape = races.observation_space.shape or ()
    if not isinstance(recorded, np.ndarray) or recorded.ndim != 1 + len(shape):
        return False
    if shape and (recorded.shape[2:] != shape[1:] or recorded.shape[1] % shape[0]):
        return False
    is_a_stack = bool(shape) and recorded.shape[1] > shape[0]
    if is_a_stack and not all(row[-shape[0] :].any() for row in recorded):  # the newest frame is never padding
        return False
    return races.could_observe(recorded.reshape(-1, *shape))


def _shares_values(seen: NDArray[Any], raw: NDArray[Any]) -> bool:
    if np.array_equal(seen, raw):
        return True
    not_zero = seen[seen != 0]
    return bool(not_zero.size and np.isin(not_zero, raw).mean() > _SHARED_BY_RAW_ONES)


def _parts(observation: Any) -> list[Any]:
    return [observation[key] for key in sorted(observation)] if isinstance(observation, dict) else [observation]


def _shapes(observation: Any) -> list[tuple[int, ...]]:
    return [np.shape(part) for part in _parts(observation)]


def _numbers(observation: Any) -> NDArray[Any]:
    return np.concatenate([np.ravel(part) for part in _parts(observation)])
