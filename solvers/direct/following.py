"""Keeping to a line, a move at a time."""

from collections import deque
from collections.abc import Callable

from solvers.course import Course, Oracle, State

_MOVES_OF_A_PLAIN_LINE = 400


class LineFollower:
    """A policy that keeps to a line. It asks for a new one at its end, or when the car is no longer on it.

    Args:
        course: Where the car drives.
        plan: Gives at least one action from a state, as `Oracle.direct_line` does.
    """

    def __init__(self, course: Course, plan: Callable[[State], list[int]]) -> None:
        self._course = course
        self._plan = plan
        self._actions = deque[int]()
        self._expected: State | None = None

    def __call__(self, state: State) -> int:
        if state != self._expected or not self._actions:
            self._actions = deque(self._plan(state))
        action = self._actions.popleft()
        self._expected = self._course.move(state, action)
        return action


def plain_line(course: Course, oracle: Oracle, state: State) -> list[int]:
    """Optimal actions with their ties broken anyhow, for when the search for a better line has given up."""
    actions: list[int] = []
    while not course.is_over(state) and len(actions) < _MOVES_OF_A_PLAIN_LINE:
        actions.append(oracle.best_action(state))
        state = course.move(state, actions[-1])
    return actions
