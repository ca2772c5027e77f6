"""The exact cost to go from any state of a tour."""

import contextlib
import itertools
import math
import threading
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from solvers.arguments import Point, positive_number
from solvers.array_types import Integers
from solvers.course import Caution, Oracle, State
from solvers.direct.following import plain_line
from solvers.direct.planning import GaveUpError
from solvers.direct.tours import InOrder, line_in_any_order
from solvers.errors import CourseError, OutOfRoomError
from solvers.tours.errands import Order, extreme_orders, places_left
from solvers.tours.order_oracles import OrderOracles
from solvers.tours.proof.fixed_boxes import speed_from_afar
from solvers.tours.proof.prover import Gap, Prover
from solvers.tours.proof.sieve import coarse_boxes_for
from solvers.tours.rules import TourCourse
from solvers.tours.small.quick_oracle import QuickOracle, bytes_for_quick_oracle

_MOST_ANSWERS_KEPT = 20_000
_FEW_PLACES = 2  # so few that all their orders are simply solved
_NO_RUN_YET = 2**62
_BYTES_PER_ANSWER = 600
# Shares of the memory. The oracles of single orders get the rest.
_MOST_FOR_ANSWERS = 0.05
_MOST_FOR_THE_QUICK_ORACLE = 0.5
_FOR_THE_PROVER = 0.75  # of what those two leave


