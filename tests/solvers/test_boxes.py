"""The two facts that the proof rests on, checked by listing the configurations in each box."""

import itertools
import math
import random
from fractions import Fraction

import numba
import numpy as np
import pytest

from solvers import CityCourse, Configuration, feasible_lengths
from solvers.multipoint.proof.bounds import edge_bound
from solvers.multipoint.proof.search import Search
from solvers.multipoint.proof.tables import MANY_VELOCITIES, NEVER, SIDE

TOP_SPEED = {1: 14, 2: 8, 3: 4, 4: 3}


@numba.njit
def bound_between(source, target, leg):
    return edge_bound(source, target, leg, 0, NEVER)


def refined_tables(cities):
    search = Search(CityCourse(cities), 10**9)
    list(search.sweep(0))
    return search.tables


def members(tables, box):
    """Each (velocity, overshoot) that a box holds, up to TOP_SPEED."""
    record, sides = tables.boxes[box], tables.sides[box]
    top = TOP_SPEED[len(sides) // 2]
    phase_from, phase_to = (Fraction(*record[end].tolist()) for end in ("phase_from", "phase_to"))
    speeds = [range(max(-top, -down), min(top, up) + 1) for up, down in sides["speed"].reshape(-1, 2).tolist()]
    found = []
    for velocity in itertools.product(*speeds):
        steps = max(1, math.gcd(*velocity))
        for step in range(steps):
            overshoot = tuple(speed // steps * step for speed in velocity)
            if record["extent"] == MANY_VELOCITIES:
                inside = (
                    phase_from < Fraction(step, steps) < phase_to or phase_from == Fraction(step, steps) == phase_to
                )
            else:
                inside = all(sides["nearest"][::2] <= overshoot) and all(overshoot <= sides["farthest"][::2])
            if inside:
                found.append((velocity, overshoot))
    return found


def shares(member, offset):
    """Whether the move also crosses the point at this offset from its city, after its own beginning."""
    velocity, overshoot = map(np.array, member)
    steps = max(1, math.gcd(*velocity))
    return any((overshoot - velocity // steps * step == offset).all() for step in range(steps))


def tree(tables, box):
    record = tables.boxes[box]
    yield box
    for child in range(record["children"]):
        yield from tree(tables, record["first_child"] + child)


def true_cost(leg, source, target):
    start = Configuration(source[1], source[0])
    end = Configuration(leg + target[1], target[0])
    lengths = feasible_lengths(start, end)
    if start == end and np.dot(leg, source[0]) > 0:
        return 0
    return next(length for length in itertools.count(1) if length in lengths)


def courses(dimension):
    generator = np.random.default_rng(dimension)
    yield generator.integers(0, 40, (5, dimension))
    yield np.cumsum(generator.integers(1, 12, (5, dimension)), axis=0)
    yield np.outer([-30, 0, 1, 3, 30], generator.integers(1, 3, dimension))
    yield np.outer([-30, 0, 3, 4, 30], generator.integers(1, 3, dimension))
    yield np.cumsum(generator.integers(1, 4, (5, dimension)) * [[1], [12], [1], [1], [12]], axis=0)


@pytest.mark.parametrize("dimension", [1, 2, 3, pytest.param(4, marks=pytest.mark.slow)])
def test_the_leaves_of_a_tree_hold_every_configuration(dimension):
    for cities in courses(dimension):
        tables = refined_tables(cities)
        for city in (1, 2, 3):
            leaves = [box for box in tree(tables, city) if tables.boxes[box]["children"] == 0]
            assert len(leaves) > 1
            held = [(tables.boxes[leaf], member) for leaf in leaves for member in members(tables, leaf)]
            assert {member for _, member in held} == set(members(tables, city))
            ways = {(member, bool(box["may_share_before"]), bool(box["may_share_after"])) for box, member in held}
            for member in members(tables, city):
                way_in, way_out = np.diff(tables.cities[city - 1 : city + 2], axis=0)
                before = shares(member, -way_in) and np.dot(member[0], way_in) > 0
                after = shares(member, way_out) and np.dot(member[0], way_out) > 0
                assert {
                    (member, before, after),
                    (member, True, after),
                    (member, before, True),
                    (member, True, True),
                } & ways


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_an_edge_bound_never_exceeds_the_cost_between_members_and_is_exact_for_single_ones(dimension):
    rng = random.Random(dimension)
    for cities in courses(dimension):
        tables = refined_tables(cities)
        sources, targets = (
            [(box, held) for box in tree(tables, city) if (held := members(tables, box))] for city in (1, 2)
        )
        leg = tables.cities[2] - tables.cities[1]
        for _ in range(300):
            (source, leaving), (target, arriving) = rng.choice(sources), rng.choice(targets)
            bound = bound_between(tables.sides[source], tables.sides[target], tables.legs[2])
            cheapest = min(true_cost(leg, rng.choice(leaving), rng.choice(arriving)) for _ in range(12))
            single = not tables.boxes[source]["extent"] and not tables.boxes[target]["extent"]
            assert bound == cheapest if single else bound <= cheapest


@pytest.mark.parametrize("dimension", [2, 3])
def test_an_edge_bound_holds_for_any_real_stretch_of_a_run(dimension):
    """Cities are put on the first and last moves of a random run, and each end is widened into a box."""
    rng = np.random.default_rng(dimension)
    for _ in range(3000):
        accelerations = rng.integers(-1, 2, (rng.integers(1, 5), dimension))
        first_unit, last_unit = rng.integers(-6, 7, (2, dimension))
        leaving = first_unit * rng.integers(1, 7) if rng.integers(2) else last_unit * 4 - accelerations.sum(axis=0)
        velocities = leaving + np.cumsum([0 * leaving, *accelerations], axis=0)
        sides, overshoots = np.zeros((2, 2 * dimension), SIDE), []
        for end, velocity in zip(sides, velocities[[0, -1]], strict=True):
            steps = max(1, math.gcd(*velocity))
            overshoots.append(velocity // steps * rng.integers(steps))
            end["speed"] = np.stack((velocity, -velocity), axis=1).ravel() + rng.integers(0, 2, 2 * dimension)
            end["nearest"], end["farthest"] = np.minimum(0, end["speed"] + 1), np.maximum(0, end["speed"] - 1)
        leg = overshoots[0] + velocities[1:].sum(axis=0) - overshoots[1]
        if leg.any():
            assert bound_between(*sides, np.stack((leg, -leg), axis=1).ravel()) <= len(accelerations)
