"""What can be said before a proof is complete: a valid trajectory, and a true lower bound."""

import contextlib
from collections.abc import Iterator

import numpy as np

from solvers.budget import Progress
from solvers.errors import OutOfRoomError
from solvers.multipoint.beam import Beam
from solvers.multipoint.miniature import shrinking_for, speeds_from_a_miniature
from solvers.multipoint.polish import shorten_legs, time_legs
from solvers.multipoint.projection import projection_bound
from solvers.multipoint.refine import MOVES
from solvers.multipoint.search import WORK_PER_SLICE, Search
from solvers.multipoint.tables import Integers


class Fallback:
    """Quick bounds on the whole course, improved by whatever the search has proven of its end."""

    def __init__(self, search: Search, start: Integers) -> None:
        self._search, self._start = search, start
        self._first = int(search.next_tree[start[-1]])
        cities = search.cities[self._first :]
        self._route = np.zeros((len(cities) + 1, len(start)), np.int64)
        self._route[0, :-1], self._route[1:, : cities.shape[1]] = start[:-1], cities
        time_legs(self._route)
        self._until_city = np.zeros(len(cities), np.int64)
        self._lower_bound = projection_bound(cities, start, self._until_city)
        self._handover = len(search.cities) - 1
        self._best_run: Integers | None = None
        self._has_tables = True

    def polish(self) -> Iterator[None]:
        """Shorten the quick trajectory until it stops improving. Yields between slices."""
        return _polished(self._route)

    @property
    def needs_the_beam(self) -> bool:
        """For `look_further`. A miniature serves a course of long legs."""
        return shrinking_for(self._search.cities[self._first :]) is None

    def look_further(self, memory_limit: float) -> Iterator[None]:
        """For a fast trajectory, which no local change leads to from stop-and-go. Yields between slices."""
        cities = self._search.cities[self._first :]
        if shrinking := shrinking_for(cities):
            with contextlib.suppress(OutOfRoomError):
                speeds = yield from speeds_from_a_miniature(cities, shrinking, memory_limit)
                route = self._route.copy()
                route[1:, cities.shape[1] : -1] = speeds
                time_legs(route)
                yield from _polished(route)
                self._keep_if_shorter(_with_steps(route))
        elif (beam := Beam(cities, self._start)).bytes <= memory_limit:
            yield from beam.run()
            self._keep_if_shorter(beam.waypoints)

    def let_the_tables_go(self) -> None:
        """The search is over. Keep what it has shown, and free its memory."""
        self._best_run, self._has_tables = self.waypoints(), False
        self._search.forget()

    def bounds(self) -> Progress:
        if self._best_run is not None and not self._has_tables:
            return Progress(self._lower_bound, int(self._best_run[-1, -1]))
        swept = max(self._first, self._search.earliest_swept)
        through_each_city = self._until_city + self._search.bounds_from_cities()[self._first :]
        self._lower_bound = max(self._lower_bound, int(through_each_city.max()))
        if swept < self._handover and self._length_via(swept) < self._length_via(self._handover):
            self._handover = swept
        return Progress(self._lower_bound, min(self._lengths()))

    def waypoints(self) -> Integers:
        """The best trajectory known: positions, velocities and steps."""
        shortest = self.bounds().length
        if self._best_run is not None and self._best_run[-1, -1] == shortest:
            return self._best_run
        if self._route[:, -1].sum() == shortest:
            return _with_steps(self._route)
        city = self._handover
        quick = _with_steps(np.concatenate((self._route[: city - self._first + 1], [self._stop_at(city)])))
        proven = self._search.waypoints(city + 1, self._search.resting_answer(city))
        proven[:, -1] += quick[-1, -1]
        return np.concatenate((quick, proven))

    def _keep_if_shorter(self, waypoints: Integers) -> None:
        if waypoints[-1, -1] < self.bounds().length:
            self._best_run = waypoints

    def _lengths(self) -> list[int]:
        """Of the polished trajectory, of that joined to the proven end, and of a better run if one is kept."""
        lengths = [int(self._route[:, -1].sum()), self._length_via(self._handover)]
        return lengths if self._best_run is None else [*lengths, int(self._best_run[-1, -1])]

    def _stop_at(self, city: int) -> Integers:
        """The waypoint of the quick trajectory at `city`, changed to a full stop."""
        leg = self._route[city - self._first : city - self._first + 2].copy()
        leg[1, self._search.cities.shape[1] :] = 0
        time_legs(leg)
        stop: Integers = leg[1]
        return stop

    def _length_via(self, city: int) -> int:
        """Drive the quick trajectory to a stop on `city`, and the proven one from there."""
        proven = 0 if city == len(self._search.cities) - 1 else self._search.resting_answer(city)[MOVES]
        return int(self._route[: city - self._first + 1, -1].sum() + self._stop_at(city)[-1] + proven)


def _polished(route: Integers) -> Iterator[None]:
    improved = True
    while improved:
        row, improved = 1, False
        while row < len(route):
            row, saved = shorten_legs(route, row, WORK_PER_SLICE)
            improved = improved or saved > 0
            yield


def _with_steps(route: Integers) -> Integers:
    """With the moves of each leg added up."""
    return np.column_stack((route[:, :-1], route[:, -1].cumsum()))
