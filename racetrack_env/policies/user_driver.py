"""A user's policy at the wheel: from a batch's observations, through its wrappers, to checked actions."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from gymnasium import Space
from gymnasium.vector.utils import concatenate, create_empty_array
from numpy.typing import NDArray

from racetrack_env.envs.actions import action_number
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.language.text_policy import ReplyCounts, TextPolicy
from racetrack_env.policies.faults import PolicyFault, guarded
from racetrack_env.policies.models.model import Model
from racetrack_env.policies.models.stages import frames_in
from racetrack_env.policies.setups import Setup
from racetrack_env.policies.wrapping import WrappedRaces
from solvers import ArgumentError, RacetrackError
from solvers.arguments import brief

_LARGEST_BATCH = 256


class UserDriver:
    """A `Driver` whose agent sees observations and nothing else. `model` is set if the agent is one."""

    def __init__(self, agent: Any, model: Model | None, setup: Setup) -> None:
        self.name = setup.name
        self.model = model
        self.setup = setup
        self.env_arguments = setup.arguments
        self.wrapped: WrappedRaces | None = None
        self.last_seen: Any = None
        """What the agent was last given."""
        self._agent = agent
        self._is_batched = bool(model or getattr(agent, "batched", False))
        self.batch_size = _LARGEST_BATCH if self._is_batched and not setup.needs_a_race_to_itself else 1
        self._reset = self._callable_reset()
        self._last_actions: dict[int, int] = {}

    def begin_episodes(self, races: RaceBatch) -> None:
        setup = self.setup
        keeps_its_wrappers = setup.needs_a_race_to_itself and self.wrapped and self.wrapped.races is races
        if setup.wrappers and not keeps_its_wrappers:
            self.wrapped = WrappedRaces(races, setup.wrappers)
        self._last_actions = {}
        if self.model:
            sample_seed = races.records["random"].tolist() if setup.samples else None
            self.model.begin_episodes(setup.stages, sample_seed)
        if self._reset:
            guarded(self._reset)

    def actions(self, races: RaceBatch, observations: NDArray[Any], active: list[int]) -> list[int]:
        """A batched agent sees every row, also of races that are over, so that rows keep their place."""
        self.last_seen = self._seen(races, observations.copy(), active)
        chosen = self._chosen(self.last_seen, races.count)
        self._last_actions = {row: _checked(chosen[row], races, row) for row in active}
        return list(self._last_actions.values())

    def end_episodes(self, observations: NDArray[Any], ended: list[int]) -> None:
        """Its wrappers see an episode's last step too, as they would in a plain loop."""
        if self.wrapped:
            self.wrapped.observe(observations.copy(), ended, self._last_actions)

    def _seen(self, races: RaceBatch, observations: NDArray[Any], active: list[int]) -> Any:
        if self.wrapped:
            each = self.wrapped.observe(observations, active, self._last_actions)
            seen = _batched(each, self.wrapped.observation_space) if self._is_batched else each[0]
        else:
            seen = races.as_observed(observations if self._is_batched else observations[0])
        return self.model.prepared(seen) if self.model else seen

    def _chosen(self, seen: Any, count: int) -> Any:
        """The agent's answer for each row."""
        if self.model:
            masks = self.wrapped.action_masks() if self.wrapped and self.setup.uses_masks else None
            return guarded(self.model.actions, seen, masks)

        answer = guarded(self._agent, seen)
        if not self._is_batched:
            return [answer]
        answers = answer.tolist() if hasattr(answer, "tolist") else answer
        if not isinstance(answers, list | tuple) or len(answers) != count:
            raise PolicyFault(f"returned {brief(answers)} for a batch of {count} observations")
        return answers

    @property
    def notes(self) -> list[str]:
        return self.setup.notes

    @property
    def reply_counts(self) -> ReplyCounts | None:
        """Those of the episode that has just ended, if the agent is a `TextPolicy`."""
        return self._agent.episode if isinstance(self._agent, TextPolicy) else None

    @property
    def given(self) -> dict[str, Any]:
        """All that it is given, as results record it."""
        if isinstance(self._agent, TextPolicy):
            return dict(self._agent.given)
        setup = self.setup
        given = setup.races.settings_for(setup.races.observation_space) | setup.arguments
        if setup.wrappers:
            given["wrappers"] = [wrapper.name for wrapper in setup.wrappers]
        if frames_in(setup.stages) > 1:
            given["frames"] = frames_in(setup.stages)
        if setup.statistics and setup.statistics.change_observations:
            given["statistics"] = setup.statistics.name
        if self.model and self.model.takes_masks:
            given["masks"] = setup.uses_masks
        if self.model:
            given["sample"] = setup.samples
        return given

    def method(self, name: str) -> Any:
        """A method of the agent, or of the object that the agent is a method of. None if there is none."""
        for holder in (self._agent, holder_of(self._agent)):
            method = getattr(holder, name, None)
            declared = inspect.getattr_static(holder, name, None)
            needs_an_instance = isinstance(holder, type) and inspect.isfunction(declared)
            if callable(method) and not needs_an_instance:
                return method
        return None

    def _callable_reset(self) -> Callable[[], object] | None:
        reset: Callable[[], object] | None = self.method("reset")
        if inspect.ismethod(reset):
            try:
                inspect.signature(reset).bind()
            except TypeError:
                raise ArgumentError(
                    f"the method reset of {self.name} needs arguments, so it cannot be called before each episode. "
                    "Give an object whose reset needs none; or, if it keeps no state, a plain function that calls it"
                ) from None
        return reset


def holder_of(agent: Any) -> Any:
    """The object that keeps a policy's state: for `agent.act`, or a partial of it, that is `agent`."""
    while isinstance(agent, functools.partial):
        agent = agent.func
    return agent.__self__ if inspect.ismethod(agent) else agent


def _batched(observations: list[Any], space: Space[Any]) -> Any:
    try:
        return concatenate(space, observations, cast(Any, create_empty_array(space, len(observations))))
    except (ValueError, TypeError, KeyError):
        raise PolicyFault(f"has wrappers whose observations are not in their own space, {brief(space)}") from None


def _checked(action: Any, races: RaceBatch, row: int) -> int:
    try:
        plain = action.tolist() if hasattr(action, "tolist") and not isinstance(action, np.ndarray) else action
        return action_number(plain, races.action_space, races.dimension)
    except RacetrackError as error:
        raise PolicyFault(f"returned a bad action: {error}", row) from None
