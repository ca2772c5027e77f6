"""The rules for the two-point problem: from one position and velocity to another."""

from operator import add
from typing import Any

from solvers import lookup
from solvers.arguments import brief
from solvers.budget import DEFAULT_MEMORY_LIMIT
from solvers.cities import MAX_COORDINATE, MAX_DIMENSION
from solvers.configuration import Configuration, accelerations, as_action
from solvers.course import NO_LUCK, Course, Luck, Oracle, State
from solvers.errors import ArgumentError, CourseError, LimitError

MAX_END_SPEED = 1000


class GoalCourse(Course):
    """Open space with a start and a goal. A move must end exactly on the goal's position, with the goal's velocity.

    Args:
        start: The car's first position and velocity, as a `Configuration` or a pair of points.
        goal: Those that it must reach.
        name: What to call the course.

    Attributes:
        goal: The goal, as a `Configuration`.

    Raises:
        CourseError: If the two are not positions and velocities of one dimension.
        LimitError: Past 8 dimensions, coordinates of ±1,000,000 or speeds of 1,000.
    """

    n_targets = 1

    def __init__(self, start: Any, goal: Any, name: str = "") -> None:
        self.name = name
        self.goal = _checked_end(goal, "goal")
        self.dimension = self.goal.dimension
        self.start = self.checked_state(_checked_end(start, "start"))
        self.starts = (self.start,)

    def move(self, state: State, action: int, luck: Luck = NO_LUCK) -> State:
        if luck != NO_LUCK:
            raise ArgumentError(f"{luck} cannot happen on the way to a goal")
        acceleration = accelerations(self.dimension)[as_action(action, self.dimension)]
        velocity = tuple(map(add, state.velocity, acceleration))
        position = tuple(map(add, state.position, velocity))
        return self._settled(State(position, velocity))

    def is_finished(self, state: State) -> bool:
        return state.position == self.goal.position and state.velocity == self.goal.velocity

    def oracle(self, memory_limit: float = DEFAULT_MEMORY_LIMIT) -> Oracle:
        return lookup.goal_oracle(self, memory_limit)

    def checked_state(self, state: State | Configuration) -> State:
        """Check that a caller's state belongs on this course.

        Args:
            state: A state, or a `Configuration`.

        Returns:
            The state in Python integers. Its `visited` is 1 at the goal, and otherwise 0.

        Raises:
            CourseError: If it does not fit the course.
        """
        if not isinstance(state, State | Configuration):
            raise CourseError(f"expected a State or a Configuration, not {brief(state)}")
        car = Configuration(state.position, state.velocity)
        if car.dimension != self.dimension:
            raise CourseError(f"position and velocity need {self.dimension} coordinates each, like the goal")
        return self._settled(State(car.position, car.velocity))

    def _settled(self, state: State) -> State:
        return state._replace(visited=1) if self.is_finished(state) else state

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GoalCourse):
            return False
        return (self.name, self.start, self.goal) == (other.name, other.start, other.goal)

    def __hash__(self) -> int:
        return hash((self.start, self.goal))

    def __repr__(self) -> str:
        name = f", name={self.name!r}" if self.name else ""
        return f"GoalCourse({self.start[:2]}, {(self.goal.position, self.goal.velocity)}{name})"


def _checked_end(given: Any, what: str) -> Configuration:
    try:
        end = given if isinstance(given, Configuration) else Configuration(*given)
    except (TypeError, ArgumentError):
        example = "((3, 4), (1, 0))"
        raise CourseError(f"the {what} is a position and a velocity, such as {example}, not {brief(given)}") from None
    if end.dimension > MAX_DIMENSION:
        raise LimitError(f"the {what} has {end.dimension:,} dimensions; the limit is {MAX_DIMENSION}")
    if max(map(abs, end.position)) > MAX_COORDINATE or max(map(abs, end.velocity)) > MAX_END_SPEED:
        limits = f"coordinates within ±{MAX_COORDINATE:,} and speeds up to {MAX_END_SPEED:,}"
        raise LimitError(f"the {what} must have {limits}")
    return end
