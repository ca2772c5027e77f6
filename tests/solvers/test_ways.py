"""The ways to visit a city, and the masks between their parts, against moves made one at a time."""

import functools
import itertools

import pytest

from solvers.multipoint.ways import AT_REST, MASK_BITS, exact_part, list_ways, move_masks
from tests.brute_force import place_on_move

CAP = 3
LONGEST_LEG = 12


@functools.cache
def reached(speed, moves):
    """Each distance and speed that one axis can have after so many moves."""
    if moves == 0:
        return {(0, speed)}
    before = reached(speed, moves - 1)
    return {(place + last + change, last + change) for place, last in before for change in (-1, 0, 1)}


def holds(part, speed, overshoot):
    return (
        part.lowest_speed <= speed <= part.highest_speed
        and part.lowest_overshoot <= overshoot <= part.highest_overshoot
    )


def members(part, fastest):
    for speed in range(-fastest, fastest + 1):
        for overshoot in range(min(0, speed + 1), max(1, speed)):
            if holds(part, speed, overshoot):
                yield speed, overshoot


def test_each_move_over_a_city_is_in_one_way_and_each_exact_way_is_such_a_move():
    ways = list_ways(CAP)
    pairs = [(ways.parts[x], ways.parts[y]) for x, y in ways.part_numbers]
    assert pairs[AT_REST] == (exact_part(0), exact_part(0))
    used = set()
    for vx, vy, x, y in itertools.product(range(-6, 7), repeat=4):
        tail = (x - vx, y - vy)
        if place_on_move((0, 0), tail, (x, y)) is not None and (tail != (0, 0) or (vx, vy) == (0, 0)):
            (way,) = (way for way, pair in enumerate(pairs) if holds(pair[0], vx, x) and holds(pair[1], vy, y))
            assert ways.is_exact[way] == (max(abs(vx), abs(vy)) <= CAP)
            used.add(way)
    assert used == set(range(len(pairs)))


@pytest.mark.slow
def test_masks_are_exact_between_exact_parts_and_miss_nothing_between_others():
    parts = list_ways(CAP).parts
    masks = move_masks(parts, parts, LONGEST_LEG)
    members_of = [list(members(part, CAP + 3)) for part in parts]
    for source, target in itertools.product(range(len(parts)), repeat=2):
        pairs = list(itertools.product(members_of[source], members_of[target]))
        for leg in range(-LONGEST_LEG, LONGEST_LEG + 1):
            expected = 0
            for (leaving, head_start), (arriving, overshoot) in pairs:
                is_in_order = leg * leaving >= 0
                for moves in range(0 if is_in_order or len(pairs) == 1 else 1, MASK_BITS):
                    expected |= ((leg + overshoot - head_start, arriving) in reached(leaving, moves)) << moves
            mask = int(masks[source, LONGEST_LEG + leg, target])
            assert mask == expected if len(pairs) == 1 else mask & expected == expected
