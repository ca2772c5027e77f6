"""A Stable-Baselines3 model, given its observations as they were in training.

A model does not record the wrappers that it was trained under. But it keeps its last observation, and that shows them.
"""

import os
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.envs.batch import RaceBatch
from racetrack_env.policies.model_files import load_statistics, statistics_beside
from solvers import ArgumentError
from solvers.arguments import whole_number_in

BatchMaker = Callable[[dict[str, Any]], RaceBatch]
_MOST_FRAMES = 64


def is_model(policy: object) -> bool:
    return hasattr(policy, "predict") and hasattr(policy, "observation_space")


class Model:
    def __init__(self, model: Any, name: str, source: Path | None, statistics: Any, frames: int | None) -> None:
        self.model, self._name, self._source = model, name, source
        self.inferred: dict[str, str] = {}
        self._frames = None if frames is None else whole_number_in(frames, "frames", 1, _MOST_FRAMES)
        self.statistics = load_statistics(Path(statistics)) if isinstance(statistics, str | os.PathLike) else statistics
        if statistics is None and (live := getattr(model, "get_vec_normalize_env", lambda: None)()):
            self.statistics = live
            if live.norm_obs:
                self.inferred["statistics"] = "the statistics of its VecNormalize"
        # As the network saw it; and before normalising, which is kept only under VecNormalize.
        self._last_seen, self._last_raw = (getattr(model, key, None) for key in ("_last_obs", "_last_original_obs"))
        self._stack: NDArray[Any] | None = None
        self._memory = None

    def settings(self, make: BatchMaker, is_wrapped: bool) -> dict[str, Any]:
        """The environment's arguments that its spaces imply. What a user's wrappers are given cannot be told."""
        implied: dict[str, Any] = {}
        if isinstance(self.model.action_space, spaces.MultiDiscrete):
            implied["actions"] = "multidiscrete"
        if not is_wrapped:
            usual, fitting = make({}), []
            for frame in self._possible_frames():
                settings = usual.settings_for(frame)
                if (races := make(settings)).observation_space == frame:
                    fitting.append((not self._fits_the_record(races), settings))
            implied |= min(fitting, key=lambda pair: pair[0])[1] if fitting else {}
        self.inferred |= {name: f"{name}={value}" for name, value in implied.items()}
        return implied

    def check_fits(self, races: RaceBatch, given: spaces.Space[Any], is_wrapped: bool) -> None:
        """`given` is the observation space after the user's wrappers."""
        if self.model.action_space != races.action_space:
            raise self._misfit(self.model.action_space, races.action_space)
        if given not in self._possible_frames():
            raise self._misfit(self.model.observation_space, given)
        if given != self.model.observation_space and self._frames is None:
            if not is_wrapped and not self._fits_the_record(races):
                raise self._misfit(self.model.observation_space, given)
            frames = self.model.observation_space.shape[0] // (given.shape or (1,))[0]
            self.inferred["frames"] = f"{frames} frames stacked as by VecFrameStack"
        self._find_statistics(races, is_wrapped)
        if self._normalised_shape not in (None, given.shape, self.model.observation_space.shape):
            raise ArgumentError(f"the statistics are for observations of shape {self._normalised_shape}, not {given}")

    def begin_episodes(self) -> None:
        self._stack = self._memory = None

    def prepared(self, observations: NDArray[Any]) -> NDArray[Any]:
        """Normalising comes before stacking or after it, as the shape of the statistics shows."""
        if self._normalised_shape == observations.shape[1:]:
            return self._stacked(self.statistics.normalize_obs(observations))
        stacked = self._stacked(observations)
        return stacked if self._normalised_shape is None else np.asarray(self.statistics.normalize_obs(stacked))

    def actions(self, prepared: NDArray[Any], masks: NDArray[np.bool_] | None) -> Any:
        masking = {"action_masks": masks} if masks is not None and self.takes_masks else {}
        chosen, self._memory = self.model.predict(prepared, state=self._memory, deterministic=True, **masking)
        return chosen

    @property
    def had_vec_normalize(self) -> bool:
        return self._last_raw is not None

    @property
    def takes_masks(self) -> bool:
        return any(own.__name__ == "MaskablePPO" for own in type(self.model).__mro__)

    @property
    def _normalised_shape(self) -> tuple[int, ...] | None:
        return self.statistics.obs_rms.mean.shape if self.statistics and self.statistics.norm_obs else None

    def _stacked(self, observations: NDArray[Any]) -> NDArray[Any]:
        if observations.shape[1:] == (shape := self.model.observation_space.shape):
            return observations
        if self._stack is None:
            self._stack = np.zeros((len(observations), *shape), observations.dtype)
        self._stack = np.concatenate((self._stack[:, observations.shape[1] :], observations), axis=1)
        return self._stack

    def _possible_frames(self) -> Iterator[spaces.Space[Any]]:
        """Each space that could have been stacked into the model's, the fewest frames first."""
        whole = self.model.observation_space
        for frames in [self._frames] if self._frames else range(1, _MOST_FRAMES + 1):
            if frames == 1:
                yield whole
            elif isinstance(whole, spaces.Box) and whole.shape[0] % frames == 0:
                size = whole.shape[0] // frames
                yield spaces.Box(whole.low[:size], whole.high[:size], dtype=whole.dtype.type)

    def _fits_the_record(self, races: RaceBatch) -> bool:
        recorded = self._last_seen if self._last_raw is None else self._last_raw
        return recorded is None or _could_be_from(races, recorded)

    def _find_statistics(self, races: RaceBatch, is_wrapped: bool) -> None:
        can_tell = self._last_seen is not None and not is_wrapped
        if not self.had_vec_normalize:
            if can_tell and not self._fits_the_record(races):
                self._warn(
                    "last saw an observation that this environment cannot give. Give its wrappers, if it had any"
                )
            return
        if self.statistics is None and self._source and (path := statistics_beside(self._source)):
            self.statistics, self.inferred["statistics"] = load_statistics(path), f"statistics from {path}"
        if self.statistics is None and not can_tell:
            self._warn("was trained under VecNormalize. If that changed its observations, give its statistics")
        elif self.statistics is None and not _could_be_from(races, self._last_seen):
            raise ArgumentError(
                f"{self._name} was trained on normalised observations. Give the file from VecNormalize.save as "
                "--statistics FILE (statistics= in Python), or keep it beside the model as vecnormalize.pkl"
            )

    def _warn(self, doubt: str) -> None:
        warnings.warn(f"{self._name} {doubt}, or its score will be wrong.", stacklevel=2)

    def _misfit(self, own: object, given: object) -> ArgumentError:
        return ArgumentError(
            f"{self._name} was trained on {own}, and this environment has {given}; "
            "if wrappers made the difference, give them with --wrapper (wrappers= in Python)"
        )


def _could_be_from(races: RaceBatch, recorded: Any) -> bool:
    """`recorded` has a row for each training environment, perhaps of several frames."""
    shape = races.observation_space.shape or ()
    if shape and (recorded.shape[2:] != shape[1:] or recorded.shape[1] % shape[0]):
        return False
    return races.could_observe(recorded.reshape(-1, *shape))
