"""A trajectory that finishes a tour, and the order in which the rules say that it does."""

import functools
import itertools

import numpy as np

from solvers.arguments import Point
from solvers.configuration import Configuration
from solvers.course import State
from solvers.multipoint.tables import Integers
from solvers.tours.rules import TourCourse
from solvers.trajectory import Trajectory


class TourRoute(Trajectory):
    """A run may meet a city before its turn, so the order that it was planned in will not do."""

    def __init__(self, course: TourCourse, start: State, planned: Trajectory, is_shortest: bool) -> None:
        self._course, self._start, self._planned = course, start, planned
        # Only a run that is not the shortest can finish before its plan does.
        self.length = planned.length if is_shortest else self.visit_steps[-1]

    @property
    def visit_steps(self) -> tuple[int, ...]:
        """For each city, the step at which it is visited; 0 if that was by the start."""
        return tuple(step for step, _ in self._visits)

    @property
    def order(self) -> tuple[int, ...]:
        return tuple(sorted(range(self._course.n_cities), key=self._visits.__getitem__))

    @functools.cached_property
    def _visits(self) -> list[tuple[int, int]]:
        """For each city: its step, and how many places were met before."""
        course, met = self._course, dict[Point, tuple[int, int]]()
        unvisited = course.unvisited(self._start)
        left = {course.cities[index] for index in unvisited}
        positions = map(tuple, self._planned.positions().tolist())
        step = 0
        for step, (tail, head) in enumerate(itertools.pairwise(positions), 1):
            for place in filter(left.__contains__, course.met_between(tail, head)):
                met[place] = (step, len(met))
                left.remove(place)
            if not left and tail == head == course.cities[-1]:
                break
        visits = [(0, 0)] * (course.n_cities - 1) + [(step, len(met))]
        for index in unvisited:
            visits[index] = met[course.cities[index]]
        return visits

    def _configuration(self, step: int) -> Configuration:
        return self._planned[step]

    def _accelerations(self) -> Integers:
        return np.asarray(self._planned.accelerations()[: self.length])

    def __repr__(self) -> str:
        return f"<Route of {self.length} moves through {self._course.n_cities} cities in any order>"
