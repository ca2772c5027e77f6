"""The rules for cities that may be visited in any order."""

import functools
import math
from collections.abc import Iterable, Iterator
from operator import add, sub
from typing import Any

from solvers import lookup
from solvers.arguments import Point, brief, whole_number
from solvers.array_types import Integers
from solvers.budget import DEFAULT_MEMORY_LIMIT
from solvers.cities import CityCourse, on_segment
from solvers.configuration import Configuration, accelerations, as_action
from solvers.course import NO_LUCK, Course, Luck, Oracle, State
from solvers.errors import ArgumentError, CourseError, LimitError

MAX_TOUR_CITIES = 10_000


class Visited(int):
    """`State.visited` on a tour: a count, which also knows the cities that it counts.

    Two of these are equal if they hold the same cities, and one equals a plain number if it holds so many. That is not
    transitive, so code that may meet both compares `int(visited)` or `TourCourse.visited_mask`, and keys by those.

    Args:
        mask: The cities, with bit i for the city of index i.
    """

    mask: int

    def __new__(cls, mask: int) -> "Visited":
        count = super().__new__(cls, mask.bit_count())
        count.mask = mask
        return count

    @classmethod
    def of(cls, indices: Iterable[int]) -> "Visited":
        """Count some cities.

        Args:
            indices: Their indices in the course.

        Returns:
            Their count, which knows them.
        """
        return cls(sum(1 << index for index in set(indices)))

    @property
    def cities(self) -> frozenset[int]:
        """The indices of the visited cities in the course."""
        lowest_bit_first = reversed(f"{self.mask:b}")
        return frozenset(index for index, bit in enumerate(lowest_bit_first) if bit == "1")

    def __eq__(self, other: object) -> bool:
        return self.mask == other.mask if isinstance(other, Visited) else int(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = int.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return Visited, (self.mask,)


class TourCourse(Course):
    """From rest on the first city to rest on the last, through the others in any order.

    The last city counts as visited only when the race ends.

    Args:
        cities: A list or array of integer points, all of one dimension.
        name: What to call the course.
    """

    def __init__(self, cities: Any, name: str = "") -> None:
        self.listed = CityCourse(cities, name)
        """The same cities, to be visited as they are listed."""
        if self.listed.n_cities > MAX_TOUR_CITIES:
            raise LimitError(f"the course has {self.listed.n_cities:,} cities; in any order, the limit is 10,000")
        self.name = name
        self.dimension = self.listed.dimension
        self.cities = self.listed.cities
        """The cities as they are listed, each a tuple of coordinates."""
        self.n_cities = self.n_targets = len(self.cities)

        # A set of cities is a mask, with bit i for city i. Several cities may lie on one point.
        self._last_city = 1 << (self.n_cities - 1)
        self._cities_at: dict[Point, int] = {}
        for index, city in enumerate(self.cities[:-1]):
            self._cities_at[city] = self._cities_at.get(city, 0) | (1 << index)

        self.start = self._state_with_visits(self.cities[0], (0,) * self.dimension, 0)
        self.starts = (self.start,)

    def coordinates(self) -> Integers:
        """List the cities.

        Returns:
            A new array of shape (cities, dimension).
        """
        return self.listed.coordinates()

    def closed(self) -> "TourCourse":
        """Add a return to the first city, unless the tour already ends there.

        Returns:
            A tour that ends where it begins.
        """
        return TourCourse(self.listed.closed().coordinates(), self.name)

    def reversed(self) -> "TourCourse":
        return TourCourse(self.coordinates()[::-1], self.name)

    def in_any_order(self) -> "TourCourse":
        return self

    def move(self, state: State, action: int, luck: Luck = NO_LUCK) -> State:
        if luck != NO_LUCK:
            raise ArgumentError(f"{luck} cannot happen among cities")
        change = accelerations(self.dimension)[as_action(action, self.dimension)]
        velocity = tuple(map(add, state.velocity, change))
        mask = self.visited_mask(state)
        head = tuple(map(add, state.position, velocity))
        for city in self.met_between(state.position, head):
            mask |= self._cities_at[city]
        return self._state_with_visits(head, velocity, mask)

    def met_between(self, tail: Point, head: Point) -> Iterator[Point]:
        """Find the cities on a move. The last city is left out, since passing it is no visit.

        Args:
            tail: Where the move begins.
            head: Where it ends.

        Returns:
            The points with a city on them, in the order in which the move meets them.
        """
        move = tuple(map(sub, head, tail))
        steps = math.gcd(*move)  # from one grid point on the move to the next

        # Look at every city, or at every grid point on the move, whichever are fewer.
        if steps > len(self._cities_at):
            met = [city for city in self._cities_at if on_segment(city, tail, head)]
            return iter(sorted(met, key=functools.partial(math.dist, tail)))
        one_step = [change // max(1, steps) for change in move]
        points = [tuple(tail)]
        for _ in range(steps):
            points.append(tuple(map(add, points[-1], one_step)))
        return (point for point in points if point in self._cities_at)

    def is_finished(self, state: State) -> bool:
        return int(state.visited) == self.n_cities

    def unvisited(self, state: State) -> list[int]:
        """List the cities that a car has left, apart from the last.

        Args:
            state: The car.

        Returns:
            Their indices, in rising order.
        """
        mask = self.visited_mask(state)
        return [index for index in range(self.n_cities - 1) if not (mask >> index) & 1]

    def state(self, position: Iterable[int], velocity: Iterable[int], visited: Iterable[int] = ()) -> State:
        """Put a car anywhere on the tour.

        Args:
            position: Where it is.
            velocity: Its last move.
            visited: The indices of the cities that it has visited. The first city always counts.

        Returns:
            The checked state.
        """
        indices = [whole_number(index, "a city's index", CourseError) for index in visited]
        if not all(0 <= index < self.n_cities for index in indices):
            raise CourseError(f"the indices of the cities run from 0 to {self.n_cities - 1}, not {brief(indices)}")
        return self.checked_state(State(tuple(position), tuple(velocity), Visited.of(indices)))

    def checked_state(self, state: State | Configuration) -> State:
        """Check a caller's state, and raise `CourseError` if it cannot be one of this tour.

        Args:
            state: A state, or a configuration for a car that has visited nothing yet.

        Returns:
            The state, in which the first city and any city under the car count as visited.
        """
        position, velocity, *_ = self.listed.checked_state(state)
        mask = self.visited_mask(state) if isinstance(state, State) else 0
        if mask >> self.n_cities:
            raise CourseError("this state is from a course with more cities")
        return self._state_with_visits(position, velocity, mask | self._cities_at.get(self.cities[0], 0))

    def oracle(self, memory_limit: float = DEFAULT_MEMORY_LIMIT) -> Oracle:
        return lookup.tour_oracle(self, memory_limit)

    def visited_mask(self, state: State) -> int:
        """Say which cities a car has visited, as a plain number that is safe to compare and to use as a key.

        Args:
            state: The car. A plain count in it stands for the first so many cities, and raises `CourseError`
                where it could stand for others.

        Returns:
            A mask, with bit i set if city i is visited.
        """
        visited = state.visited
        if isinstance(visited, Visited):
            return visited.mask
        if 1 < visited < self.n_cities - 1:
            raise CourseError(f"a count of {visited} does not say which cities are visited; use course.state(...)")
        return (1 << int(visited)) - 1

    def _state_with_visits(self, position: Point, velocity: Point, mask: int) -> State:
        """The cities under the car are visited too. The last counts only at rest on it, after all the others."""
        mask |= self._cities_at.get(position, 0)
        mask &= ~self._last_city
        all_other_cities = self._last_city - 1
        if mask == all_other_cities and position == self.cities[-1] and not any(velocity):
            mask |= self._last_city
        return State(position, velocity, Visited(mask))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TourCourse) and self.listed == other.listed

    def __hash__(self) -> int:
        return hash(self.listed)

    def __repr__(self) -> str:
        return repr(self.listed).replace("CityCourse", "TourCourse", 1)
