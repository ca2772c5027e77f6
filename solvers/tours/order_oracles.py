"""The oracles of single orders that a tour's oracle has needed, kept within one memory limit."""

from typing import NamedTuple

from solvers.arguments import Point
from solvers.cities import CityCourse
from solvers.course import State
from solvers.multipoint.oracle import CityOracle
from solvers.tours.errands import Order

_MOST_ORDERS_KEPT = 400
_SHARE_FOR_THE_ONE_IN_USE = 0.75


class _InOrder(NamedTuple):
    """The oracle of a course that ends with some order, and how many of its cities come before that."""

    oracle: CityOracle
    passed: int


class OrderOracles:
    """An oracle grows only while it is in use. So that one has its own limit, and the others share the rest."""

    def __init__(self, end: Point, memory_limit: float) -> None:
        self._end = end
        self._memory_for_one = _SHARE_FOR_THE_ONE_IN_USE * memory_limit
        self._memory_for_the_others = (1 - _SHARE_FOR_THE_ONE_IN_USE) * memory_limit
        self._in_order: dict[Order, _InOrder] = {}
        self._in_use: CityOracle | None = None
        self._bytes_of_the_others = 0

    def take(self, order: Order, state: State) -> tuple[CityOracle, State]:
        """An oracle for these places in this order, and the car as a state of that oracle's course.

        The oracle may be used only until the next is taken.
        """
        if self._in_use is not None:
            self._bytes_of_the_others += self._in_use.bytes
            self._in_use = None
        is_kept = order in self._in_order
        if is_kept:
            self._bytes_of_the_others -= self._in_order[order].oracle.bytes
        are_too_many = not is_kept and len(self._in_order) >= _MOST_ORDERS_KEPT
        if are_too_many or self._bytes_of_the_others > self._memory_for_the_others:
            self._in_order.clear()
            self._bytes_of_the_others = 0

        if order not in self._in_order:
            self._add(order)
        self._in_use, passed = self._in_order[order]
        return self._in_use, State(state.position, state.velocity, passed)

    def _add(self, order: Order) -> None:
        """A new oracle serves each ending of its order too."""
        oracle = CityOracle(CityCourse([*order, self._end]), self._memory_for_one)
        for passed in range(len(order) + 1):
            self._in_order.setdefault(order[passed:], _InOrder(oracle, passed))
