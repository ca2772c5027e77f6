"""Compact trajectories: their size does not depend on their length."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from solvers.arguments import Point, brief, whole_number
from solvers.array_types import Integers
from solvers.configuration import Configuration, encode_action
from solvers.course import Luck
from solvers.errors import ArgumentError, LimitError
from solvers.two_points.lengths import axes, feasible_lengths
from solvers.two_points.runs import AccelerationRun, axis_runs

MAX_ARRAY_ENTRIES = 100_000_000


class Trajectory(ABC):
    """A run of `length` moves, and so of `length + 1` configurations: `path[0]` to `path[length]`.

    It can be indexed and iterated. A negative step counts from the end, as in a list.
    """

    length: int
    """The number of moves."""

    @abstractmethod
    def _configuration(self, step: int) -> Configuration: ...

    @abstractmethod
    def _accelerations(self) -> Integers: ...

    def __getitem__(self, step: SupportsIndex) -> Configuration:
        return self._configuration(checked_step(step, self.length + 1))

    def __iter__(self) -> Iterator[Configuration]:
        return map(self._configuration, range(self.length + 1))

    def acceleration(self, step: SupportsIndex) -> Point:
        """Read the acceleration of one move.

        Args:
            step: The move that leads from `path[step]` to the next configuration.

        Returns:
            -1, 0 or 1 for each axis.
        """
        index = checked_step(step, self.length)
        return tuple(map(operator.sub, self[index + 1].velocity, self[index].velocity))

    def action(self, step: SupportsIndex) -> int:
        """Read the action of one move.

        Args:
            step: The move that leads from `path[step]` to the next configuration.

        Returns:
            Its action number.
        """
        return encode_action(self.acceleration(step))

    @property
    def is_too_long_to_list(self) -> bool:
        """Whether the methods that list every move at once would raise `LimitError`."""
        return self.length * self[0].dimension > MAX_ARRAY_ENTRIES

    def accelerations(self) -> Integers:
        """List every acceleration.

        Returns:
            An array of shape (length, d).
        """
        if self.is_too_long_to_list:
            raise LimitError(
                f"a trajectory of {brief(self.length)} moves is too long to list; read single steps with path[t]"
            )
        return self._accelerations()

    def actions(self) -> list[int]:
        """List every action.

        Returns:
            The action number of each move, in order.
        """
        dimension = self[0].dimension
        place_values = [3**place for place in reversed(range(dimension))]
        digits = self.accelerations() + 1
        numbers = digits @ np.array(place_values, _dtype_for(3**dimension))
        return list(numbers.tolist())

    @property
    def visit_steps(self) -> tuple[int, ...]:
        """The step at which each target is reached. Between two configurations there are none."""
        return ()

    @property
    def order(self) -> tuple[int, ...]:
        """The index of each target, in the order in which they are reached."""
        return tuple(range(len(self.visit_steps)))

    def luck(self) -> list[Luck]:
        """List what chance must do for the car to follow this trajectory.

        Returns:
            The luck of each move. Empty where chance plays no part.
        """
        return []

    def velocities(self) -> NDArray[Any]:
        """List every velocity.

        Returns:
            An array of shape (length + 1, d).
        """
        return _running_sum(self[0].velocity, self.accelerations())

    def positions(self) -> NDArray[Any]:
        """List every position.

        Returns:
            An array of shape (length + 1, d): int64, or Python integers where that could overflow.
        """
        return _running_sum(self[0].position, self.velocities()[1:])

    def position_blocks(self) -> Iterator[NDArray[Any]]:
        """List every position, a part at a time where that saves memory.

        Returns:
            Arrays that together have the rows of `positions`.
        """
        yield self.positions()


def checked_step(step: SupportsIndex, count: int) -> int:
    """An index into `count` items, where a negative one counts from the end."""
    index = operator.index(step)
    if not -count <= index < count:
        raise IndexError(f"step {brief(index)} is outside the trajectory")
    return index % count


def _dtype_for(largest: int) -> type:
    return np.int64 if largest < 2**63 else object


def _running_sum(first: Point, changes: NDArray[Any]) -> NDArray[Any]:
    """`first`, and then its value after each change, in a type that cannot overflow."""
    largest = max(map(abs, first)) + len(changes) * int(np.abs(changes).max(initial=0))
    sums: NDArray[Any] = np.empty((len(changes) + 1, len(first)), _dtype_for(largest))
    sums[0] = first
    sums[1:] = changes
    return np.cumsum(sums, axis=0, out=sums)


@dataclass(frozen=True)
class BranchingTrajectory(Trajectory):
    """A trajectory between two configurations.

    Attributes:
        start: The first configuration.
        runs: For each axis, its runs of constant acceleration. `branching_trajectory` needs at most five.
        length: The number of moves.
    """

    start: Configuration
    runs: tuple[tuple[AccelerationRun, ...], ...]
    length: int

    def _configuration(self, step: int) -> Configuration:
        position = list(self.start.position)
        velocity = list(self.start.velocity)
        for axis, runs in enumerate(self.runs):
            moves_left = step
            for run in runs:
                moves = min(moves_left, run.moves)
                position[axis] += moves * velocity[axis] + run.acceleration * moves * (moves + 1) // 2
                velocity[axis] += moves * run.acceleration
                moves_left -= moves
        return Configuration(tuple(position), tuple(velocity))

    def _accelerations(self) -> Integers:
        changes = np.empty((self.length, len(self.runs)), np.int64)
        for axis, runs in enumerate(self.runs):
            step = 0
            for run in runs:
                changes[step : step + run.moves, axis] = run.acceleration
                step += run.moves
        return changes


def branching_trajectory(start: Configuration, end: Configuration, length: int | None = None) -> BranchingTrajectory:
    """Build a trajectory between two configurations, in O(d log d).

    Args:
        start: The first configuration.
        end: The last one, of the same dimension.
        length: The exact number of moves. By default, the fewest possible.

    Returns:
        A trajectory whose size does not depend on its length.

    Raises:
        ArgumentError: If no trajectory has that length.
    """
    feasible = feasible_lengths(start, end)
    moves = feasible.shortest if length is None else whole_number(length, "length")
    if moves not in feasible:
        raise ArgumentError(f"no trajectory has exactly {brief(moves)} moves; the feasible lengths are {feasible}")
    runs = tuple(
        axis_runs(displacement, leaving, arriving, moves) for displacement, leaving, arriving in axes(start, end)
    )
    return BranchingTrajectory(start, runs, moves)
