"""When two problems are the same: a car with what is left of its course, however that is moved, mirrored or turned.

Each function lists a problem in every orientation, with no trace of where it lies. Two problems are the same exactly
when the least of their lists are equal.
"""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from solvers import Circuit, CityCourse, State, TourCourse
from solvers.arguments import Point
from solvers.circuits.grid import FINISH, GATES, ROAD, START

Form = tuple[Any, ...]
Orientation = tuple[tuple[int, int], ...]
"""For each new axis, the old one and a sign."""


def forms_of_cities(course: CityCourse, state: State) -> Iterator[Form]:
    coming = course.cities[min(state.visited, course.n_cities - 1) :]
    for velocity, cities in _seen_from_the_car(state, coming):
        yield "cities", velocity, tuple(cities)


def forms_of_tour(course: TourCourse, state: State) -> Iterator[Form]:
    free = {course.cities[index] for index in course.unvisited(state)} - {course.cities[-1]}
    for velocity, (*others, last) in _seen_from_the_car(state, [*free, course.cities[-1]]):
        # With at most one city free, there is no order to choose.
        yield "tour" if len(others) > 1 else "cities", velocity, (*sorted(others), last)


def forms_of_circuit(course: Circuit, state: State) -> Iterator[Form]:
    marks = ROAD + START + GATES + FINISH
    cells = [course.cells(mark) for mark in marks]
    for orientation in _orientations(2):
        turned = [tuple(sorted(_turned(_relative(some, state.position), orientation))) for some in cells]
        (velocity,) = _turned([state.velocity], orientation)
        yield "circuit", velocity, state.visited, *turned


def _seen_from_the_car(state: State, cities: Sequence[Point]) -> Iterator[tuple[Point, list[Point]]]:
    """The velocity and the cities, in every orientation. From rest, a run driven backwards is a run too."""
    views = [_relative(cities, state.position)]
    if not any(state.velocity):
        last, *backwards = reversed([state.position, *cities])
        views.append(_relative(backwards, last))
    for view, orientation in itertools.product(views, _orientations(len(state.position))):
        velocity, *turned = _turned([state.velocity, *view], orientation)
        yield velocity, turned


@functools.cache
def _orientations(dimension: int) -> list[Orientation]:
    orders = itertools.permutations(range(dimension))
    signs = itertools.product((1, -1), repeat=dimension)
    return [tuple(zip(order, sign, strict=True)) for order, sign in itertools.product(orders, signs)]


def _turned(points: Iterable[Point], orientation: Orientation) -> list[Point]:
    return [tuple(sign * point[axis] for axis, sign in orientation) for point in points]


def _relative(points: Iterable[Point], origin: Point) -> list[Point]:
    return [tuple(place - zero for place, zero in zip(point, origin, strict=True)) for point in points]