class TourOracle(Oracle):
    """Proves the best order for each state that it is asked about, and remembers the answers.

    One `Prover` serves every state. Each order that it cannot rule out gets the oracle of a `CityCourse`.
    On a small tour, a `QuickOracle` is asked first for numbers of moves, and the prover is seldom needed.
    """

    def __init__(self, course: TourCourse, memory_limit: float) -> None:
        self._course = course
        self._memory_limit = positive_number(memory_limit, "memory_limit")
        self._most_answers = min(_MOST_ANSWERS_KEPT, _MOST_FOR_ANSWERS * self._memory_limit / _BYTES_PER_ANSWER)
        memory = self._memory_limit - self._most_answers * _BYTES_PER_ANSWER
        quick_bytes = bytes_for_quick_oracle(course)
        self._is_small = quick_bytes <= _MOST_FOR_THE_QUICK_ORACLE * memory and quick_bytes < math.inf
        if self._is_small:
            memory -= quick_bytes
        self._prover_memory = _FOR_THE_PROVER * memory
        share_for_orders = 1 if course.dimension == 1 else 1 - _FOR_THE_PROVER  # a line needs no prover
        self._orders = OrderOracles(course.cities[-1], share_for_orders * memory)
        self._known_quick: QuickOracle | None = None
        self._prover: Prover | None = None
        self._fastest = 0
        self._places_covered: set[Point] = set()
        self._answers: dict[tuple[Point, Point, int], Gap] = {}  # by position, velocity and visited cities
        self._lock = threading.RLock()

    def moves_left(self, state: State) -> int:
        state = self._course.checked_state(state)
        if self._course.is_finished(state):
            return 0
        with self._lock:
            moves = self._quick.moves_left(state) if self._is_small else None
        return self._answer(state).length if moves is None else moves

    def action_costs(self, state: State) -> Integers:
        state = self._course.checked_state(state)
        actions = range(3**self._course.dimension)
        if self._course.is_finished(state):
            return np.zeros(len(actions), np.int64)
        with self._lock:
            quick_costs = self._quick.action_costs(state) if self._is_small else None
        if quick_costs is not None:
            return np.array(quick_costs)
        before = self._answer(state)
        costs = []
        for action in actions:
            after = self._course.move(state, action)
            costs.append(1 + self._answer(after, before).length)
        return np.array(costs)

    def optimal_actions(self, state: State) -> list[int]:
        costs = self.action_costs(state).tolist()
        moves_left = min(costs)
        if moves_left == 0:
            return []
        return [action for action, cost in enumerate(costs) if cost == moves_left]

    def best_action(self, state: State) -> int:
        state = self._course.checked_state(state)
        if self._course.is_finished(state):
            raise CourseError("the race is over, so there is no move to make")
        with self._lock:
            before = self._answer(state)
            oracle, state_in_order = self._orders.take(before.order, state)
            action = oracle.best_action(state_in_order)
            self._answer(self._course.move(state, action), before)  # for the next question, which is likely to come
        return action

    def direct_line(self, state: State) -> list[int]:
        return self._line(state, caution=None)

    def cautious_line(self, state: State, caution: Caution) -> list[int]:
        return self._line(state, caution)

    def moves_in_the_order_of(self, states: Sequence[State]) -> int:
        left = set(places_left(self._course, states[0]))
        order = list[Point]()
        for before, after in itertools.pairwise(states):
            for place in self._course.met_between(before.position, after.position):
                if place in left:
                    order.append(place)
                    left.remove(place)
        with self._lock:
            oracle, state_in_order = self._orders.take(tuple(order), states[0])
            return int(oracle.moves_left(state_in_order))

    def _line(self, state: State, caution: Caution | None) -> list[int]:
        state = self._course.checked_state(state)
        if self._course.is_finished(state):
            raise CourseError("the race is over, so there is no move to make")

        def in_order(order: Order) -> InOrder:
            oracle, state_in_order = self._orders.take(order, state)
            ground = oracle.ground()
            return InOrder(ground, ground.course.checked_state(state_in_order))

        with self._lock:
            proven = self._answer(state)
            others = self._orders_within(proven.length, state)
            with contextlib.suppress(GaveUpError, OutOfRoomError):
                if found := line_in_any_order(in_order, proven.order, others, self._course.cities[-1], caution):
                    return found.line.actions
        return plain_line(self._course, self, state)

    def _orders_within(self, moves: int, state: State) -> Iterable[Order | None]:
        places = places_left(self._course, state)
        if self._has_two_orders(places):
            return extreme_orders(places)
        return self._prover_for(places, state).orders_within(moves, state, places)

    def _has_two_orders(self, places: Order) -> bool:
        return len(places) <= _FEW_PLACES or self._course.dimension == 1

    @property
    def _quick(self) -> QuickOracle:
        """Made on first use: a policy that asks only for `best_action` never needs it."""
        if self._known_quick is None:
            self._known_quick = QuickOracle(self._course)
        return self._known_quick

    def _answer(self, state: State, before: Gap | None = None) -> Gap:
        """The proven length and order from a state. `before` is the answer one move earlier, if that is known."""
        key = (state.position, state.velocity, self._course.visited_mask(state))
        with self._lock:
            if key not in self._answers:
                if len(self._answers) >= self._most_answers:
                    self._answers.clear()
                self._answers[key] = self._proven(state, before)
            return self._answers[key]

    def _proven(self, state: State, before: Gap | None) -> Gap:
        def length_of(order: Order) -> int:
            oracle, state_in_order = self._orders.take(order, state)
            return int(oracle.moves_left(state_in_order))

        places = places_left(self._course, state)
        if self._has_two_orders(places):
            length, order = min((length_of(order), order) for order in extreme_orders(places))
            return Gap(length, length, order)
        if before:  # its order is the likeliest, and one move saves at most one
            order = tuple(place for place in before.order if place in places)
            gap = Gap(before.length - 1, length_of(order), order)
        else:
            gap = Gap(0, _NO_RUN_YET, places)
        if gap.lower_bound < gap.length:
            for _ in self._prover_for(places, state).close(gap, state, length_of):
                pass
        return gap

    def _prover_for(self, places: Order, state: State) -> Prover:
        """The prover in hand if it suits this car, and otherwise a new one.

        It is made for the places left only, so a race that was too large at its start may be in reach later.
        """
        fastest = speed_from_afar(self._course.coordinates(), state)
        if self._prover is None or fastest > self._fastest or not self._places_covered.issuperset(places):
            self._prover = None  # frees its tables first
            self._fastest = fastest
            boxes = coarse_boxes_for(len(places), self._prover_memory)
            if boxes is None:
                raise OutOfRoomError(
                    f"a proof over all orders of {len(places):,} cities needs more memory than memory_limit allows"
                )
            self._prover = Prover(places, self._course.cities[-1], boxes, self._prover_memory, fastest)
            self._places_covered = set(places)
        return self._prover

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy starts with empty tables: they are only a cache."""
        return TourOracle, (self._course, self._memory_limit)
