"""How far and how widely to search, and at what prices: for a direct line, and for a cautious driver's."""

import contextlib
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.array_types import Floats, Integers
from solvers.budget import Allowance
from solvers.configuration import accelerations
from solvers.course import Caution
from solvers.direct.beam import Ground, Line, Moves, Question, cheapest_line
from solvers.trajectory import Trajectory

# A longer race is planned in parts. The end of a part is planned again with the next, since it saw too little ahead.
MOST_MOVES_PLANNED = 500
_SHARE_KEPT = 0.8
LONGEST_RUN = 1_000_000  # no longer run can be shown
FOR_THE_BEAM = 0.1  # of the memory, in open space
_NARROW_BEAM = 12
_WIDEST_CAUTIOUS_BEAM = 32
_NARROWEST_CAUTIOUS_BEAM = 4
_CARS_FOR_A_CAUTIOUS_RACE = 12_000

# Prices, in squares of paper.
_PRICE_OF_A_CRASH = 1e6
_PRICE_OF_STEERING = 1e-6  # for each axis, so that of two equal lines the steadier wins
_PRICE_OF_STANDING = 0.05
_PRICE_OF_HASTE = 0.15  # for each square that is driven at the mean speed; at twice that speed, twice as much


class GaveUpError(Exception):
    """A search has had all the time or the work that it is given."""


def giving_up_after(calls: int, check_in: Callable[[], object] | None = None) -> Callable[[], None]:
    """A function to call between slices of work, which raises `GaveUpError` after so many. It calls `check_in` too."""
    calls_left = calls

    def count() -> None:
        nonlocal calls_left
        calls_left -= 1
        if calls_left < 0:
            raise GaveUpError
        if check_in is not None:
            check_in()

    return count


def keeping_to(allowance: Allowance) -> Callable[[], None]:
    """A function to call between slices of work, which raises `GaveUpError` once the time is spent."""

    def check_in() -> None:
        allowance.check_in()
        if allowance.is_spent:
            raise GaveUpError

    return check_in


def moves_then_paper(run: Trajectory) -> tuple[int, float]:
    """What ranks whole runs in open space."""
    paper = 0.0
    last = np.array([run[0].position])
    for positions in run.position_blocks():
        paper += np.linalg.norm(np.diff(positions, axis=0, prepend=last), axis=1).sum()
        last = positions[-1:]
    # Rounded, so that of two lines that are equally long, the steadier one is not lost to an error in the last digit.
    return run.length, round(paper, 6)


def planned_line(
    ground: Ground, starts: Integers, moves_left: float, caution: Caution | None, below: float = math.inf
) -> Line | None:
    """The line from the best of these cars, or its first moves. None if none is found that costs less than `below`."""
    if caution is None:
        return _direct_line(ground, starts, moves_left, below)
    return _cautious_line(ground, starts, moves_left, caution, below)


def _direct_line(ground: Ground, starts: Integers, moves_left: float, below: float) -> Line | None:
    """A narrow search comes first. It leaves the wide one only the cars that might beat it."""
    # With slip, `moves_left` is a mean, which a line on which nothing slips can exceed.
    most_moves = min(ground.most_moves, math.ceil(moves_left if moves_left % 1 == 0 else 2 * moves_left))
    question = Question(ground, _DirectPrices(ground.dimension), starts, moves_left, most_moves)
    most_cars = int(ground.most_cars * min(1, most_moves / moves_left))
    few_cars = min(most_cars, _NARROW_BEAM * most_moves)

    line, is_exact = cheapest_line(question, few_cars, below)
    if not is_exact and most_cars > 2 * few_cars:
        with contextlib.suppress(GaveUpError):
            line = cheapest_line(question, most_cars, line.cost if line else below).line or line
    if line is None or line.ends_the_race:
        return line
    return line._replace(actions=line.actions[: math.ceil(_SHARE_KEPT * most_moves)])


def _cautious_line(ground: Ground, starts: Integers, moves_left: float, caution: Caution, below: float) -> Line | None:
    """Only the first half of what the driver can see is given, so that they never drive up to the unknown."""
    moves_to_take = moves_left + caution.spare_moves
    spare_in_sight = caution.spare_moves * min(1, caution.sight / moves_to_take)
    mean_speed = max(1, float(ground.paper_left(starts).min()) / moves_to_take)
    prices = _CautiousPrices(_DirectPrices(ground.dimension), moves_to_take, mean_speed)
    question = Question(ground, prices, starts, moves_left, caution.sight, spare_in_sight)
    affordable = min(_CARS_FOR_A_CAUTIOUS_RACE, ground.most_cars) // math.ceil(2 * moves_to_take)  # each is seen twice
    width = max(_NARROWEST_CAUTIOUS_BEAM, min(_WIDEST_CAUTIOUS_BEAM, affordable))

    line, _ = cheapest_line(question, width * caution.sight, below)
    if line is None or line.ends_the_race:
        return line
    return line._replace(actions=line.actions[: math.ceil(caution.sight / 2)])


class _DirectPrices(NamedTuple):
    """The fewest crashes, then the least paper, then the least steering."""

    dimension: int

    def of_moves(self, moves: Moves) -> Floats:
        steering = _axes_steered(self.dimension)[moves.actions % 3**self.dimension]
        prices: Floats = _PRICE_OF_A_CRASH * moves.crashes + moves.lengths + _PRICE_OF_STEERING * steering
        return prices

    def of_the_rest(self, paper_left: Floats, moves_made: int) -> Floats:
        return paper_left


class _CautiousPrices(NamedTuple):
    """As for a direct line, and speed has a price too, so spare moves go into driving more slowly."""

    direct: _DirectPrices
    moves_to_take: float
    mean_speed: float

    def of_moves(self, moves: Moves) -> Floats:
        haste = self._haste(moves.lengths, speeds=moves.lengths)
        prices: Floats = self.direct.of_moves(moves) + haste + _PRICE_OF_STANDING * (moves.lengths == 0)
        return prices

    def of_the_rest(self, paper_left: Floats, moves_made: int) -> Floats:
        speeds_needed = paper_left / max(1, self.moves_to_take - moves_made)
        return paper_left + self._haste(paper_left, np.maximum(1, speeds_needed))

    def _haste(self, lengths: Floats, speeds: Floats) -> Floats:
        return _PRICE_OF_HASTE * lengths * speeds / self.mean_speed


@functools.cache
def _axes_steered(dimension: int) -> Integers:
    counts: Integers = np.abs(accelerations(dimension)).sum(axis=1)
    return counts
