"""Policies whose exact values on the slippery circuit are known, to test off-policy estimates against."""

import functools
from typing import Any, NamedTuple

import numpy as np

from racetrack_env.files.bundled import bundled_courses
from racetrack_env.kinds.circuits.exact_scores import circuit_from, exact_score, state_observations
from solvers import ArgumentError
from solvers.array_types import Floats, Integers

_CIRCUIT = "sutton-barto-left"
_ACTIONS = 9


class _Noise(NamedTuple):
    """The share of a policy's moves that are random. The others are drawn evenly from the best ones."""

    below_top_speed: float
    at_top_speed: float


# From the best to the worst. The data's own driver is noisy:0.3. Importance weights stay moderate only for a policy
# that is hardly noisier than that, since every crash begins the race again.
_NOISES = {
    "optimal": _Noise(0, 0),
    "shaky-when-fast": _Noise(0, 0.3),
    "noisy:0.2": _Noise(0.2, 0.2),
    "shaky-when-slow": _Noise(0.3, 0),
    "noisy:0.35": _Noise(0.35, 0.35),
}


class _SlipperyCircuit:
    """What the policies share. Each array has a row for each discrete observation."""

    def __init__(self) -> None:
        from racetrack_env.kinds.circuits.tabular import CRASHED, FINISHED, StateNumbers

        self.circuit = circuit_from(bundled_courses()[_CIRCUIT])  # by its path, which no file of the user's can hide
        numbers = StateNumbers(self.circuit)
        oracle = self.circuit.oracle()
        self.is_best = np.ones((numbers.count, _ACTIONS), np.bool_)
        self.is_at_top_speed = np.zeros(numbers.count, np.bool_)
        for number in range(CRASHED + 1, numbers.count):  # the states of a car that still races
            state = numbers.state(number)
            self.is_best[number] = np.isin(range(_ACTIONS), oracle.optimal_actions(state))
            self.is_at_top_speed[number] = max(state.velocity) == self.circuit.max_speed

        observations = state_observations(self.circuit)
        self._width = observations.shape[1]
        self._finished = FINISHED
        self._number_of = {tuple(row): number for number, row in enumerate(observations.tolist())}

    def numbers_of(self, observations: Any) -> Integers:
        """The discrete observation for each vector observation."""
        try:
            vectors = np.asarray(observations, np.float32)
        except (TypeError, ValueError):
            raise ArgumentError("give observations as one array of numbers; np.stack makes one of a column") from None
        if vectors.shape[-1:] != (self._width,):
            raise ArgumentError(
                f"an observation has {self._width} numbers, and these have the shape {vectors.shape}; "
                "for discrete observations, use policy.table[observations]"
            )
        numbers = [self._number(row) for row in vectors.reshape(-1, self._width).tolist()]
        return np.array(numbers, np.int64).reshape(vectors.shape[:-1])

    def _number(self, observation: list[float]) -> int:
        share_of_targets_reached = observation[-1]
        if share_of_targets_reached == 1:
            return self._finished
        number = self._number_of.get(tuple(observation))
        if number is None:
            raise ArgumentError(f"no car on {_CIRCUIT} observes this; give observations just as datasets hold them")
        return number


class TargetPolicy:
    """One of `target_policies()`.

    Attributes:
        name: Its key there.
        table: For each discrete observation, the chance of each action, as `exact_score` takes it.
    """

    def __init__(self, name: str, slippery: _SlipperyCircuit) -> None:
        self.name = name
        self._slippery = slippery
        noise = _NOISES[name]
        random_share = np.where(slippery.is_at_top_speed, noise.at_top_speed, noise.below_top_speed)[:, np.newaxis]
        among_the_best = slippery.is_best / slippery.is_best.sum(axis=1, keepdims=True)
        self.table: Floats = (1 - random_share) * among_the_best + random_share / _ACTIONS

    @functools.cached_property
    def value(self) -> float:
        """Its exact expected return from the start line, undiscounted. That is minus its expected number of moves."""
        return -exact_score(self.table, self._slippery.circuit).expected_length

    def action_probabilities(self, observations: Any) -> Floats:
        """Say how it would choose.

        Args:
            observations: One vector observation, or an array of them, as the slippery datasets hold them.

        Returns:
            For each, the chance of each of the nine actions. Once the race is over, they are all equal.
        """
        chances: Floats = self.table.take(self._slippery.numbers_of(observations), axis=0)
        return chances

    def __repr__(self) -> str:
        return f"<TargetPolicy {self.name!r}>"


def target_policies() -> dict[str, TargetPolicy]:
    """Make the policies whose values are to be estimated from the dataset `slippery-races`.

    Returns:
        Five policies by name, from the best to the worst.
    """
    slippery = _SlipperyCircuit()
    return {name: TargetPolicy(name, slippery) for name in _NOISES}
