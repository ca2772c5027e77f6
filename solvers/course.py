"""The two ideas that everything else is built on: a course, and an oracle for it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from numpy.typing import NDArray

from solvers.arguments import Point
from solvers.budget import DEFAULT_MEMORY_LIMIT
from solvers.errors import CourseError
from solvers.notebooks import Pictured


class State(NamedTuple):
    """Everything about a car that matters for the rest of its race.

    Attributes:
        position: Where the car is.
        velocity: The move that brought it there.
        visited: How many cities the car has visited, or how many gates and finish lines it has crossed.
        crashed: Whether a crash has ended the race.
    """

    position: Point
    velocity: Point
    visited: int = 0
    crashed: bool = False


class Luck(NamedTuple):
    """What chance does to one move. A replay stores it, so that it plays back exactly.

    Attributes:
        slipped: Whether the acceleration is lost, so that the car keeps its velocity.
        restart: The index of the start that a crash would send the car to.
    """

    slipped: bool = False
    restart: int = 0


NO_LUCK = Luck()


class Travel(NamedTuple):
    """Where a move's line ends on the board, which after a crash is not where the car ends up.

    Attributes:
        end: The end of the line. At a wall it may lie between cells.
        crashes: Whether the move hits a wall.
    """

    end: tuple[float, ...]
    crashes: bool = False


class Caution(NamedTuple):
    """How a driver falls short of the best.

    Attributes:
        spare_moves: How many more moves than the fewest the rest of the race may take.
        sight: How many moves ahead the driver looks.
    """

    spare_moves: float
    sight: int


class Oracle(ABC):
    """Exact answers about one course, from any state.

    Where chance plays a part, moves are expected moves. A state that cannot finish has infinitely many left.
    """

    @abstractmethod
    def moves_left(self, state: State) -> float:
        """Find the fewest moves that finish the race.

        Args:
            state: Where the car is.

        Returns:
            The number of moves, which is 0 once the course is finished.
        """

    @abstractmethod
    def action_costs(self, state: State) -> NDArray[Any]:
        """Find what each action would cost.

        Args:
            state: Where the car is.

        Returns:
            For each action number, the fewest moves that finish the race if it comes first, itself included.
        """

    @abstractmethod
    def optimal_actions(self, state: State) -> list[int]:
        """List every action that starts a shortest finish.

        Args:
            state: Where the car is.

        Returns:
            Action numbers in rising order. Empty once the race is over.
        """

    @abstractmethod
    def best_action(self, state: State) -> int:
        """Find one optimal action, which is faster than listing them all.

        Args:
            state: Where the car is. The race must not be over.

        Returns:
            An action number.
        """

    def direct_line(self, state: State) -> list[int]:
        """Find optimal actions that make the shortest line on paper, which is the one to show to a person.

        The line hits a wall only if every optimal one does. The search is bounded, so on a large course it may miss
        the shortest. It is far slower than `best_action`.

        Args:
            state: Where the car is. The race must not be over.

        Returns:
            At least one action number, and at most a few hundred. Where the line stops short of the finish, or chance
            takes the car off it, ask again.
        """
        return [self.best_action(state)]

    def cautious_line(self, state: State, caution: Caution) -> list[int]:
        """Find the next few actions of a driver who spends some spare moves on a short line and a low speed.

        Args:
            state: Where the car is. The race must not be over.
            caution: A `solvers.course.Caution(spare_moves, sight)`: how many more moves than the fewest the driver may
                take, and how many moves ahead they look.

        Returns:
            At least one action number. Ask again after the last, with what is left to spare.
        """
        return [self.best_action(state)]

    def moves_left_from_each(self, states: Sequence[State]) -> list[float]:
        """Find `moves_left` for many states, which may be faster than asking for each.

        Args:
            states: Where the car might be.

        Returns:
            The number of moves for each.
        """
        return [self.moves_left(state) for state in states]

    def moves_in_the_order_of(self, states: Sequence[State]) -> float | None:
        """Find the fewest moves that take the targets in the order that a drive chose.

        Args:
            states: Every state of a finished drive.

        Returns:
            The number of moves, or None on a course with no order to choose.
        """
        return None

    def fatal_actions(self, state: State) -> list[int]:
        """List the actions that crash, now or whatever the car does next.

        Args:
            state: Where the car is.

        Returns:
            Action numbers. Empty on a course with no walls.
        """
        return []


class Course(Pictured, ABC):
    """The rules of one race. A course is immutable, and so are its states."""

    name: str
    """What the course is called. It may be empty."""
    dimension: int
    """The number of axes."""
    start: State
    """The state that a race usually begins in."""
    starts: tuple[State, ...]
    """Every state that a race may begin in."""
    n_targets: int
    """What `State.visited` comes to by the finish."""

    @abstractmethod
    def move(self, state: State, action: int, luck: Luck = NO_LUCK) -> State:
        """Make one move by the rules.

        Args:
            state: Where the car is.
            action: The number of an acceleration, as from `encode_action`.
            luck: What chance does to the move. By default, nothing.

        Returns:
            The state after the move.
        """

    @abstractmethod
    def is_finished(self, state: State) -> bool:
        """Tell whether the car has completed the course.

        Args:
            state: Where the car is.

        Returns:
            True at the finish. A race that a crash has ended is over, but not finished.
        """

    @abstractmethod
    def oracle(self, memory_limit: float = DEFAULT_MEMORY_LIMIT) -> Oracle:
        """Make a new oracle for this course.

        Args:
            memory_limit: Bytes for its tables. An oracle never estimates: past this, it raises `LimitError`.

        Returns:
            An oracle, which gives the exact moves left from any state.
        """

    def can_begin_in(self, state: State) -> bool:
        """Tell whether a drive may begin in a state.

        Args:
            state: The first state of the drive.

        Returns:
            True for each of `starts`. A course may allow others too, for practice.
        """
        return state in self.starts

    def check_finishable(self) -> None:
        """Raise `CourseError` if no run finishes."""

    def reversed(self) -> "Course":
        """Turn the course round.

        Returns:
            The same course, driven the other way.

        Raises:
            CourseError: If it cannot be driven the other way.
        """
        raise CourseError("this course cannot be reversed")

    def in_any_order(self) -> "Course":
        """Free the order of the targets between the first and the last.

        Returns:
            The same course, with those targets to be taken in any order.

        Raises:
            CourseError: If the course is not one of cities.
        """
        raise CourseError("only cities can be visited in any order")

    def is_over(self, state: State) -> bool:
        """Tell whether the race has ended.

        Args:
            state: Where the car is.

        Returns:
            True if the car has finished, or a crash has put it out.
        """
        return state.crashed or self.is_finished(state)

    def steered(self, velocity: Point, acceleration: Point) -> Point:
        """Work out the velocity of a move that does not slip.

        Args:
            velocity: The velocity of the move before.
            acceleration: -1, 0 or 1 for each axis.

        Returns:
            Their sum, unless the course's rules limit it.
        """
        return tuple(speed + change for speed, change in zip(velocity, acceleration, strict=True))

    def travel(self, state: State, action: int, luck: Luck = NO_LUCK) -> Travel:
        """Follow the line of one move, in order to draw it.

        Args:
            state: Where the car is.
            action: The number of an acceleration.
            luck: What chance does to the move. By default, nothing.

        Returns:
            Where the line ends, and whether it ends in a crash.
        """
        return Travel(self.move(state, action, luck).position)

    @property
    def has_chance(self) -> bool:
        """Whether luck can change what a move does."""
        return False

    @property
    def crash_restarts(self) -> bool:
        """Whether hitting a wall sends the car back to a start."""
        return False

    def draw_luck(self, uniform: Callable[[], float]) -> Luck:
        """Draw the luck for one move.

        Args:
            uniform: Gives a random number in [0, 1) each time it is called.

        Returns:
            The luck to pass to `move`.
        """
        return NO_LUCK
