import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import (
    ArgumentError,
    Configuration,
    LimitError,
    branching_cost,
    branching_costs,
    branching_trajectory,
    decode_action,
    feasible_lengths,
)


def configuration_pairs(position, speed, dimensions=(1, 5)):
    def of_dimension(dimension):
        vectors = (st.tuples(*[st.integers(-limit, limit)] * dimension) for limit in (position, speed))
        configurations = st.builds(Configuration, *vectors)
        return st.tuples(configurations, configurations)

    return st.integers(*dimensions).flatmap(of_dimension)


def check_runs(path, start, end, length):
    assert (path.length, path[0], path[length]) == (length, start, end)
    for runs in path.runs:
        assert len(runs) <= 5
        assert sum(run.moves for run in runs) == length
        assert all(run.moves > 0 and run.acceleration in (-1, 0, 1) for run in runs)


def test_the_papers_first_figure():
    assert branching_cost(Configuration((1, 2), (1, 2)), Configuration((12, 3), (2, 1))) == 5


def test_the_papers_example_where_the_axes_disagree():
    assert feasible_lengths(Configuration([1], [0]), Configuration([7], [0])).intervals == ((5, None),)
    assert feasible_lengths(Configuration([3], [3]), Configuration([6], [3])).intervals == ((1, 1), (11, None))
    assert branching_cost(Configuration((1, 3), (0, 3)), Configuration((7, 6), (0, 3))) == 11


def test_the_papers_example_with_two_intervals():
    lengths = feasible_lengths(Configuration([0], [6]), Configuration([24], [5]))
    assert lengths.intervals == ((4, 6), (16, None))
    assert str(lengths) == "4 to 6, 16 or more"
    assert [value in lengths for value in (-1, 3, 4, 4.0, 4.5, 7, 16, "4")] == [0, 0, 1, 1, 0, 0, 1, 0]


def test_equal_configurations_of_negative_speed_cost_nothing():
    assert branching_cost(Configuration([0], [-1]), Configuration([0], [-1])) == 0


@pytest.mark.parametrize("speed", range(-4, 5))
def test_one_axis_against_exhaustive_search(speed):
    start, reachable = Configuration([0], [speed]), {(0, speed)}
    ends = [Configuration([position], [final]) for position in range(-25, 26) for final in range(-4, 5)]
    for length in range(20):
        for end in ends:
            feasible = (*end.position, *end.velocity) in reachable
            assert (length in feasible_lengths(start, end)) == feasible
            if feasible:
                check_runs(branching_trajectory(start, end, length), start, end, length)
        reachable = {(x + v + change, v + change) for x, v in reachable for change in (-1, 0, 1)}


@given(configuration_pairs(40, 7))
def test_lengths_in_many_dimensions_are_those_that_every_axis_allows(pair):
    start, end = pair
    axes = [
        feasible_lengths(*(Configuration([c.position[axis]], [c.velocity[axis]]) for c in pair))
        for axis in range(start.dimension)
    ]
    lengths = feasible_lengths(start, end)
    assert all((length in lengths) == all(length in axis for axis in axes) for length in range(60))


@given(configuration_pairs(60, 8), st.integers(0, 30))
def test_every_view_of_a_trajectory_tells_the_same_story(pair, extra):
    length = feasible_lengths(*pair).intervals[-1][0] + extra
    path = branching_trajectory(*pair, length)
    positions, velocities, actions = path.positions(), path.velocities(), path.actions()
    assert list(path) == [Configuration(*state) for state in zip(positions, velocities, strict=True)]
    assert np.array_equal(np.diff(positions, axis=0), velocities[1:])
    assert actions == [path.action(step) for step in range(length)]
    assert [decode_action(a, pair[0].dimension) for a in actions] == list(map(tuple, np.diff(velocities, axis=0)))
    assert path[-1] == pair[1]


