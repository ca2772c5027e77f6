"""A search for the cheapest line, a move at a time. It is exact unless more cars are in play than its beam holds.

Here a *car* is a state as a row of integers: the position, the velocity, then the number of targets visited.
"""

import math
import sys
from typing import NamedTuple, Protocol

import numpy as np

from solvers.array_types import Flags, Floats, Integers

_ROUNDING = 1e-9


class Moves(NamedTuple):
    """Some moves from some cars, with an item for each move."""

    origins: Integers
    """The index of the car that makes it."""
    actions: Integers
    """A ground may add a multiple of the number of actions, to tell apart the outcomes of one."""
    cars: Integers
    """The car that it leads to."""
    moves_left: Floats
    """From that car, at best. It is 0 once the race is over."""
    losses: Floats
    """The moves that it loses against a best move."""
    lengths: Floats
    """On paper."""
    crashes: Flags


class Ground(Protocol):
    """What the search needs to know about a course."""

    dimension: int
    most_cars: int
    """How many cars it can move on in a second or two."""
    widest_beam: int
    """How many cars it has the memory to move on at once."""
    most_moves: int
    """How far ahead it is worth planning at once."""

    def moves_from(self, cars: Integers, moves_left: Floats, spare_moves: Floats) -> Moves:
        """Every move that loses no more than its car has to spare."""

    def paper_left(self, cars: Integers) -> Floats:
        """About how far each car has still to go, on paper."""


class Prices(Protocol):
    """What the search is to make small."""

    def of_moves(self, moves: Moves) -> Floats:
        """What each move costs."""

    def of_the_rest(self, paper_left: Floats, moves_made: int) -> Floats:
        """About what the rest of the race will cost each car."""


class Question(NamedTuple):
    ground: Ground
    prices: Prices
    starts: Integers
    """The cars that the line may begin with."""
    moves_left: float
    """From each of them, at best."""
    most_moves: int
    """How far ahead to search, if the race lasts so long."""
    spare_moves: float = 0


class Line(NamedTuple):
    start: int
    """The index of the car that it begins with."""
    actions: list[int]
    cost: float
    """With the estimate for the rest of the race, if it does not reach the end."""
    ends_the_race: bool


class Found(NamedTuple):
    line: Line | None
    """None if no line was cheap enough."""
    is_exact: bool
    """Whether the beam had room for every car."""


class _Step(NamedTuple):
    """How each car in the beam got there."""

    origins: Integers
    actions: Integers


def cheapest_line(question: Question, most_cars: int, below: float = math.inf) -> Found:
    """Search by moving on about `most_cars` cars in all, for a line that costs less than `below`."""
    ground = question.ground
    cars = question.starts
    moves_left = np.full(len(cars), float(question.moves_left))
    spare_moves = np.full(len(cars), float(question.spare_moves))
    costs = np.zeros(len(cars))
    steps: list[_Step] = []
    best = None
    is_exact = True

    for made in range(1, question.most_moves + 1):
        moves = ground.moves_from(cars, moves_left, spare_moves)
        costs = costs[moves.origins] + question.prices.of_moves(moves)
        is_over = moves.moves_left == 0
        rest = question.prices.of_the_rest(ground.paper_left(moves.cars), made)
        estimates = costs + np.where(is_over, 0, rest)

        ranked = _ranked_without_repeats(moves.cars, estimates)
        ranked = ranked[estimates[ranked] < below - _ROUNDING]
        ends = ranked if made == question.most_moves else ranked[is_over[ranked]]
        if len(ends):
            last = ends[0]
            below = float(estimates[last])
            start, actions = _traced(steps, int(moves.origins[last]))
            best = Line(start, [*actions, int(moves.actions[last])], below, bool(is_over[last]))
        going_on = ranked[estimates[ranked] < below - _ROUNDING]
        if not len(going_on):
            break

        # What an earlier move did not use is shared among the later ones.
        share = most_cars // (question.most_moves - made)
        width = max(1, min(share, ground.widest_beam))
        is_exact &= len(going_on) <= width
        kept = going_on[:width]
        most_cars -= len(kept)
        steps.append(_Step(moves.origins[kept], moves.actions[kept]))
        cars = moves.cars[kept]
        moves_left = moves.moves_left[kept]
        spare_moves = spare_moves[moves.origins[kept]] - moves.losses[kept]
        costs = costs[kept]
    return Found(best, is_exact)


def widest_beam_in(memory: float, dimension: int) -> int:
    """How many cars fit in so many bytes, with all the cars that their moves lead to."""
    integers_per_move = 4 * (2 * dimension + 1) + 16  # copies of the car that it leads to, and single numbers
    bytes_per_car: int = 8 * integers_per_move * 3**dimension
    return int(min(memory, sys.maxsize) // bytes_per_car)


def starts_a_group(sorted_cars: Integers) -> Flags:
    """For each of these sorted cars, whether it differs from the one before."""
    is_first = np.ones(len(sorted_cars), np.bool_)
    is_first[1:] = (sorted_cars[1:] != sorted_cars[:-1]).any(axis=1)
    return is_first


def _ranked_without_repeats(cars: Integers, estimates: Floats) -> Integers:
    """The index of the cheapest way to each distinct car, from the cheapest of all to the dearest."""
    by_car = np.lexsort((estimates, *cars.T))
    distinct = by_car[starts_a_group(cars[by_car])]
    return distinct[np.argsort(estimates[distinct], kind="stable")]


def _traced(steps: list[_Step], car: int) -> tuple[int, list[int]]:
    """The start and the actions that led to one of the cars in the beam."""
    actions = []
    for step in reversed(steps):
        actions.append(int(step.actions[car]))
        car = int(step.origins[car])
    return car, actions[::-1]
