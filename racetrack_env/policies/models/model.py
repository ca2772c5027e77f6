"""A Stable-Baselines3 model, or anything with its `predict` and its spaces."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from gymnasium import spaces

from racetrack_env.policies.models.live import owner_of
from racetrack_env.policies.models.stages import Change, Stage
from racetrack_env.policies.models.traces import Traces, require_traces
from solvers.array_types import Flags


def is_model(policy: object) -> bool:
    return hasattr(policy, "predict") and hasattr(policy, "observation_space")


class Model:
    def __init__(self, agent: Any, name: str, source: Path | None) -> None:
        if _is_a(agent, "BasePolicy"):
            # A network holds neither its wrappers nor their statistics. Its model does.
            agent = owner_of(agent) or agent
        if _is_a(agent, "BaseAlgorithm"):
            require_traces(agent, name)
        self.agent = agent
        self.name = name
        self.source = source
        self.network = getattr(agent, "policy", agent)
        self.is_bare_network = _is_a(agent, "BasePolicy")
        self.takes_masks = _is_a(self.network, "MaskableActorCriticPolicy")
        self.traces = Traces.of(agent)
        self._changes: list[Change] = []
        self._memory = None
        self._chance: np.random.Generator | None = None

    @property
    def live_envs(self) -> Any:
        return self.agent.get_env() if _is_a(self.agent, "BaseAlgorithm") else None

    def begin_episodes(self, stages: Sequence[Stage], sample_seed: Sequence[int] | None) -> None:
        """With no seed, it acts deterministically."""
        self._changes = [stage.started() for stage in stages]
        self._memory = None
        self._chance = None if sample_seed is None else np.random.default_rng(sample_seed)

    def prepared(self, observations: Any) -> Any:
        for change in self._changes:
            observations = change(observations)
        return observations

    def actions(self, prepared: Any, masks: Flags | None) -> Any:
        if self._chance is None:
            return self._predicted(prepared, masks, deterministic=True)
        if hasattr(self.agent, "exploration_rate"):
            return self._epsilon_greedy(prepared, self._chance)
        with _torch_seeded(int(self._chance.integers(2**63))):
            return self._predicted(prepared, masks, deterministic=False)

    def _predicted(self, prepared: Any, masks: Flags | None, deterministic: bool) -> Any:
        masking = {} if masks is None else {"action_masks": masks}
        chosen, self._memory = self.agent.predict(prepared, state=self._memory, deterministic=deterministic, **masking)
        return chosen

    def _epsilon_greedy(self, prepared: Any, chance: np.random.Generator) -> Any:
        """The library tosses one coin for a whole batch, which would tie our episodes together."""
        greedy = self._predicted(prepared, None, deterministic=True)
        space: spaces.Discrete[Any] = self.agent.action_space
        explores = chance.random(len(greedy)) < self.agent.exploration_rate
        return np.where(explores, chance.integers(space.n, size=len(greedy)), greedy)


def _is_a(thing: object, class_name: str) -> bool:
    """By name, so that a model of the user's own needs no Stable-Baselines3."""
    libraries = ("stable_baselines3.", "sb3_contrib.")
    return any(own.__name__ == class_name and own.__module__.startswith(libraries) for own in type(thing).__mro__)


@contextlib.contextmanager
def _torch_seeded(seed: int) -> Iterator[None]:
    """Afterwards torch's generator is as it was, so scoring in the middle of training does not change the training."""
    torch = sys.modules.get("torch")
    if torch is None:
        yield
        return
    with torch.random.fork_rng():
        torch.manual_seed(seed)
        yield
