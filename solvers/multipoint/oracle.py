"""The exact cost to go from any state of a city course."""

import contextlib
import functools
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.arguments import positive_number
from solvers.array_types import Integers
from solvers.cities import MAX_STATE_SPEED, CityCourse
from solvers.compiled_rules import VISITED, state_row, successors
from solvers.configuration import Configuration
from solvers.course import Caution, Oracle, State
from solvers.direct.cities import CityGround
from solvers.direct.following import plain_line
from solvers.direct.planning import FOR_THE_BEAM, GaveUpError, giving_up_after
from solvers.errors import CourseError, OutOfRoomError
from solvers.multipoint.proof.refine import MOVES
from solvers.multipoint.proof.search import Search
from solvers.multipoint.proof.tables import NEVER
from solvers.multipoint.random_runs import continue_run, new_run
from solvers.multipoint.shared_masks import masks_for, spread_of
from solvers.multipoint.way_tables import WayTables, fill_moves_left, load_course, new_way_tables
from solvers.trajectory import branching_trajectory

_MEMORY_FOR_WAY_TABLES = 64 * 2**20
_MOST_SLICES_FOR_A_LINE = 3000


class CityOracle(Oracle):
    """The oracle for cities in order. It keeps its tables, and refines them only as far as each query needs.

    Args:
        course: The course to answer for.
        memory_limit: Bytes for its tables.
    """

    def __init__(self, course: CityCourse, memory_limit: float) -> None:
        self._course = course
        self._memory_limit = positive_number(memory_limit, "memory_limit")
        self._known_search: Search | None = None
        # The kernels release the GIL, so two threads could otherwise be in the tables at once.
        self._lock = threading.RLock()

    @property
    def bytes(self) -> int:
        """The memory in use so far."""
        return self._search.bytes

    def moves_left(self, state: State) -> int:
        state = self._course.checked_state(state)
        return int(self._answer_for(state)[MOVES])

    def moves_left_from_each(self, states: Sequence[State]) -> list[float]:
        rows = _checked_rows(self._course, states)
        moves = np.zeros(len(rows), np.int64)
        is_proven = np.zeros(len(rows), np.bool_)
        if self._way_tables is not None:
            fill_moves_left(self._way_tables, 0, rows, moves, is_proven)
        if not is_proven.all():
            unproven = rows[~is_proven]
            moves[~is_proven] = self._ask(unproven[:, VISITED].min(), unproven)[:, MOVES]
        return list(moves.tolist())

    def action_costs(self, state: State) -> Integers:
        state = self._course.checked_state(state)
        if self._course.is_finished(state):
            return np.zeros(3**self._course.dimension, np.int64)
        return self._ask(state.visited, self._successors(state))[:, MOVES] + 1

    def optimal_actions(self, state: State) -> list[int]:
        state = self._course.checked_state(state)
        moves_after = self.moves_left(state) - 1
        if moves_after < 0:
            return []
        answers = self._ask(state.visited, self._successors(state), hoped=moves_after)
        return list(np.flatnonzero(answers[:, MOVES] == moves_after).tolist())

    def best_action(self, state: State) -> int:
        state = self._course.checked_state(state)
        if self._course.is_finished(state):
            raise CourseError("the race is over, so there is no move to make")
        # Head for the optimal way to visit the next city.
        next_city = int(self._search.next_tree[state.visited])
        answer = self._answer_for(state)
        *waypoint, step = self._search.waypoints(next_city, answer, limit=1)[0].tolist()
        target = Configuration(waypoint[: self._course.dimension], waypoint[self._course.dimension :])
        return branching_trajectory(Configuration(state.position, state.velocity), target, step).action(0)

    def direct_line(self, state: State) -> list[int]:
        return self._line(state, caution=None)

    def cautious_line(self, state: State, caution: Caution) -> list[int]:
        return self._line(state, caution)

    def ground(self) -> CityGround:
        """For one bounded search for a line. Only one thread may use the oracle meanwhile."""
        memory = FOR_THE_BEAM * self._memory_limit
        return CityGround(self._course, self._search, memory, giving_up_after(_MOST_SLICES_FOR_A_LINE))

    def _line(self, state: State, caution: Caution | None) -> list[int]:
        state = self._course.checked_state(state)
        self.best_action(state)  # refuses a finished race, and proves the optimum however long that takes
        with self._lock, contextlib.suppress(GaveUpError, OutOfRoomError):
            if line := self.ground().line_from(state, caution):
                return line.actions
        return plain_line(self._course, self, state)

    def random_optimal_run(self, state: State, seed: int) -> list[int]:
        """Draw a shortest finish, choosing evenly among the optimal actions at each move.

        Args:
            state: Where the car is.
            seed: The same seed gives the same run.

        Returns:
            The action numbers of the run.
        """
        state = self._course.checked_state(state)
        run = new_run(state_row(state), int(self._answer_for(state)[MOVES]), seed)
        with self._lock:
            for _ in self._search.in_slices(continue_run, self._search.all_cities, self._search.next_tree, run):
                pass
        return list(run.actions.tolist())

    @property
    def _search(self) -> Search:
        """Made on first use: where the tables of ways prove every answer, it is never needed."""
        with self._lock:
            if self._known_search is None:
                self._known_search = Search(self._course, self._memory_limit)
            return self._known_search

    @functools.cached_property
    def _way_tables(self) -> WayTables | None:
        """They cost about as much as one search, and so repay only many questions."""
        if self._memory_limit < _MEMORY_FOR_WAY_TABLES:
            return None
        cities = self._course.coordinates()
        masks = masks_for(spread_of(cities[np.newaxis], np.array([len(cities)])))
        if masks is None:
            return None
        tables = new_way_tables(masks, 1, len(cities))
        load_course(tables, 0, cities)
        return tables

    def _successors(self, state: State) -> Integers:
        """The state after each action, as rows."""
        row = state_row(state)
        following = np.empty((3**self._course.dimension, len(row)), np.int64)
        successors(self._search.all_cities, row, following)
        return following

    def _answer_for(self, state: State) -> Integers:
        answer: Integers = self._ask(state.visited, state_row(state)[np.newaxis])[0]
        return answer

    def _ask(self, least_visited: int, states: Integers, hoped: int = NEVER) -> Integers:
        """The search's answer for each row of `states`, none of which has visited fewer cities than `least_visited`."""
        answers = np.empty((len(states), 2), np.int64)
        with self._lock:
            for _ in self._search.sweep(int(self._search.next_tree[least_visited])):
                pass
            for _ in self._search.ask(states, answers, hoped):
                pass
        return answers

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy starts with empty tables: they are only a cache."""
        return CityOracle, (self._course, self._memory_limit)


def _checked_rows(course: CityCourse, states: Sequence[State]) -> Integers:
    """`checked_state` of each, as rows. Those that it would plainly leave as they are, are checked all at once."""
    width = 2 * course.dimension + 1
    with contextlib.suppress(AttributeError, TypeError, ValueError):
        rows = np.array([(*state.position, *state.velocity, state.visited) for state in states])
        has_its_axes = all(len(state.position) == course.dimension for state in states)
        if has_its_axes and rows.dtype == np.int64 and rows.shape == (len(states), width) and _are_plain(course, rows):
            return rows
    return np.array([state_row(course.checked_state(state)) for state in states], np.int64).reshape(-1, width)


def _are_plain(course: CityCourse, rows: Integers) -> bool:
    """Whether all the states are well within the limits, and none stands on its next city."""
    visited = rows[:, VISITED]
    if rows.min() < -MAX_STATE_SPEED or rows.max() > MAX_STATE_SPEED:
        return False
    if visited.min() < 0 or visited.max() > course.n_cities:
        return False
    next_cities = course.coordinates().take(visited, axis=0, mode="clip")
    is_on_it = (rows[:, : course.dimension] == next_cities).all(axis=1)
    return not (is_on_it & (visited < course.n_cities)).any()
