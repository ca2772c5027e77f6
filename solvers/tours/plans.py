"""What is left of a tour, the best run found for it so far, and that run as a solution."""

import threading

from solvers.arguments import Point
from solvers.budget import Budget, Progress
from solvers.cities import CityCourse
from solvers.configuration import Configuration
from solvers.course import State
from solvers.multipoint.solver import solve_by_refinement
from solvers.solution import Solution
from solvers.tours.rules import TourCourse
from solvers.trajectory import Trajectory

Order = tuple[Point, ...]
"""Places to visit, the end aside."""


def places_left(course: TourCourse, state: State) -> Order:
    """Each once. A city that lies on the end is visited there anyway."""
    places = dict.fromkeys(course.cities[index] for index in course.unvisited(state))
    places.pop(course.cities[-1], None)
    return tuple(places)


def extreme_orders(places: Order) -> list[Order]:
    """On a line, a car that reaches both ends has passed every other city."""
    ends = tuple(dict.fromkeys((min(places), max(places)))) if places else ()
    return list(dict.fromkeys((ends, ends[::-1])))


def solve_in_order(order: Order, end: Point, start: State, budget: Budget) -> Solution:
    course = CityCourse([*order, end])
    return solve_by_refinement(course, course.checked_state(Configuration(start.position, start.velocity)), budget)


class BestRun:
    """Threads may offer runs to it together."""

    def __init__(self, trajectory: Trajectory, lower_bound: int) -> None:
        self.trajectory, self.lower_bound = trajectory, lower_bound
        self._lock = threading.Lock()

    def offer(self, trajectory: Trajectory) -> None:
        with self._lock:
            if trajectory.length < self.trajectory.length:
                self.trajectory = trajectory

    def bounds(self) -> Progress:
        return Progress(self.lower_bound, self.trajectory.length)
