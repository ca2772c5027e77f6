"""What is left of a tour, and the best run found for it so far."""

import threading
from typing import NamedTuple

from solvers.arguments import Point
from solvers.budget import Progress
from solvers.cities import CityCourse
from solvers.configuration import Configuration
from solvers.course import State
from solvers.multipoint.lines import line_through
from solvers.multipoint.route import Route
from solvers.multipoint.solver import Refinement
from solvers.tours.rules import TourCourse

Order = tuple[Point, ...]
"""Places to visit, the end aside. A *place* is a point with one or more cities on it."""


class Errand(NamedTuple):
    """From a start, through some places in any order, to rest on the end."""

    start: State
    places: Order
    end: Point

    @property
    def dimension(self) -> int:
        return len(self.end)

    @property
    def is_reversible(self) -> bool:
        """Whether every run, driven backward, is a run too. Each order then takes as many moves as its reverse."""
        return self.start.position == self.end and not any(self.start.velocity)

    def in_order(self, order: Order) -> Refinement:
        """A solver for one order. Its lower bound says nothing about the others."""
        course = CityCourse([*order, self.end])
        return Refinement(course, course.checked_state(Configuration(self.start.position, self.start.velocity)))


def places_left(course: TourCourse, state: State) -> Order:
    """The places that the car has still to visit, each once. A city on the end is visited there anyway."""
    places = dict.fromkeys(course.cities[index] for index in course.unvisited(state))
    places.pop(course.cities[-1], None)
    return tuple(places)


def has_two_orders(errand: Errand) -> bool:
    """Whether `extreme_orders` stand for all: there are two places at most, or they lie on one line with the car."""
    if len(errand.places) <= 2:
        return True
    return line_through(CityCourse([*errand.places, errand.end]), errand.start._replace(visited=0)) is not None


def extreme_orders(places: Order) -> list[Order]:
    """The orders that visit only the least and the greatest place, as points are sorted.

    They stand for all orders only if there are no other places, or if all is on one line: a car that reaches both ends
    of that has passed the others.
    """
    if not places:
        return [()]
    lowest = min(places)
    highest = max(places)
    if lowest == highest:
        return [(lowest,)]
    return [(lowest, highest), (highest, lowest)]


class BestRun:
    """The shortest run and the highest lower bound so far, for one errand. Threads may offer runs to it together."""

    def __init__(self, route: Route, lower_bound: int) -> None:
        self.route = route
        self.lower_bound = lower_bound
        self._lock = threading.Lock()

    @property
    def length(self) -> int:
        return self.route.length

    def offer(self, route: Route) -> None:
        """Keep the route if it is the shortest so far."""
        with self._lock:
            if route.length < self.route.length:
                self.route = route

    def raise_bound(self, lower_bound: int) -> None:
        """Keep the bound if it is the highest so far. It must hold for every order."""
        self.lower_bound = max(self.lower_bound, lower_bound)

    def bounds(self) -> Progress:
        return Progress(self.lower_bound, self.length)
