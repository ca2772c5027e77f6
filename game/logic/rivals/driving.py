"""How rivals drive. All keep a direct line, and the beatable ones go more slowly, and look only so far ahead."""

import math
from collections.abc import Collection
from typing import NamedTuple

from racetrack_env.policies.built_in import luck_at
from racetrack_env.policies.regret import loss
from racetrack_env.replay import MAX_REPLAY_MOVES, Racer
from solvers import Course, Oracle, State
from solvers.course import Caution
from solvers.direct.following import LineFollower


class Level(NamedTuple):
    """How far a beatable rival falls short of the best."""

    share_lost: float
    """Of the optimum."""
    fewest_moves_lost: int
    sight: int
    """How many moves ahead it looks."""


LEVELS = {"rookie": Level(0.4, 4, sight=8), "club": Level(0.18, 2, sight=12), "pro": Level(0.06, 1, sight=16)}


class Rival:
    """Chooses the moves of one car, which is driven by a level or else optimally.

    Args:
        course: Where it drives.
        oracle: Of that course.
        level: One of `LEVELS`, or None for the optimal rival.
    """

    def __init__(self, course: Course, oracle: Oracle, level: Level | None) -> None:
        self._course = course
        self._oracle = oracle
        self._level = level
        self._follower = LineFollower(course, self._plan)
        self._spare_moves = 0.0
        self._lost_by_choice: list[float] = [0]
        """In all, before each step."""

    def action(self, racer: Racer, allowed: Collection[int] | None = None) -> int:
        """The car's next move.

        Args:
            racer: Its drive so far, which must not be over. Moves may have been taken back since the last question.
            allowed: If given, the actions to choose from, at least one.

        Returns:
            The action that it would like if that is allowed, and otherwise the best that is.
        """
        state = racer.state
        if self._level:
            self._spare_moves = max(0, self._moves_to_lose(self._level, racer) - self._lost_so_far(racer))
        wanted = self._follower(state)
        is_allowed = allowed is None or wanted in allowed
        if self._level:  # what a forced move loses comes on top of what the level gives away
            lost = self._loss_of(state, wanted) if is_allowed else 0
            self._lost_by_choice.append(self._lost_by_choice[-1] + lost)
        if allowed is None or is_allowed:
            return wanted
        return self._best_among(allowed, state, wanted)

    def drive(self, racer: Racer, seed: int) -> Racer:
        """Take the car on to the end of its race, with the luck of this seed."""
        while not racer.is_over and racer.moves < MAX_REPLAY_MOVES:
            racer.move(self.action(racer), luck_at(self._course, seed, racer.moves))
        return racer

    def _plan(self, state: State) -> list[int]:
        if self._level is None:
            return self._oracle.direct_line(state)
        return self._oracle.cautious_line(state, Caution(self._spare_moves, self._level.sight))

    def _moves_to_lose(self, level: Level, racer: Racer) -> int:
        optimum = self._oracle.moves_left(racer.states[0])
        return max(level.fewest_moves_lost, round(level.share_lost * optimum))

    def _lost_so_far(self, racer: Racer) -> float:
        """Moves that were made without this object, as in a race that is continued, count as chosen."""
        totals = self._lost_by_choice
        del totals[racer.moves + 1 :]
        for step in range(len(totals) - 1, racer.moves):
            totals.append(totals[-1] + self._loss_of(racer.states[step], racer.actions[step]))
        return totals[-1]

    def _loss_of(self, state: State, action: int) -> float:
        if self._course.has_chance:
            costs = self._oracle.action_costs(state).tolist()
            return loss(costs[action], min(costs))
        after = self._course.move(state, action)
        return loss(1 + self._oracle.moves_left(after), self._oracle.moves_left(state))

    def _best_among(self, allowed: Collection[int], state: State, wanted: int) -> int:
        """The one that loses least. Of equals, one that keeps off the walls, and is nearest to the wanted one."""
        course = self._course
        costs = self._oracle.action_costs(state).tolist()
        least = min(costs[action] for action in allowed)
        fatal = self._oracle.fatal_actions(state)
        wanted_velocity = course.move(state, wanted).velocity

        def rank(action: int) -> tuple[float, bool, float, int]:
            away = math.dist(course.move(state, action).velocity, wanted_velocity)
            return loss(costs[action], least), action in fatal, away, action

        return min(allowed, key=rank)


def level_drive(course: Course, oracle: Oracle, level: str, seed: int) -> Racer:
    """The whole drive of one of `LEVELS`, with the luck of this seed."""
    return Rival(course, oracle, LEVELS[level]).drive(Racer(course, level.capitalize()), seed)


def best_way_on(oracle: Oracle, racer: Racer, most_moves: int, allowed: Collection[int] | None = None) -> Racer:
    """A copy of a drive that goes on along the direct optimal line, if nothing slips.

    Args:
        oracle: Of the racer's course.
        racer: The drive so far.
        most_moves: How many moves to add at most.
        allowed: If given, the actions from which the first of them is chosen.

    Returns:
        The copy, named "Best line".
    """
    line = racer.copy("Best line")
    driver = Rival(racer.course, oracle, level=None)
    while not line.is_over and line.moves < racer.moves + most_moves:
        line.move(driver.action(line, allowed if line.moves == racer.moves else None))
    return line
