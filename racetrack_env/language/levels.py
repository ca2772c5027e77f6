"""The ladder of tasks. benchmarks/language.py measures that each level is harder than the one before."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from racetrack_env.kinds.circuits.random_courses import random_circuit
from racetrack_env.kinds.cities.random_courses import draw_winding
from racetrack_env.language.likeness import Form, forms_of_circuit, forms_of_cities, forms_of_tour
from racetrack_env.randomness.stream import RandomStream
from solvers import Circuit, CityCourse, Course, State, TourCourse
from solvers.arguments import Point

_MOST_LEGS_ON_A_LINE = 3
_LONGEST_LEG_ON_A_LINE = 15
_CIRCUIT_SIDE = 28


class Level(NamedTuple):
    draw: Callable[[RandomStream], Course]
    forms: Callable[[Any, State], Iterator[Form]]
    most_moves: int
    """The longest plan that is scored. There is room in it to stop at every city, or to crawl round a circuit."""
    least_greedy_loss: int = 0
    """A course is kept only if the greedy policy loses so many moves on it."""


def _line(stream: RandomStream) -> CityCourse:
    """The car turns at each city. One that it passed anyway would make a new task of the same problem."""
    places = [0]
    direction = stream.choice((-1, 1))
    longest = 1 + stream.below(_LONGEST_LEG_ON_A_LINE)  # so that short courses come first, until they are used up
    for _ in range(1 + stream.below(_MOST_LEGS_ON_A_LINE)):
        places.append(places[-1] + direction * (1 + stream.below(longest)))
        direction = -direction
    return CityCourse([(place,) for place in places])


def _distinct_cities(stream: RandomStream, count: int, size: int) -> list[Point]:
    cities: list[Point] = []
    while len(cities) < count:
        city = (stream.below(size), stream.below(size))
        if city not in cities:
            cities.append(city)
    return cities


def _few_cities(stream: RandomStream) -> CityCourse:
    return CityCourse(_distinct_cities(stream, count=4, size=10))


def _more_cities(stream: RandomStream) -> CityCourse:
    return CityCourse(_distinct_cities(stream, count=7, size=12))


def _tour(stream: RandomStream) -> TourCourse:
    return TourCourse(_distinct_cities(stream, count=5, size=12)).closed()


def _circuit(stream: RandomStream) -> Circuit:
    return random_circuit(stream.next(), _CIRCUIT_SIDE, _CIRCUIT_SIDE).replace(name="")


def _winding(stream: RandomStream) -> CityCourse:
    return CityCourse(draw_winding(stream, n_cities=14))


LEVELS = {
    1: Level(_line, forms_of_cities, most_moves=40),
    2: Level(_few_cities, forms_of_cities, most_moves=40),
    3: Level(_more_cities, forms_of_cities, most_moves=60),
    4: Level(_tour, forms_of_tour, most_moves=40),
    5: Level(_circuit, forms_of_circuit, most_moves=70, least_greedy_loss=2),
    6: Level(_winding, forms_of_cities, most_moves=120),
}
