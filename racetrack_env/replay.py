"""Racers, and replays: a course with the racers who drove it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from solvers import ActionError, Course, LimitError, Solution, State
from solvers.configuration import as_action

MAX_REPLAY_MOVES = 1_000_000


class Racer:
    """One car's drive. Its states are never stored in a file: they follow from its actions by the rules."""

    def __init__(self, course: Course, name: str, actions: Iterable[int] = (), tags: Iterable[str] = ()) -> None:
        self.course, self.name, self.tags = course, name, set(tags)
        self.states: list[State] = [course.start]
        self.actions: list[int] = []
        self._segments = np.empty((0, 2, course.dimension))
        for action in actions:
            self.move(action)

    @property
    def state(self) -> State:
        return self.states[-1]

    @property
    def moves(self) -> int:
        return len(self.actions)

    @property
    def finished(self) -> bool:
        return self.course.is_finished(self.state)

    def state_at(self, step: int) -> State:
        """A racer who has finished stays where it is."""
        return self.states[min(step, self.moves)]

    def move(self, action: int) -> None:
        if self.finished:
            raise ActionError("the race is already over")
        action = as_action(action, self.course.dimension)
        self.states.append(self.course.move(self.state, action))
        self.actions.append(action)

    def rewind(self, moves: int) -> None:
        """Keep only the first `moves` moves."""
        del self.actions[moves:], self.states[moves + 1 :]
        self._segments = self._segments[:moves]

    def segments(self) -> NDArray[np.float64]:
        """Where each move begins and ends, shape (moves, 2, d)."""
        if (known := len(self._segments)) < self.moves:
            ends = [(self.states[step].position, self.states[step + 1].position) for step in range(known, self.moves)]
            self._segments = np.concatenate((self._segments, ends))
        return self._segments

    def __repr__(self) -> str:
        return f"<Racer {self.name!r}: {self.moves} moves, {'finished' if self.finished else 'not finished'}>"


@dataclass
class Replay:
    course: Course
    racers: list[Racer] = field(default_factory=list)

    @property
    def moves(self) -> int:
        """The length of the longest drive."""
        return max((racer.moves for racer in self.racers), default=0)


def replay_of(course: Course, solution: Solution) -> Replay:
    """The racer is called Optimal only if it is proven to be."""
    if solution.length > MAX_REPLAY_MOVES:
        raise LimitError(f"the trajectory has {solution.length:,} moves; a replay holds up to {MAX_REPLAY_MOVES:,}")
    return Replay(course, [Racer(course, "Optimal" if solution.optimal else "Solver", solution.trajectory.actions())])
