"""Exact labels for episodes, or an honest "not proven"."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from racetrack_env.kinds.registry import kind_of
from racetrack_env.policies.regret import optimal_mask
from racetrack_env.policies.short_sighted import ShortSightedDriver
from racetrack_env.replay import Racer
from solvers import Course, Luck, Oracle, State
from solvers.array_types import Floats
from solvers.errors import OutOfRoomError


class EpisodeScript(NamedTuple):
    """All that it takes to drive an episode again: where it began, its actions and its luck."""

    course: Course
    start: State
    seed: int
    """For the environment's `reset`, or NO_SEED."""
    policy: int
    """An index into the recipe's policies."""
    actions: Sequence[int]
    luck: Sequence[Luck] = ()

    def racer(self, name: str = "") -> Racer:
        return Racer(self.course, name, self.actions, start=self.start, luck=self.luck)


class SeededScript(NamedTuple):
    """A script whose seed stands for the course, the start and the luck. It spares making a `Course` for each."""

    seed: int
    policy: int
    actions: Sequence[int]


class Verdict(NamedTuple):
    """What the oracle says of one episode."""

    optimum: float
    """The fewest moves from its start. NaN if that is not proven."""
    only_best_moves: bool
    action_costs: Floats | None
    """For each step and action, the fewest moves left if that action comes first. It may be None without labels."""


class Labeller:
    """The oracle of one course. Once it has run out of memory, it vouches for nothing."""

    def __init__(self, course: Course, memory_limit: float) -> None:
        self.course = course
        self.memory_limit = memory_limit
        self.gave_up = False
        self.known_optimum: int | None = None
        """The length of an optimal run, if one was found already. It spares the oracle a question."""

    @functools.cached_property
    def oracle(self) -> Oracle:
        return self.course.oracle(self.memory_limit)

    @functools.cached_property
    def short_sighted_driver(self) -> ShortSightedDriver:
        """It remembers its ratings, so the one that drove is also asked for the probabilities."""
        return ShortSightedDriver(self.course)

    def give_up(self, error: OutOfRoomError) -> None:
        """Stop proving, after the oracle ran out of memory. For a kind with no run to fall back on, raise the error."""
        if not kind_of(self.course).oracle_grows:
            raise error
        self.gave_up = True

    def judge(self, script: EpisodeScript, labels: bool) -> Verdict:
        """The oracle's verdict on an episode, or "not proven". With `labels`, it always has action costs."""
        if not self.gave_up:
            try:
                return self._proven_verdict(script, labels)
            except OutOfRoomError as error:
                self.give_up(error)
        unknown_costs = np.full((len(script.actions), 3**self.course.dimension), math.nan) if labels else None
        return Verdict(optimum=math.nan, only_best_moves=False, action_costs=unknown_costs)

    def _proven_verdict(self, script: EpisodeScript, labels: bool) -> Verdict:
        optimum = self.known_optimum or self.oracle.moves_left(script.start)
        if not labels and not self.course.has_chance:  # with no luck in it, the length tells whether a run is optimal
            return Verdict(optimum, only_best_moves=len(script.actions) == optimum, action_costs=None)
        states_before_moves = script.racer().states[:-1]
        costs = np.array([self.oracle.action_costs(state) for state in states_before_moves], np.float64)
        was_best = optimal_mask(costs)[np.arange(len(costs)), script.actions]
        return Verdict(optimum, only_best_moves=bool(was_best.all()), action_costs=costs)


class Labellers:
    """Gives the labeller of a course. Those of fixed courses are kept, since only a fixed course comes again."""

    def __init__(self, fixed_courses: Sequence[Course], memory_limit: float) -> None:
        self._fixed_courses = fixed_courses
        self._memory_limit = memory_limit
        self._kept: dict[Course, Labeller] = {}

    def of(self, course: Course) -> Labeller:
        if course not in self._fixed_courses:
            return Labeller(course, self._memory_limit)
        return self._kept.setdefault(course, Labeller(course, self._memory_limit))

    def begin_shard(self) -> None:
        """Forget the oracles whose tables grow: whether one runs out of memory must not depend on earlier shards."""
        self._kept = {course: labeller for course, labeller in self._kept.items() if not kind_of(course).oracle_grows}
