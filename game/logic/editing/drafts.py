"""Courses while they are being edited. A draft is immutable, and need not be a valid course yet."""

import dataclasses
import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from game.logic.editing.auto_lap import joined, lap_along, lap_through
from racetrack_env.kinds.registry import kind_of
from racetrack_env.tracks.laps import lap_past_the_start
from solvers import Circuit, CityCourse, CourseError, TourCourse
from solvers.arguments import Point
from solvers.circuits.grid import FINISH, GATES, MAX_SIDE, ROAD, START, WALL, Marks, mark_array, rows_of
from solvers.circuits.rule_book import CircuitRules
from solvers.cities import MAX_CITIES, MAX_COORDINATE

GATE = "gate"
_GROWTH = 4
_LINES_TRIED = 40
_LONGEST_STROKE = 4 * MAX_SIDE


@dataclass(frozen=True)
class CityDraft:
    name: str = "My cities"
    cities: tuple[Point, ...] = ()
    any_order: bool = False

    @classmethod
    def of(cls, course: CityCourse | TourCourse | None) -> "CityDraft":
        if course is None:
            return cls()
        return cls(course.name or cls.name, course.cities, kind_of(course).name == "tour")

    def course(self) -> CityCourse | TourCourse:
        if len(set(self.cities)) < 2:
            raise CourseError("place at least two cities")
        if self.any_order:
            return TourCourse(self.cities, self.name)
        return CityCourse(self.cities, self.name)

    def city_at(self, point: Point, preferred: int | None = None) -> int | None:
        if preferred is not None and self.cities[preferred] == point:
            return preferred
        return self.cities.index(point) if point in self.cities else None

    def spliced(self, index: int, removed: int, *added: Point) -> "CityDraft":
        """With `removed` cities from `index` on replaced by those `added`. Unchanged, if that would pass a limit."""
        cities = (*self.cities[:index], *added, *self.cities[index + removed :])
        is_out_of_range = any(max(map(abs, city)) > MAX_COORDINATE for city in added)
        if len(cities) > MAX_CITIES or is_out_of_range:
            return self
        return dataclasses.replace(self, cities=cities)

    def swapped_with_next(self, index: int) -> "CityDraft":
        return self.spliced(index, 2, *reversed(self.cities[index : index + 2]))


