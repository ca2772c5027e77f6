"""A trajectory that finishes a tour, and the order in which the rules say that it does."""

import functools

import numpy as np

from solvers.configuration import Configuration
from solvers.course import State
from solvers.multipoint.tables import Integers
from solvers.tours.rules import TourCourse
from solvers.trajectory import Trajectory

_MOVES_AT_ONCE, _NEVER = 2000, 2**62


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
        """For each city: its step, and how far along that move it lies."""
        course, positions = self._course, self._planned.positions()
        unvisited = course.unvisited(self._start)
        steps, ways = _first_meetings(positions, course.coordinates()[unvisited])
        visits = [(0, 0)] * (course.n_cities - 1)
        for index, step, way in zip(unvisited, steps.tolist(), ways.tolist(), strict=True):
            visits[index] = (step, way)
        is_on_the_end = (positions == course.cities[-1]).all(axis=1)
        rests = 1 + np.flatnonzero(is_on_the_end[:-1] & is_on_the_end[1:])
        last = rests[rests >= steps.max(initial=0)].min(initial=len(positions) - 1)
        return [*visits, (int(last), _NEVER)]

    def _configuration(self, step: int) -> Configuration:
        return self._planned[step]

    def _accelerations(self) -> Integers:
        return np.asarray(self._planned.accelerations()[: self.length])

    def __repr__(self) -> str:
        return f"<Route of {self.length} moves through {self._course.n_cities} cities in any order>"


def _first_meetings(positions: Integers, cities: Integers) -> tuple[Integers, Integers]:
    """For each city: the first step whose move meets it, and its distance from where that move begins."""
    steps, orders = np.full(len(cities), _NEVER), cities.argsort(axis=0).T
    for first in range(0, len(positions) - 1, _MOVES_AT_ONCE):
        stretch = positions[first : first + _MOVES_AT_ONCE + 1]
        low, high = np.minimum(stretch[:-1], stretch[1:]), np.maximum(stretch[:-1], stretch[1:])
        # Only the cities within a move's span on one axis are tried: the axis that leaves the fewest.
        spans = [
            (order, *map(cities[order, axis].searchsorted, (low[:, axis], high[:, axis] + 1)))
            for axis, order in enumerate(orders)
        ]
        order, begins, ends = min(spans, key=lambda span: int((span[2] - span[1]).sum()))
        moves = np.repeat(np.arange(len(low)), ends - begins)
        tried = order[np.arange(len(moves)) - (np.cumsum(ends - begins) - ends)[moves]]
        is_within = ((low[moves] <= cities[tried]) & (cities[tried] <= high[moves])).all(axis=1)
        moves, tried = moves[is_within], tried[is_within]
        products = (cities[tried] - stretch[moves])[:, :, np.newaxis] * np.diff(stretch, axis=0)[moves, np.newaxis]
        is_met = (products == products.transpose(0, 2, 1)).all(axis=(1, 2))
        np.minimum.at(steps, tried[is_met], first + 1 + moves[is_met])
    return steps, np.abs(cities - positions[steps - 1]).sum(axis=1)
