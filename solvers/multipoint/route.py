"""A trajectory through cities, stored as at most one configuration per city."""

import functools
from collections.abc import Iterator

import numpy as np

from solvers.cities import CityCourse
from solvers.compiled_rules import Integers, record_visits, state_row
from solvers.configuration import Configuration
from solvers.course import State
from solvers.trajectory import BranchingTrajectory, Trajectory, branching_trajectory


class Route(Trajectory):
    """Size O(nd), whatever the length. The legs between waypoints are built when they are read."""

    def __init__(self, course: CityCourse, start: State, waypoints: Integers) -> None:
        """Each row of `waypoints` is a position, a velocity and a step. The first is the start."""
        self._course, self._start, self._waypoints = course, start, waypoints
        self._steps = waypoints[:, -1].copy()
        self.length = int(self._steps[-1])

    @functools.cached_property
    def visit_steps(self) -> tuple[int, ...]:
        """For each city, the step at which the rules count it as visited; 0 if that was by the start."""
        cities, state = self._course.coordinates(), state_row(self._start)
        steps = np.zeros(len(cities), np.int64)
        # A leg may cross its city before its waypoint does, so the waypoints' steps will not do.
        for step, leg in zip(self._steps.tolist(), self._legs(), strict=False):
            record_visits(cities, state, np.array(leg.actions(), np.int64), step, steps)
        return tuple(steps.tolist())

    def _waypoint(self, index: int) -> Configuration:
        row, dimension = tuple(self._waypoints[index].tolist()), self._course.dimension
        return Configuration(row[:dimension], row[dimension:-1])

    def _leg(self, index: int) -> BranchingTrajectory:
        moves = int(self._steps[index + 1] - self._steps[index])
        return branching_trajectory(self._waypoint(index), self._waypoint(index + 1), moves)

    def _legs(self) -> Iterator[BranchingTrajectory]:
        return map(self._leg, range(len(self._steps) - 1))

    def _configuration(self, step: int) -> Configuration:
        index = int(self._steps.searchsorted(step, side="right")) - 1
        into_leg = step - int(self._steps[index])
        return self._leg(index)[into_leg] if into_leg else self._waypoint(index)

    def _accelerations(self) -> Integers:
        return np.concatenate([leg.accelerations() for leg in self._legs()])

    def __repr__(self) -> str:
        return f"<Route of {self.length} moves through {self._course.n_cities} cities>"