@given(configuration_pairs(10**40, 10**19), st.integers(0, 10**25))
def test_huge_numbers_are_exact(pair, extra):
    lengths = feasible_lengths(*pair)
    for first, last in lengths.intervals:
        for length in (first, first + extra if last is None else last):
            check_runs(branching_trajectory(*pair, length), *pair, length)


def test_positions_1e30_apart():
    start, end = Configuration([0], [0]), Configuration([10**30], [0])
    path = branching_trajectory(start, end)
    assert path.length == 2 * 10**15
    assert path[10**15] == Configuration([10**15 * (10**15 + 1) // 2], [10**15])
    assert (path.action(10**15 - 1), path.action(10**15)) == (2, 0)
    assert branching_cost(start, Configuration([10**30 + 1], [0])) == path.length + 1
    with pytest.raises(LimitError, match="too long to list"):
        path.positions()


def test_positions_beyond_64_bits_do_not_wrap():
    path = branching_trajectory(Configuration([2**63 - 2], [0]), Configuration([2**63 + 2], [0]))
    assert path.positions()[:, 0].tolist() == [2**63 + offset for offset in (-2, -1, 1, 2, 2)]


def test_bad_arguments_are_named():
    start, end = Configuration([0], [6]), Configuration([24], [5])
    with pytest.raises(ArgumentError, match="4 to 6, 16 or more"):
        branching_trajectory(start, end, 7)
    with pytest.raises(ArgumentError, match="1 and 2 dimensions"):
        branching_cost(start, Configuration((0, 0), (0, 0)))
    with pytest.raises(ArgumentError, match=r"whole number, not 0\.5"):
        Configuration([0.5], [0])
    with pytest.raises(ArgumentError, match="expected a Configuration"):
        branching_cost(((0,), (0,)), end)
    with pytest.raises(IndexError):
        branching_trajectory(start, end)[5]


@pytest.mark.parametrize("dimension", [1, 2, 3, 7])
@pytest.mark.parametrize(("position", "speed"), [(3, 2), (60, 12), (10**17, 10**8), (10**12, 10**8)])
def test_the_batch_form_equals_the_scalar_one(dimension, position, speed):
    generator = np.random.default_rng(dimension)
    arrays = [generator.integers(-limit, limit + 1, (400, dimension)) for limit in (position, speed) * 2]
    expected = [branching_cost(Configuration(*r[:2]), Configuration(*r[2:])) for r in zip(*arrays, strict=True)]
    assert branching_costs(*arrays).tolist() == expected


def test_the_batch_form_is_exact_where_a_float_root_is_not():
    roots = [random.Random(seed).randrange(2 * 10**8, 3 * 10**8) for seed in range(50)]
    distances = [[root * root + offset] for root, offset in itertools.product(roots, (-1, 0, 1))]
    expected = [2 * root + (offset > 0) for root, offset in itertools.product(roots, (-1, 0, 1))]
    assert branching_costs([0], [0], distances, [0]).tolist() == expected


def test_the_batch_form_broadcasts_and_takes_any_integer_type():
    points = np.array([[0, 0], [4, 1], [9, 9]], np.uint8)
    costs = branching_costs(points[:, None], (0, 0), points[None].astype(float), (0, 0))
    assert costs.tolist() == [[0, 4, 6], [4, 0, 6], [6, 6, 0]]
    assert branching_costs(np.empty((0, 2), int), (0, 0), (1, 1), (0, 0)).shape == (0,)


@pytest.mark.parametrize(
    ("end", "error"),
    [
        ([10**18, 0], LimitError),
        ([10**30, 0], LimitError),
        (np.array([2**64 - 1, 0], np.uint64), LimitError),
        ([np.inf, 0], LimitError),
        ([0.5, 0], ArgumentError),
        ([np.nan, 0], ArgumentError),
        ([1], ArgumentError),
        ([[1, 2], [3]], ArgumentError),
    ],
)
def test_the_batch_form_refuses_what_it_cannot_do_exactly(end, error):
    with pytest.raises(error):
        branching_costs([0, 0], [0, 0], end, [0, 0])
