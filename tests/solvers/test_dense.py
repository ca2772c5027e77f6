"""Cities close together along lines and curves."""

import json
import math
import random

import numpy as np
import pytest

from solvers import CityCourse, Solution, State, solve
from solvers.compiled_rules import state_row
from solvers.multipoint.best_so_far.beam import Beam
from solvers.multipoint.best_so_far.fallback import Fallback
from solvers.multipoint.proof.search import Search
from solvers.multipoint.route import Route
from tests.brute_force import check_solution, shortest
from tests.exhaustive import only_the_first_is_quick
from tests.outside_data import outside_file
from tests.solvers.courses import KINDS, random_state, small_courses


@pytest.mark.parametrize("unit", [(1,), (0, -1), (1, -1), (-1, 0, 1)])
def test_a_race_along_a_line_is_as_long_as_in_one_dimension(unit):
    rng, origin = random.Random(0), np.array((5, -3, 2)[: len(unit)])
    for _ in range(25):
        places = [rng.randint(0, 9) for _ in range(rng.randint(1, 6))]
        place, speed, visited = rng.randint(-3, 12), rng.randint(-3, 3), rng.randint(0, len(places))
        line, course = CityCourse(np.array(places)[:, np.newaxis]), CityCourse(origin + np.outer(places, unit))
        start = course.checked_state(State(origin + np.multiply(place, unit), np.multiply(speed, unit), visited))
        solution = solve(course, start=start)
        check_solution(course.cities, solution, start)
        assert solution.optimal
        assert solution.length == shortest(line.cities, line.checked_state(State((place,), (speed,), visited)))
        assert solution.length == course.oracle().moves_left(start)


def test_a_long_line_takes_no_tables():
    solution = solve([(10 * index, 7, -10 * index) for index in range(50_000)], memory_limit=10**5)
    assert (solution.length, solution.optimal, solution.visit_steps[-1]) == (1415, True, 1414)


@pytest.mark.parametrize("name", only_the_first_is_quick("line", "sine", "noisy line", "helix"))
def test_the_known_lengths_of_dense_courses(name):
    courses = map(json.loads, outside_file("dense_courses.jsonl").read_text().splitlines())
    course = next(course for course in courses if course["name"] == name)
    solution = solve(course["cities"])
    check_solution(course["cities"], solution)
    assert solution.optimal
    assert solution.length == course["at_least"]


def beam_solution(course, start):
    search = Search(course, 10**9)
    beam = Beam(search.cities[search.next_tree[start.visited] :], state_row(start))
    list(beam.run())
    return Solution(Route(course, start, beam.waypoints), 0)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_the_beam_finds_a_valid_trajectory_from_any_state(kind, dimension):
    rng = random.Random(dimension)
    for course in map(CityCourse, small_courses(kind, dimension, 20)):
        start = random_state(rng, course, 20, 9)
        check_solution(course.cities, beam_solution(course, start), start)


SMOOTH = {
    "straight": [(10 * index, 0) for index in range(700)],
    "slope": [(-3 * index, 5 * index) for index in range(200)],
    "circle": [(round(900 * math.cos(step / 20)), round(900 * math.sin(step / 20))) for step in range(126)],
}


@pytest.mark.parametrize("name", SMOOTH)
def test_the_beam_comes_within_three_percent_on_a_smooth_course(name):
    course = CityCourse(SMOOTH[name])
    solution = beam_solution(course, course.start)
    check_solution(course.cities, solution)
    assert solution.length <= 1.03 * solve(course).length


def test_a_proof_that_runs_out_of_memory_still_gives_the_beams_run():
    cities = [(7 * index, -index) for index in range(1001)]
    solution = solve(cities, memory_limit=16 * 2**20)
    check_solution(cities, solution)
    assert 168 <= solution.lower_bound < 367 <= solution.length <= 372


def guessed(course):
    fallback = Fallback(course, state_row(course.start))
    list(fallback.look_further(10**9))
    solution = Solution(Route(course, course.start, fallback.waypoints()), 0)
    check_solution(course.cities, solution)
    return solution.length


@pytest.mark.parametrize("dimension", [1, 2, pytest.param(3, marks=pytest.mark.slow)])
def test_a_miniature_gives_a_good_run_through_far_cities(dimension):
    cities = np.random.default_rng(dimension).integers(0, 60_000, (9, dimension))
    optimum = solve(cities).length
    assert guessed(CityCourse(cities)) <= 1.03 * optimum
    merging = np.insert(cities, 4, cities[3] + 1, axis=0)  # two become one in the miniature
    assert guessed(CityCourse(merging)) <= 1.2 * optimum
