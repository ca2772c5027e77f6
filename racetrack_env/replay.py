"""Racers, and replays: a course with the racers who drove it."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from solvers import ActionError, Course, CourseError, LimitError, Luck, Solution, State
from solvers.array_types import Floats
from solvers.configuration import as_action
from solvers.course import NO_LUCK
from solvers.notebooks import Pictured

MAX_REPLAY_MOVES = 1_000_000
RIVAL = "rival"
"""The tag of a racer that the game drove, and not a person."""


class Racer:
    """One car's drive on a course. Its states are never stored in a file: they follow from its moves by the rules.

    Args:
        course: The course that it drives.
        name: What it is called in pictures and standings.
        actions: The moves to make at once.
        start: The state that it begins in. The default is the course's start.
        luck: What chance did on each of those moves. Moves past the end of this have no slip.
        tags: Remarks on the drive, such as "assisted", "undo" or "rival".

    Attributes:
        states: The start, and the state after each move.
        actions: The action of each move.
        luck: What chance did on each move.
        turn: Under Gardner's rule, its place in the first round's order of play, from 0. Otherwise None.
        blocked: Under that rule, the actions that another car ruled out, by the step at which there were any.

    Raises:
        CourseError: If a race on this course cannot begin in `start`.
        ActionError: If an action is not valid, or comes after the race is over.
    """

    def __init__(
        self,
        course: Course,
        name: str,
        actions: Iterable[int] = (),
        *,
        start: State | None = None,
        luck: Iterable[Luck] = (),
        tags: Iterable[str] = (),
    ) -> None:
        if start is not None and not course.can_begin_in(start):
            raise CourseError(f"a race on this course cannot begin at {start.position}")
        if start in course.starts:
            # A caller may give a plain count where the course's own start also knows which cities it has visited.
            start = course.starts[course.starts.index(start)]
        self.course = course
        self.name = name
        self.tags = set(tags)
        self.states: list[State] = [start or course.start]
        self.actions: list[int] = []
        self.luck: list[Luck] = []
        self.turn: int | None = None
        self.blocked: dict[int, frozenset[int]] = {}
        # These two are worked out only when they are asked for, and then kept.
        self._segments = np.empty((0, 2, course.dimension))
        self._crashes: list[int] = []

        outcomes = iter(luck)
        for action in actions:
            self.move(action, next(outcomes, NO_LUCK))

    @property
    def state(self) -> State:
        """The state after the last move."""
        return self.states[-1]

    @property
    def moves(self) -> int:
        """The number of moves made so far."""
        return len(self.actions)

    @property
    def finished(self) -> bool:
        """Whether the car has completed the course."""
        return self.course.is_finished(self.state)

    @property
    def is_over(self) -> bool:
        """Whether the car has finished, or crashed out."""
        return self.course.is_over(self.state)

    @property
    def outcome(self) -> str:
        """How the drive stands: "finished", "crashed" or "not finished"."""
        if self.finished:
            return "finished"
        return "crashed" if self.state.crashed else "not finished"

    def move(self, action: int, luck: Luck = NO_LUCK) -> None:
        """Make one more move.

        Args:
            action: The acceleration, as `encode_action` numbers it.
            luck: Whether the move slips, and which start cell a crash leads to. The default is no slip, and the first.

        Raises:
            ActionError: If the action is not valid, or the race is already over.
        """
        if self.is_over:
            raise ActionError("the race is already over")
        action = as_action(action, self.course.dimension)
        after = self.course.move(self.state, action, luck)
        if luck.restart and after == self.course.move(self.state, action, Luck(luck.slipped)):
            luck = Luck(luck.slipped)  # keep only the luck that mattered
        self.states.append(after)
        self.actions.append(action)
        self.luck.append(luck)

    def rewind(self, moves: int) -> None:
        """Take back the later moves.

        Args:
            moves: How many moves to keep, from the first.
        """
        del self.actions[moves:]
        del self.luck[moves:]
        del self.states[moves + 1 :]
        self.blocked = {step: actions for step, actions in self.blocked.items() if step <= moves}
        self._segments = self._segments[:moves]
        self._crashes = [step for step in self._crashes if step < moves]

    def copy(self, name: str | None = None, moves: int | None = None) -> "Racer":
        """Copy the drive, so that either racer can move on without the other.

        Args:
            name: The copy's name. The default is the same one.
            moves: How many moves to keep, from the first. The default is all of them.

        Returns:
            The new racer.
        """
        twin = copy.copy(self)
        twin.name = name or self.name
        twin.tags = set(self.tags)
        twin.states = list(self.states)
        twin.actions = list(self.actions)
        twin.luck = list(self.luck)
        twin.rewind(self.moves if moves is None else moves)
        return twin

    def alone(self) -> "Racer":
        """Copy the drive, as if it had had the track to itself.

        Returns:
            The new racer, which is not under Gardner's rule.
        """
        twin = self.copy()
        twin.turn = None
        twin.blocked = {}
        return twin

    def free_actions(self, step: int) -> list[int]:
        """List the actions that there were to choose from.

        Args:
            step: How many moves had been made.

        Returns:
            All actions, except those that another car blocked.
        """
        blocked = self.blocked.get(step, ())
        return [action for action in range(3**self.course.dimension) if action not in blocked]

    def segments(self) -> Floats:
        """Give the line that each move draws.

        Returns:
            Where each line begins and ends, in an array of shape (moves, 2, dimension). The line of a crash ends
            where the crash happened, which need not be where the next one begins.
        """
        lines = []
        for step in range(len(self._segments), self.moves):
            end, crashes = self.course.travel(self.states[step], self.actions[step], self.luck[step])
            lines.append((self.states[step].position, end))
            if crashes:
                self._crashes.append(step)
        if lines:
            self._segments = np.concatenate((self._segments, lines))
        return self._segments

    def crashes(self) -> list[int]:
        """Find the moves that hit a wall.

        Returns:
            Their indices, counted from 0.
        """
        self.segments()  # which also finds the crashes
        return self._crashes

    def __repr__(self) -> str:
        return f"<Racer {self.name!r}: {self.moves} moves, {self.outcome}>"


@dataclass
class Replay(Pictured):
    """A course with the racers who drove it. `save_replay` stores it, and a notebook shows it.

    Args:
        course: The course of the race.
        racers: The drives on it. Pictures draw the first one on top.
    """

    course: Course
    racers: list[Racer] = field(default_factory=list)

    @property
    def moves(self) -> int:
        """The length of the longest drive."""
        return max((racer.moves for racer in self.racers), default=0)


def replay_of(course: Course, solution: Solution) -> Replay:
    """A replay of a solution. Its racer is called Optimal only if it is proven to be."""
    if solution.length > MAX_REPLAY_MOVES:
        raise LimitError(f"the trajectory has {solution.length:,} moves; a replay holds up to {MAX_REPLAY_MOVES:,}")
    path = solution.trajectory
    name = "Optimal" if solution.optimal else "Solver"
    racer = Racer(course, name, path.actions(), start=start_at(course, path[0].position), luck=path.luck())
    return Replay(course, [racer])


def start_at(course: Course, position: Iterable[int]) -> State:
    """The course's start state, moved to another position."""
    return course.start._replace(position=tuple(position))