@dataclass(frozen=True)
class CircuitDraft:
    name: str = "My circuit"
    grid: tuple[str, ...] = (WALL * 44,) * 32
    rules: CircuitRules = dataclasses.field(default_factory=CircuitRules)

    @classmethod
    def of(cls, course: Circuit | None) -> "CircuitDraft":
        if course is None:
            return cls()
        return cls(course.name or cls.name, course.grid, course.rules)

    def course(self) -> Circuit:
        if self._marks <= {WALL}:
            raise CourseError("paint some road")
        if self._marks <= {ROAD, WALL}:
            raise CourseError("close the road into a loop, or place a start and a finish")
        circuit = Circuit(self.grid, self.name, rules=self.rules)
        circuit.check_finishable()
        return circuit

    def mark_at(self, cell: Point) -> str:
        """Outside the sheet, all is wall."""
        x, y = cell
        return self.grid[self._row_of(y)][x] if self._holds(x, y) else WALL

    def painted(self, start: Point, end: Point, mark: str, width: int) -> "CircuitDraft":
        """With a straight stroke of road or wall, made by a round brush."""
        reach = width // 2
        offsets = range(-reach, reach + 1)
        brush = [(x, y) for x, y in itertools.product(offsets, offsets) if x * x + y * y <= reach * (reach + 1)]

        start_x, start_y = start
        end_x, end_y = end
        steps = max(1, abs(end_x - start_x), abs(end_y - start_y))
        cells = []
        if steps < _LONGEST_STROKE:
            for step in range(steps + 1):
                x = round(start_x + (end_x - start_x) * step / steps)
                y = round(start_y + (end_y - start_y) * step / steps)
                cells += [(x + across, y + up) for across, up in brush]
        return self._marked(cells, mark)

    def placed(self, cell: Point, mark: str) -> "CircuitDraft":
        """A start cell, or a finish or the next gate from wall to wall. Placing one on its like takes it away."""
        here = self.mark_at(cell)
        if here == WALL:
            raise CourseError("put it on the road")
        if mark == START:
            return self._marked([cell], ROAD if here == START else START)
        if here == mark or (mark == GATE and here in GATES):
            return self._without(here)
        if mark == GATE and len(self._gates) == len(GATES):
            raise CourseError(f"a circuit has at most {len(GATES)} gates")
        line = self._shortest_crossing(cell)
        if mark == GATE:
            return self._marked(line, GATES[len(self._gates)])
        return self._without(FINISH)._marked(line, FINISH)

    def as_a_lap(self, strokes: Sequence[Sequence[Point]], brush: int) -> "CircuitDraft":
        """Once the strokes close a loop of bare road, that gets a start, a finish and gates."""
        # A stroke that has been undone is no longer on the road.
        on_road = [stroke for stroke in strokes if len(set(stroke)) > 1 and self._is_mostly_road(stroke)]
        if not on_road or not self._marks <= {ROAD, WALL}:
            return self
        # Short strokes only patch the road, and would put a kink in its line.
        long_strokes = [stroke for stroke in on_road if np.ptp(stroke, axis=0).max() >= 2 * brush]
        lap = lap_along(mark_array(self.grid), joined(long_strokes or on_road, brush), brush)
        if lap is None:
            lap = self._lap_across(max(on_road, key=len))
        return self if lap is None else self._with_grid(rows_of(lap))

    def with_gates(self) -> "CircuitDraft":
        """With gates, if the finish is just behind the start of a loop: it would else be one move away."""
        lap = lap_past_the_start(mark_array(self.grid))
        return self if lap is None else self._with_grid(rows_of(lap))

    def enlarged(self) -> "CircuitDraft":
        """With more wall to the right and above, so that no cell moves."""
        width = min(MAX_SIDE, len(self.grid[0]) + _GROWTH)
        height = min(MAX_SIDE, len(self.grid) + _GROWTH)
        new_rows = [WALL * width] * (height - len(self.grid))
        return self._with_grid(new_rows + [row.ljust(width, WALL) for row in self.grid])

    @property
    def _marks(self) -> set[str]:
        return set("".join(self.grid))

    @functools.cached_property
    def _gates(self) -> str:
        return "".join(gate for gate in GATES if any(gate in row for row in self.grid))

    def _is_mostly_road(self, stroke: Sequence[Point]) -> bool:
        """A stroke may stray off the sheet."""
        on_the_sheet = [self.mark_at(cell) for cell in stroke if self._holds(*cell)]
        return on_the_sheet.count(ROAD) > 4 * on_the_sheet.count(WALL)

    def _lap_across(self, stroke: Sequence[Point]) -> Marks | None:
        """For a road that is more than one line: a lap from the stroke's narrowest place, the way that it ran."""
        steps = [(cell, after) for cell, after in itertools.pairwise(stroke) if cell != after]
        on_road = [(cell, after) for cell, after in steps if self.mark_at(cell) == ROAD]
        if not on_road:
            return None
        tried = on_road[:: 1 + len(on_road) // _LINES_TRIED]
        cell, after = min(tried, key=lambda step: len(self._shortest_crossing(step[0])))
        heading = (after[0] - cell[0], after[1] - cell[1])
        return lap_through(mark_array(self.grid), self._shortest_crossing(cell), heading)

    def _holds(self, x: int, y: int) -> bool:
        return 0 <= y < len(self.grid) and 0 <= x < len(self.grid[0])

    def _row_of(self, y: int) -> int:
        """Rows are listed from the top, and y goes up."""
        return len(self.grid) - 1 - y

    def _shortest_crossing(self, cell: Point) -> list[Point]:
        """The cells from wall to wall through this one: upright or level, whichever are fewer."""
        upright = [cell, *self._up_to_the_wall(cell, 0, 1), *self._up_to_the_wall(cell, 0, -1)]
        level = [cell, *self._up_to_the_wall(cell, 1, 0), *self._up_to_the_wall(cell, -1, 0)]
        return min(upright, level, key=len)

    def _up_to_the_wall(self, cell: Point, across: int, up: int) -> Iterator[Point]:
        x, y = cell
        while self.mark_at((x + across, y + up)) != WALL:
            x += across
            y += up
            yield x, y

    def _without(self, mark: str) -> "CircuitDraft":
        return self._with_grid(row.replace(mark, ROAD) for row in self.grid)

    def _marked(self, cells: Iterable[Point], mark: str) -> "CircuitDraft":
        rows = list(self.grid)
        for x, y in set(cells):
            if self._holds(x, y):
                row = self._row_of(y)
                rows[row] = rows[row][:x] + mark + rows[row][x + 1 :]
        return self._with_grid(rows)

    def _with_grid(self, rows: Iterable[str]) -> "CircuitDraft":
        """Gates are numbered again, so that there is never a gap."""
        draft = dataclasses.replace(self, grid=tuple(rows))
        numbers = str.maketrans(draft._gates, GATES[: len(draft._gates)])
        return dataclasses.replace(draft, grid=tuple(row.translate(numbers) for row in draft.grid))


Draft = TypeVar("Draft", CityDraft, CircuitDraft)


class History(Generic[Draft]):
    """A draft as it is now and as it was last saved, with the steps to undo and redo."""

    def __init__(self, draft: Draft) -> None:
        self.now: Draft = draft
        self.saved: Draft = draft
        self.past: list[Draft] = []
        self.future: list[Draft] = []
        self._stroke: object = None

    def change(self, draft: Draft, stroke: object = None) -> None:
        """Changes with the same `stroke` are undone together."""
        if draft != self.now:
            if stroke is None or stroke != self._stroke:
                self.past.append(self.now)
            self.now = draft
            self.future = []
            self._stroke = stroke

    def undo(self) -> None:
        self._shift(self.past, self.future)

    def redo(self) -> None:
        self._shift(self.future, self.past)

    def _shift(self, source: list[Draft], store: list[Draft]) -> None:
        if source:
            store.append(self.now)
            self.now = source.pop()
            self._stroke = None
