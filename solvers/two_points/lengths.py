"""Which numbers of moves can join two configurations, in exact integer arithmetic.

On one axis, speed s can become s' over a displacement D in exactly t moves if and only if
|4D - 2(s' - s) - 2t(s' + s)| <= t^2 - (s' - s)^2. Each sign of the absolute value is a quadratic
in t that rules out one open interval.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solvers.arguments import brief, whole_number
from solvers.configuration import Configuration
from solvers.errors import ArgumentError


@dataclass(frozen=True, slots=True)
class FeasibleLengths:
    """An infinite set of numbers of moves. Test one with `in`.

    Attributes:
        intervals: Sorted, disjoint `(first, last)` pairs, ends included. The final one has no end: its `last` is None.
    """

    intervals: tuple[tuple[int, int | None], ...]

    @property
    def shortest(self) -> int:
        """The least number of moves in the set."""
        return self.intervals[0][0]

    def __contains__(self, length: Any) -> bool:
        try:
            moves = whole_number(length, "a length")
        except ArgumentError:
            return False
        index = bisect_right(self.intervals, moves, key=lambda interval: interval[0]) - 1
        last = self.intervals[index][1]
        return index >= 0 and (last is None or moves <= last)

    def __str__(self) -> str:
        parts = []
        for first, last in self.intervals:
            if last is None:
                parts.append(f"{first} or more")
            elif first == last:
                parts.append(f"{first}")
            else:
                parts.append(f"{first} to {last}")
        return ", ".join(parts)


def ceil_sqrt(value: int) -> int:
    """The square root, rounded up. It is 0 for a negative value."""
    return math.isqrt(value - 1) + 1 if value > 0 else 0


def axes(start: Configuration, end: Configuration) -> list[tuple[int, int, int]]:
    """The displacement, the starting speed and the final speed on each axis."""
    for configuration in (start, end):
        if not isinstance(configuration, Configuration):
            raise ArgumentError(f"expected a Configuration(position, velocity), not {brief(configuration)}")
    if start.dimension != end.dimension:
        raise ArgumentError(f"the configurations have {start.dimension} and {end.dimension} dimensions")
    displacement = (there - here for here, there in zip(start.position, end.position, strict=True))
    return list(zip(displacement, start.velocity, end.velocity, strict=True))


def _gaps(displacement: int, leaving: int, arriving: int) -> Iterator[tuple[int, int]]:
    """The closed intervals of lengths that one axis rules out."""
    change = arriving - leaving
    total = arriving + leaving
    for sign in (1, -1):
        discriminant = total**2 + change**2 + sign * (4 * displacement - 2 * change)
        if discriminant > 0:
            centre = -sign * total
            radius = ceil_sqrt(discriminant) - 1
            yield centre - radius, centre + radius


def feasible_lengths(start: Configuration, end: Configuration) -> FeasibleLengths:
    """Find every number of moves in which one configuration can become another, in O(d log d).

    Args:
        start: The first configuration.
        end: The last one, of the same dimension.

    Returns:
        The set of those numbers, as a `FeasibleLengths`. It may have gaps, but holds every number from some point on.
    """
    gaps: list[tuple[int, int]] = []
    for displacement, leaving, arriving in axes(start, end):
        gaps.extend(_gaps(displacement, leaving, arriving))

    intervals: list[tuple[int, int | None]] = []
    first = 0
    for gap_first, gap_last in sorted(gaps):
        if gap_first > first:
            intervals.append((first, gap_first - 1))
        first = max(first, gap_last + 1)
    return FeasibleLengths((*intervals, (first, None)))


def branching_cost(start: Configuration, end: Configuration) -> int:
    """Find the fewest moves in which one configuration can become another, in O(d log d).

    Args:
        start: The first configuration.
        end: The last one, of the same dimension.

    Returns:
        The number of moves, exact for integers of any size.
    """
    return feasible_lengths(start, end).shortest
