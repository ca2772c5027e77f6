"""Cities close together along lines and curves."""

import json
import random

import numpy as np
import pytest

from solvers import CityCourse, State, solve
from tests.brute_force import check_solution, shortest
from tests.outside_data import outside_file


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


@pytest.mark.parametrize("name", ["line", "sine", "noisy line", "helix"])
def test_the_known_lengths_of_dense_courses(name):
    courses = map(json.loads, outside_file("dense_courses.jsonl").read_text().splitlines())
    course = next(course for course in courses if course["name"] == name)
    solution = solve(course["cities"])
    check_solution(course["cities"], solution)
    assert solution.optimal
    assert solution.length == course["at_least"]
