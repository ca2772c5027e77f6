"""The ground of cities in order. The proof's own search says which moves lose nothing."""

import math
from collections.abc import Callable

import numpy as np

from solvers.array_types import Floats, Integers
from solvers.cities import CityCourse
from solvers.compiled_rules import VISITED, state_row, successors
from solvers.course import Caution, State
from solvers.direct.beam import Line, Moves, starts_a_group, widest_beam_in
from solvers.direct.planning import MOST_MOVES_PLANNED, planned_line
from solvers.multipoint.proof.refine import MOVES
from solvers.multipoint.proof.search import Search
from solvers.multipoint.proof.tables import NEVER
from solvers.two_points.compiled_runs import STEP

_MOST_MOVES_TRIED = 1_500_000
_CARS_PER_QUESTION = 2000


class CityGround:
    """A `Ground` for cities in order.

    Args:
        course: Where the cars drive.
        search: Of that course. Its tables are refined as far as the questions need.
        memory: Bytes for the beam.
        check_in: Called every few milliseconds. It may raise, to stop the search.
    """

    def __init__(self, course: CityCourse, search: Search, memory: float, check_in: Callable[[], object]) -> None:
        self.course = course
        self._search = search
        self._check_in = check_in
        self._cities = search.all_cities
        self.dimension = course.dimension
        self._n_actions: int = 3**self.dimension
        self.most_cars = _MOST_MOVES_TRIED // self._n_actions
        self.widest_beam = widest_beam_in(memory, self.dimension)
        self.most_moves = MOST_MOVES_PLANNED
        legs = np.linalg.norm(np.diff(self._cities, axis=0), axis=1)
        self._paper_from_city = np.append(legs[::-1].cumsum()[::-1], 0)

    def line_from(self, state: State, caution: Caution | None = None, below: float = math.inf) -> Line | None:
        """`planned_line` from a checked state that has not finished."""
        start = state_row(state)[np.newaxis]
        return planned_line(self, start, self.moves_left(state), caution, below)

    def moves_left(self, state: State) -> int:
        """The fewest moves from a checked state."""
        for _ in self._search.sweep(int(self._search.next_tree[state.visited])):
            self._check_in()
        return int(self._ask(state_row(state)[np.newaxis], NEVER)[0])

    def proven_waypoints(self, state: State, step: int) -> Integers:
        """The proof's own run from a state that has been asked about, with its steps counted on from `step`."""
        answers = np.empty((1, 2), np.int64)
        for _ in self._search.ask(state_row(state)[np.newaxis], answers):
            pass
        waypoints = self._search.waypoints(int(self._search.next_tree[state.visited]), answers[0])
        waypoints[:, STEP] += step
        return waypoints

    def moves_from(self, cars: Integers, moves_left: Floats, spare_moves: Floats) -> Moves:
        by_car = np.empty((len(cars), self._n_actions, cars.shape[1]), np.int64)
        for car, after_each_action in zip(cars, by_car, strict=True):
            successors(self._cities, car, after_each_action)
        following = by_car.reshape(-1, cars.shape[1])
        origins, actions = np.divmod(np.arange(len(following)), self._n_actions)

        # To confirm or refute one number of moves is much quicker than to find the number.
        must_keep_pace = spare_moves.max() < 1 and moves_left.min() == moves_left.max()
        hoped = int(moves_left[0]) - 1 if must_keep_pace else NEVER
        left_after = self._moves_left_from_each(following, hoped)
        losses = 1 + left_after - moves_left[origins]

        kept = np.flatnonzero(losses <= spare_moves[origins])
        lengths = np.linalg.norm(following[kept, self.dimension : VISITED], axis=1)
        crashes = np.zeros(len(kept), np.bool_)
        return Moves(origins[kept], actions[kept], following[kept], left_after[kept], losses[kept], lengths, crashes)

    def paper_left(self, cars: Integers) -> Floats:
        """A lower bound: no line is shorter than the straight one that covers as much on each axis."""
        next_cities = np.minimum(cars[:, VISITED], len(self._cities) - 1)
        to_go = self._cities[next_cities] - cars[:, : self.dimension]
        velocities = cars[:, self.dimension : VISITED]
        # On an axis along which the car is leaving the city, it must brake to a stop, and come back as far.
        speeds_away = np.where(velocities * to_go <= 0, np.abs(velocities), 0)
        on_each_axis = np.abs(to_go) + speeds_away * (speeds_away - 1)
        paper: Floats = np.linalg.norm(on_each_axis, axis=1) + self._paper_from_city[next_cities]
        return paper

    def _moves_left_from_each(self, cars: Integers, hoped: int) -> Floats:
        """Many moves lead to the same car, which is asked about only once."""
        order = np.lexsort(cars.T)
        is_new = starts_a_group(cars[order])
        answers = self._ask(cars[order[is_new]], hoped)
        moves_left = np.empty(len(cars))
        moves_left[order] = answers[is_new.cumsum() - 1]
        return moves_left

    def _ask(self, cars: Integers, hoped: int) -> Integers:
        answers = np.empty((len(cars), 2), np.int64)
        for first in range(0, len(cars), _CARS_PER_QUESTION):
            some = slice(first, first + _CARS_PER_QUESTION)
            self._check_in()
            for _ in self._search.ask(cars[some], answers[some], hoped):
                self._check_in()
        return answers[:, MOVES]
