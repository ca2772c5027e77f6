"""The proof over all orders: rule out every order that the bounds can, and solve the rest exactly."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from solvers.arguments import Point
from solvers.course import State
from solvers.tours.errands import Order
from solvers.tours.proof.fixed_boxes import partition_for
from solvers.tours.proof.held_karp import ANY_ORDER, Precedence
from solvers.tours.proof.sieve import OrderSieve

_THRESHOLD_RISES_BY_ONE_IN = 40  # of the lower bound, and by 1 at least


@dataclass
class Gap:
    """What is known of the optimum: no run is shorter than `lower_bound`, and some run has this `length`."""

    lower_bound: int
    length: int
    order: Order
    """The places that the car has left. Whenever the prover finds a shorter run, this becomes that run's order."""


class Prover:
    """Proves the best order for any car that has some of these places left.

    Args:
        places: Distinct points, to be visited in any order.
        end: Where the car must come to rest.
        most_boxes: How many coarse boxes to use at most, from `coarse_boxes_for`.
        memory_limit: Bytes for the tables.
        fastest: The speed up to which the boxes should tell speeds apart, from `speed_from_afar`.
        in_turn: Two places, or none. Orders that visit the second before the first are left out, so the caller must
            know that one of the others is as good.
    """

    def __init__(
        self, places: Order, end: Point, most_boxes: int, memory_limit: float, fastest: int, in_turn: Order = ()
    ) -> None:
        self._places = places
        self._numbers = {place: number for number, place in enumerate(places)}
        boxes = partition_for(np.array([*places, end]), most_boxes, fastest)
        precedence = Precedence(*(self._numbers[place] for place in in_turn)) if in_turn else ANY_ORDER
        self._sieve = OrderSieve(np.array(places, np.int64), np.array(end, np.int64), boxes, memory_limit, precedence)

    @property
    def bytes(self) -> int:
        """The memory in use so far."""
        return self._sieve.bytes

    def close(self, gap: Gap, state: State, length_of: Callable[[Order], int]) -> Iterator[None]:
        """Raise the gap's lower bound and lower its length until they meet. Yields between slices.

        Each pass takes a threshold, and solves every order that the sieve cannot show to be longer. After that, either
        the best run is among those solved, or every run is longer than the threshold.

        Args:
            gap: Changed in place. Its order says which places the car has left.
            state: Where the car is.
            length_of: Solves one order. If its lengths are exact, `gap` is true throughout. If they are only those of
                some run, the lower bound still holds for every order that it has not been asked about.
        """
        sieve = self._sieve
        yield from sieve.prepare()
        first_bound = sieve.aim(state, [self._numbers[place] for place in gap.order])
        gap.lower_bound = max(gap.lower_bound, first_bound)

        solved = set[Order]()
        while gap.lower_bound < gap.length:
            # Each pass costs several times the last, so the early ones are nearly free.
            rise = max(1, gap.lower_bound // _THRESHOLD_RISES_BY_ONE_IN)
            threshold = min(gap.length - 1, gap.lower_bound + rise)
            for numbers in sieve.orders_within(threshold):
                if numbers is not None:
                    order = tuple(self._places[number] for number in numbers)
                    if order not in solved:
                        solved.add(order)
                        self._keep_if_shorter(gap, order, length_of(order))
                        if gap.lower_bound == gap.length:
                            return
                yield
            gap.lower_bound = min(gap.length, threshold + 1)

    def orders_within(self, moves: int, state: State, places: Order) -> Iterator[Order | None]:
        """Every order of the places that a car has left that might take no more moves, with None between slices."""
        yield from self._sieve.prepare()
        self._sieve.aim(state, [self._numbers[place] for place in places])
        for numbers in self._sieve.orders_within(moves):
            yield None if numbers is None else tuple(self._places[number] for number in numbers)

    def _keep_if_shorter(self, gap: Gap, order: Order, length: int) -> None:
        if length < gap.length:
            gap.length = length
            gap.order = order
            self._sieve.lower_threshold(length - 1)  # only a still shorter order matters now
