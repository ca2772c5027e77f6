"""The Python side of the search: it owns the tables, grows them, and runs the kernels in short slices."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solvers.array_types import Integers
from solvers.cities import CityCourse
from solvers.compiled_rules import VISITED
from solvers.errors import OutOfRoomError
from solvers.multipoint.proof import refine
from solvers.multipoint.proof.cuts import MOST_CHILDREN
from solvers.multipoint.proof.tables import BOX, CURSOR, DESCENT_DEPTH, EDGE, FRAME, NEVER, NONE, SIDE, Records, Tables

# A few milliseconds, so that Ctrl-C, time limits and progress reports are prompt.
WORK_PER_SLICE = 50_000
_FIRST_SPARE_BOXES = 4096
_MOST_BYTES_TO_COPY = 8 * 2**20
_MOST_BOXES = 2**31 - 1


class _GrowingTables(NamedTuple):
    """The fields of `Tables` that have a row for each box."""

    boxes: Records
    sides: Records
    edges: Records


class Search:
    """Lower bounds on the cost to go, for one course. They only tighten, so every query helps the next."""

    def __init__(self, course: CityCourse, memory_limit: float) -> None:
        self.all_cities = course.coordinates()
        firsts, next_tree = _merge_repeats(self.all_cities)
        self.cities = self.all_cities.take(firsts[:-1], axis=0)
        self.next_tree = next_tree
        """For each count of visited cities, the index of the next one among the distinct `cities`."""
        count, dimension = self.cities.shape

        # The sweep asks about a car at rest on each city, last to first. That keeps every query local:
        # it meets proven configurations within a few cities, so time grows linearly with their number.
        self._resting = np.zeros((count, 2 * dimension + 1), np.int64)
        self._resting[:, :dimension] = self.cities[::-1]
        # A car on a city has visited all that come before the next distinct one.
        self._resting[:, VISITED] = firsts[:0:-1]
        self._resting_answers = np.empty((count, 2), np.int64)
        self._swept = 0
        self.work_done = 0
        """The work spent so far, counted in whole slices."""

        self._box_bytes = _box_bytes(dimension)
        room = _room_for_boxes(count, dimension, memory_limit)
        self._most_boxes = int(min(_MOST_BOXES, max(room, count + 1)))
        first_capacity = count + _FIRST_SPARE_BOXES
        growing = self._roomy_tables(first_capacity, least=first_capacity) or self._allocate(first_capacity)
        self.tables = Tables(
            boxes=growing.boxes,
            sides=growing.sides,
            edges=growing.edges,
            frames=np.empty(count, FRAME),
            descent=np.empty(DESCENT_DEPTH, EDGE),
            cities=self.cities,
            legs=np.empty((count + 1, 2 * dimension), np.int64),
            cursor=np.zeros(1, CURSOR),
        )
        self._cursor = self.tables.cursor[0]
        refine.plant_trees(self.tables)

    @staticmethod
    def fits(course: CityCourse, memory_limit: float) -> bool:
        """Whether there is room for a search to begin. It takes a box for each city, whatever the limit."""
        return _room_for_boxes(course.n_cities, course.dimension, memory_limit) > course.n_cities

    @property
    def earliest_swept(self) -> int:
        """The earliest city from which the optimum of a car at rest is known; past the end if none is."""
        return len(self.cities) - self._swept

    @property
    def work_per_city(self) -> float:
        return self.work_done / (self._swept + 1)

    @property
    def bytes(self) -> int:
        """The memory of the tables. Of those that were too large to copy, only the part in use counts."""
        allocated = len(self.tables.boxes) * self._box_bytes
        used = int(self._cursor["boxes"]) * self._box_bytes
        return max(used, min(allocated, _MOST_BYTES_TO_COPY)) + self.tables.descent.nbytes

    @property
    def spare_memory(self) -> float:
        """The bytes of the limit that the boxes do not use yet."""
        return float((self._most_boxes - self._cursor["boxes"]) * self._box_bytes)

    def resting_answer(self, city: int) -> Integers:
        """The moves left and the successor of a car at rest on a city that has been swept."""
        answer: Integers = self._resting_answers[len(self.cities) - 1 - city]
        return answer

    def bounds_from_cities(self) -> Integers:
        """For each city, a lower bound on the moves after the one that visits it, however it does so."""
        return np.array(self.tables.boxes["bound"][: len(self.cities)], np.int64)

    def sweep(self, city: int) -> Iterator[None]:
        """Work backward until a car at rest on `city` has its optimum. Yields between slices."""
        done = self._swept
        wanted = len(self.cities) - city
        if done < wanted:
            for _ in self.ask(self._resting[done:wanted], self._resting_answers[done:wanted]):
                self._swept = done + int(self._cursor["answered"])
                yield
            self._swept = wanted

    def ask(self, states: Integers, answers: Integers, hoped: int = NEVER) -> Iterator[None]:
        """Fill `answers` with each state's moves left and successor. Yields between slices."""
        return self.in_slices(refine.answer, states, self.next_tree, hoped, answers)

    def in_slices(self, kernel: Callable[..., bool], *arguments: object) -> Iterator[None]:
        """Call a kernel on the tables until it is done, giving it more work or more room as it needs."""
        cursor = self._cursor
        cursor["answered"] = 0
        cursor["target"] = NONE
        cursor["work"] = WORK_PER_SLICE
        while not kernel(self.tables, *arguments):
            if cursor["work"] <= 0:
                cursor["work"] = WORK_PER_SLICE
                self.work_done += WORK_PER_SLICE
                yield
            elif not self._grow():
                yield
                raise OutOfRoomError("the proof needs more memory than memory_limit allows")

    def waypoints(self, city: int, answer: Integers, limit: int | None = None) -> Integers:
        """The optimal run behind an answer: a position, a velocity and a step at `city` and each city after it."""
        count, dimension = self.cities.shape
        waypoints = np.empty((limit or count - city, 2 * dimension + 1), np.int64)
        refine.trace(self.tables, answer, city, waypoints)
        return waypoints

    def _allocate(self, capacity: int) -> _GrowingTables:
        capacity = min(capacity, self._most_boxes)
        directions = 2 * self.cities.shape[1]
        return _GrowingTables(
            boxes=np.empty(capacity, BOX), sides=np.empty((capacity, directions), SIDE), edges=np.empty(capacity, EDGE)
        )

    def _roomy_tables(self, capacity: int, least: int) -> _GrowingTables | None:
        """Empty tables for `capacity` boxes, if they can be had, or at any rate for the `least`."""
        if capacity * self._box_bytes > _MOST_BYTES_TO_COPY:
            # Pages that are never touched cost nothing, so take all the room at once. Copying large tables later
            # would stall the search, and the allocator might keep the old ones' pages, beyond the limit.
            capacity = self._most_boxes
        while min(capacity, self._most_boxes) >= least:
            try:
                return self._allocate(capacity)
            except MemoryError:
                capacity //= 2
        return None

    def _grow(self) -> bool:
        """Move to larger tables. Return False if there is no room for them."""
        old = self.tables
        larger = self._roomy_tables(4 * len(old.boxes), least=len(old.boxes) + MOST_CHILDREN)
        if larger is None:
            return False
        used = self._cursor["boxes"]
        stacked = self._cursor["edges"]
        for new, kept in zip(larger, (old.boxes[:used], old.sides[:used], old.edges[:stacked]), strict=True):
            # As bytes, because numpy copies records field by field.
            new[: len(kept)].view(np.uint8)[:] = kept.view(np.uint8)
        self.tables = old._replace(boxes=larger.boxes, sides=larger.sides, edges=larger.edges)
        return True


def _merge_repeats(cities: Integers) -> tuple[Integers, Integers]:
    """Where each run of equal cities begins, followed by the number of cities; and `Search.next_tree`."""
    # Array methods and `out`, since numpy's functions would add a tenth to the time of a small solve.
    is_first = np.empty(len(cities) + 1, np.bool_)
    is_first[0] = is_first[-1] = True
    np.logical_or.reduce(cities[1:] != cities[:-1], axis=1, out=is_first[1:-1])
    firsts = is_first.nonzero()[0]
    is_first[0] = is_first[-1] = False  # trees count from 0, and after the last city the next is still the last
    return firsts, np.add.accumulate(is_first, dtype=np.int64)


def _box_bytes(dimension: int) -> int:
    return BOX.itemsize + 2 * dimension * SIDE.itemsize + EDGE.itemsize


def _room_for_boxes(n_cities: int, dimension: int, memory_limit: float) -> float:
    """Besides the boxes, about a dozen rows of integers are kept per city, by a search and by its caller."""
    integers_per_city = 12 * dimension + 8
    return (memory_limit - 8 * integers_per_city * n_cities) / _box_bytes(dimension)
