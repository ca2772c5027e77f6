"""Two fixed sets of boxes, coarse and fine, that each hold every way to visit a city.

Only that is needed for the proof. Where the cuts fall decides only the speed.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvers.multipoint.tables import SIDE, UNBOUNDED, Integers, Records

Speeds = tuple[int, int]
"""The lowest and the highest on one axis."""
Sides = list[tuple[int, int, int]]

_MOST_FINE_BOXES = 2000
_FAST = 0.75  # of the top speed


class Partition(NamedTuple):
    coarse: Records  # SIDE, (coarse boxes, 2d)
    fine: Records
    first_fine: Integers
    """The fine boxes of coarse box c are `first_fine[c]` up to `first_fine[c + 1]`."""


def partition_for(cities: Integers, most_coarse: int) -> Partition:
    """Across an extent of w, a car that stays among the cities reaches a speed of about the root of w."""
    extents = np.ptp(cities, axis=0).tolist()
    return _partition(tuple(round(math.sqrt(extent)) for extent in extents), most_coarse)


@functools.lru_cache(maxsize=64)
def _partition(tops: tuple[int, ...], most_coarse: int) -> Partition:
    counts = _ranges_per_axis(tops, most_coarse)
    coarse = list(itertools.product(*map(_coarse_ranges, tops, counts)))
    width = 1
    while sum(_count(box, tops, width) for box in coarse) > max(_MOST_FINE_BOXES, len(coarse)) and width < 4 * max(
        tops
    ):
        width += 1 + width // 8
    fine = [list(_fine_boxes(box, tops, width)) for box in coarse]
    return Partition(
        np.array(list(map(_sides, coarse)), SIDE),
        np.array(list(itertools.chain.from_iterable(fine)), SIDE),
        np.cumsum([0, *map(len, fine)], dtype=np.int64),
    )


def _ranges_per_axis(tops: Sequence[int], most_boxes: int) -> list[int]:
    """Odd numbers, so that one range lies about zero. The axis with the widest ranges is cut next."""
    counts = [1] * len(tops)
    while True:
        axis = max(range(len(tops)), key=lambda axis: (2 * tops[axis] + 3) / counts[axis])
        more = math.prod(counts) // counts[axis] * (counts[axis] + 2)
        if more > most_boxes or counts[axis] >= 2 * tops[axis] + 3:
            return counts
        counts[axis] += 2


def _coarse_ranges(top: int, count: int) -> list[Speeds]:
    """Even ranges, and one without limit at each end. The fewer they are, the lower the speed where that begins."""
    if count == 1:
        return [(-UNBOUNDED, UNBOUNDED)]
    width = max(1.0, (2 * top + 1) / (count - 2 + 4 / count))
    highest = [math.floor(width * (ring + 0.5)) for ring in range(count // 2)]
    forward = [(below + 1, above) for below, above in itertools.pairwise([*highest, UNBOUNDED])]
    return [*((-high, -low) for low, high in reversed(forward)), (-highest[0], highest[0]), *forward]


def _fine_ranges(box: Sequence[Speeds], tops: Sequence[int], width: int) -> list[list[Speeds]]:
    """Fast boxes seldom matter, so they are cut less finely."""
    is_fast = any(max(low, -high) > _FAST * top + 1 for (low, high), top in zip(box, tops, strict=True))
    return [_cut(speeds, top, 2 * width if is_fast else width) for speeds, top in zip(box, tops, strict=True)]


def _cut(speeds: Speeds, top: int, width: int) -> list[Speeds]:
    low, high = speeds
    if low == -UNBOUNDED and high < UNBOUNDED:
        return [(-above, -below) for below, above in _cut((-high, -low), top, width)]
    if high < UNBOUNDED:
        parts = math.ceil((high - low + 1) / width)
        cuts = [low + (high - low + 1) * part // parts for part in range(parts + 1)]
    elif low > 0:
        cuts = [low, *range(low + 2 * width, max(low, top) * 3 // 2, 2 * width), UNBOUNDED + 1]
    else:
        return [speeds] if width > top else [(-UNBOUNDED, -1 - top // 3), (-(top // 3), top // 3), (top // 3 + 1, high)]
    return [(first, after - 1) for first, after in itertools.pairwise(cuts)]


def _count(box: Sequence[Speeds], tops: Sequence[int], width: int) -> int:
    ranges = _fine_ranges(box, tops, width)
    count = math.prod(map(len, ranges))
    return count if width > 1 or count > _MOST_FINE_BOXES else sum(1 for _ in _fine_boxes(box, tops, width))


def _fine_boxes(box: Sequence[Speeds], tops: Sequence[int], width: int) -> Iterator[Sides]:
    """A single velocity is cut into its configurations, between which edge bounds are exact."""
    for part in itertools.product(*_fine_ranges(box, tops, width)):
        if width > 1 or any(low < high for low, high in part):
            yield _sides(part)
            continue
        speeds = [sign * speed for speed, _ in part for sign in (1, -1)]
        steps = max(1, math.gcd(*speeds))
        for past in range(steps):
            yield [(speed, speed // steps * past, speed // steps * past) for speed in speeds]


def _sides(box: Sequence[Speeds]) -> Sides:
    """With every phase: a move may end anywhere from on the city to just short of its own length past it."""
    tops = (top for low, high in box for top in (high, -low))
    return [(top, min(0, top + 1), max(0, top - 1)) for top in tops]
