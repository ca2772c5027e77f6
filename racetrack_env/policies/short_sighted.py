"""The `short-sighted` policy, which drives the medium datasets. Each kind of course says how it rates a move.

Named datasets hold its episodes, so its choices must never change. They rest on whole numbers from the rules, and on
no solver's choice among equally good runs.
"""

import functools
from typing import NamedTuple

import numpy as np

from racetrack_env.kinds.registry import kind_of
from racetrack_env.randomness.stream import RandomStream
from solvers import Course, State
from solvers.array_types import Floats

_CARELESS_SHARE = 0.1
_MOST_STATES_KEPT = 10_000


class _Options(NamedTuple):
    best: list[int]
    """The actions that the driver rates best."""
    fair: list[int]
    """Those, and the ones that it rates one worse."""


class ShortSightedDriver:
    """Draws evenly among the moves that it rates best. One time in ten, those rated one worse join the draw."""

    def __init__(self, course: Course) -> None:
        self._action_count = 3**course.dimension
        self._ratings = kind_of(course).policies.short_sighted_ratings(course)
        self._options = functools.lru_cache(_MOST_STATES_KEPT)(self._find_options)

    def action(self, state: State, stream: RandomStream) -> int:
        """Draw a move."""
        options = self._options(state)
        is_careless = stream.fraction() < _CARELESS_SHARE
        return stream.choice(options.fair if is_careless else options.best)

    def probabilities(self, state: State) -> Floats:
        """The chance that `action` gives to each action number."""
        options = self._options(state)
        chances = np.zeros(self._action_count)
        chances[options.fair] = _CARELESS_SHARE / len(options.fair)
        chances[options.best] += (1 - _CARELESS_SHARE) / len(options.best)
        return chances

    def _find_options(self, state: State) -> _Options:
        ratings = self._ratings(state)
        least = min(ratings)
        return _Options(
            best=[action for action, rating in enumerate(ratings) if rating == least],
            fair=[action for action, rating in enumerate(ratings) if rating <= least + 1],
        )
