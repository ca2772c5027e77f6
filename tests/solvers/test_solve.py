import json
import pickle
import random

import numpy as np
import pytest

from solvers import (
    ArgumentError,
    CityCourse,
    Configuration,
    CourseError,
    LimitError,
    State,
    branching_cost,
    solve,
    solve_many,
)
from tests.brute_force import check_solution, shortest
from tests.exhaustive import only_the_first_is_quick
from tests.outside_data import outside_file
from tests.solvers.courses import KINDS, random_state, small_courses


def proven_length(cities, start=None):
    solution = solve(cities, start=start)
    check_solution(cities, solution, start)
    assert solution.optimal
    assert solution.lower_bound == solution.length
    return solution.length


@pytest.mark.parametrize(
    ("cities", "length"),
    [
        ([(3, 3)], 0),
        ([(3, 3), (3, 3)], 0),
        ([(0, 0), (5, 0), (4, 0), (9, 0)], 12),
        ([(8, 3), (8, 7), (3, 8), (0, 6)], 8),
        ([(4, 2), (9, 4), (9, 9), (0, 9), (0, 0), (4, 2), (9, 4), (9, 9), (0, 9)], 28),
        ([(7 * i, -i) for i in range(21)], 35),
        ([(7 * i, -i) for i in range(61)], 81),
        ([(7 * i, -i) for i in range(101)], 114),
        ([(-(10**6), 10**6), (10**6, -(10**6))], 2829),
    ],
)
def test_known_lengths(cities, length):
    assert proven_length(cities) == length


@pytest.mark.parametrize(("dimension", "count"), [pytest.param(1, 20, marks=pytest.mark.slow), (2, 20), (3, 10)])
@pytest.mark.parametrize("kind", KINDS)
def test_against_breadth_first_search(kind, dimension, count):
    for cities in small_courses(kind, dimension, count):
        assert proven_length(cities) == shortest(cities), cities


@pytest.mark.parametrize(("dimension", "count"), [(1, 15), (2, 10), (3, 4)])
@pytest.mark.parametrize("kind", only_the_first_is_quick(*KINDS))
def test_from_any_state_against_breadth_first_search(kind, dimension, count):
    rng = random.Random(dimension)
    for cities in small_courses(kind, dimension, count):
        state = random_state(rng, CityCourse(cities), 3, 5 - dimension)
        assert proven_length(cities, state) == shortest(cities, state), (cities, state)


def test_every_reference_length():
    courses = [json.loads(line) for line in outside_file("reference_lengths.jsonl").read_text().splitlines()]
    assert len(courses) == 55
    assert [proven_length(course["cities"]) for course in courses] == [course["length"] for course in courses]


def test_every_published_vector_tsp_tour():
    tours = np.loadtxt(outside_file("vectortsp_closed_tours.txt"), dtype=int)
    assert len(tours) == 100
    closed = [CityCourse(tour[1:].reshape(-1, 2)).closed().cities for tour in tours]
    assert [proven_length(cities) for cities in closed] == tours[:, 0].tolist()


@pytest.mark.parametrize(("dimension", "size"), [(1, 10**6), (2, 30), (2, 20_000), (3, 300), (5, 30), (8, 12)])
def test_the_optimum_ignores_direction_of_travel_mirrors_and_the_order_of_axes(dimension, size):
    generator = np.random.default_rng(size)
    for _ in range(4):
        cities = generator.integers(0, size, (5, dimension))
        turned = cities[::-1, generator.permutation(dimension)] * generator.choice((-1, 1), dimension)
        assert proven_length(cities) == proven_length(turned)


def test_adding_cities_that_an_optimal_run_passes_anyway_changes_nothing():
    """Those cities lie inside long moves, which only the right phase of the right velocity can visit."""
    generator = np.random.default_rng(0)
    for dimension in (2, 2, 2, 3, 3, 4):
        ends = generator.integers(0, 300, (2, dimension))
        solution = solve(ends)
        positions = solution.trajectory.positions()
        moves = np.diff(positions, axis=0)
        steps = np.gcd.reduce(moves, axis=1)
        inside = [positions[t] + moves[t] // g * generator.integers(1, g) for t, g in enumerate(steps) if g > 1]
        assert proven_length([ends[0], *inside, ends[1]]) == solution.length


def test_a_configuration_as_the_start_has_every_city_still_to_visit():
    cities = [(0, 0), (6, 2)]
    solution = solve(cities, start=Configuration((5, 5), (2, 0)))
    assert solution.length == shortest(cities, ((5, 5), (2, 0), 0))


def test_the_fastest_and_farthest_start_is_exact():
    start = State((10**14, -(10**14)), (10**7, 10**7), 1)
    solution = solve([(0, 0), (5, 5)], start=start)
    assert solution.length == branching_cost(Configuration(*start[:2]), Configuration((5, 5), (0, 0)))


def test_a_solution_is_compact_and_can_be_read_anywhere():
    solution = solve([(0, 0), (10**6, 5), (0, 10**6)])
    assert solution.length > 3000
    assert len(pickle.dumps(solution)) < 2000
    path = solution.trajectory
    positions, velocities = path.positions(), path.velocities()
    for step in (0, 1, *solution.visit_steps, 2500, solution.length):
        assert path[step] == Configuration(positions[step], velocities[step])


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"time_limit": 0}, ArgumentError),
        ({"time_limit": float("nan")}, ArgumentError),
        ({"memory_limit": "2G"}, ArgumentError),
        ({"progress": True}, ArgumentError),
        ({"start": (0, 0)}, CourseError),
        ({"start": State((0,), (0,), 0)}, CourseError),
        ({"start": State((0, 0), (0, 0), 3)}, CourseError),
        ({"start": State((0, 0), (10**9, 0), 0)}, LimitError),
    ],
)
def test_bad_arguments_are_refused(arguments, error):
    with pytest.raises(error):
        solve([(0, 0), (1, 1)], **arguments)


def test_solve_many_keeps_the_order():
    courses = np.random.default_rng(0).integers(0, 50, (40, 6, 2))
    assert [solution.length for solution in solve_many(courses)] == [solve(course).length for course in courses]


def test_solve_many_stops_the_others_when_one_course_fails():
    endless = np.random.default_rng(0).integers(0, 10**6, (1000, 8))
    with pytest.raises(CourseError):
        solve_many([endless, [(0.5, 0)]], workers=2)
