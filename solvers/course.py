"""The two ideas that everything else is built on: a course, and an oracle for it."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arguments import Point


class State(NamedTuple):
    """Everything about a car that matters for the rest of its race."""

    position: Point
    velocity: Point
    visited: int = 0
    """How many cities the car has visited, which is also the index of the next one."""


class Oracle(ABC):
    """Exact answers about one course, from any state."""

    @abstractmethod
    def moves_left(self, state: State) -> int:
        """The fewest moves that finish the race."""

    @abstractmethod
    def action_costs(self, state: State) -> NDArray[np.int64]:
        """For each action, the fewest moves that finish the race if it comes first, itself included."""

    @abstractmethod
    def optimal_actions(self, state: State) -> list[int]:
        """Every action that starts a shortest finish, in rising order. Empty once the race is over."""

    @abstractmethod
    def best_action(self, state: State) -> int:
        """One optimal action. Faster than listing them all."""


class Course(ABC):
    """The rules of one race. A course is immutable, and so are its states."""

    name: str
    dimension: int
    start: State

    @abstractmethod
    def move(self, state: State, action: int) -> State:
        """The state after one move."""

    @abstractmethod
    def is_finished(self, state: State) -> bool:
        """Whether the car has completed the course."""

    @abstractmethod
    def oracle(self) -> Oracle:
        """A new oracle for this course."""
