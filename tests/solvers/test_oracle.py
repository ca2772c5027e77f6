import copy
import functools
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solvers import CityCourse, CourseError, LimitError, State, solve
from tests.brute_force import shortest
from tests.solvers.courses import KINDS, random_state, small_courses


@pytest.mark.parametrize(("dimension", "count"), [pytest.param(1, 5, marks=pytest.mark.slow), (2, 3), (3, 1)])
@pytest.mark.parametrize("kind", KINDS)
def test_values_against_breadth_first_search(kind, dimension, count):
    rng = random.Random(1)
    for cities in small_courses(kind, dimension, count):
        course = CityCourse(cities)
        oracle = course.oracle()
        for _ in range(6):
            state = random_state(rng, course, 3, 5 - dimension)
            assert oracle.moves_left(state) == shortest(cities, state), (cities, state)


@pytest.mark.parametrize(
    ("n_cities", "dimension", "size"), [(8, 1, 60), (10, 2, 100), (8, 2, 4), (5, 3, 20), (4, 4, 8)]
)
def test_the_bellman_equation_holds_along_random_walks(n_cities, dimension, size):
    course = CityCourse(np.random.default_rng(size).integers(0, size, (n_cities, dimension)))
    oracle, rng, state = course.oracle(), random.Random(size), course.start
    while not course.is_finished(state):
        costs = oracle.action_costs(state)
        assert costs.tolist() == [1 + oracle.moves_left(course.move(state, a)) for a in range(3**dimension)]
        assert oracle.moves_left(state) == costs.min() == solve(course, start=state).length
        optimal = oracle.optimal_actions(state)
        assert optimal == np.flatnonzero(costs == costs.min()).tolist()
        assert oracle.best_action(state) in optimal
        state = course.move(state, rng.randrange(3**dimension) if rng.random() < 0.2 else rng.choice(optimal))


def test_optimal_actions_do_not_depend_on_earlier_queries():
    course = CityCourse(np.random.default_rng(3).integers(0, 60, (8, 2)))
    oracle, rng = course.oracle(), random.Random(0)
    for _ in range(40):
        state = random_state(rng, course, 40, 12)
        costs = course.oracle().action_costs(state)
        assert oracle.optimal_actions(state) == np.flatnonzero(costs == costs.min()).tolist()


def test_a_finished_race_has_nothing_left():
    oracle, finished = CityCourse([(0, 0), (4, 0)]).oracle(), State((4, 0), (0, 0), 2)
    assert oracle.moves_left(finished) == 0
    assert oracle.optimal_actions(finished) == []
    assert not oracle.action_costs(finished).any()
    with pytest.raises(CourseError, match="over"):
        oracle.best_action(finished)


def test_an_oracle_out_of_memory_refuses_to_guess():
    course = CityCourse(np.random.default_rng(0).integers(0, 100, (50, 2)))
    with pytest.raises(LimitError, match="memory"):
        course.oracle(memory_limit=50_000).moves_left(course.start)


def test_an_oracle_can_be_copied_and_shared_between_threads():
    course = CityCourse(np.random.default_rng(0).integers(0, 300, (30, 2)))
    states = [random_state(random.Random(seed), course, 50, 10) for seed in range(60)]
    oracle = course.oracle()
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(oracle.moves_left, states))
    assert shared == list(map(copy.deepcopy(oracle).moves_left, states))


@pytest.mark.parametrize("shape", [(6, 1), (5, 2), (40, 2), (4, 4)])
def test_a_random_optimal_run_is_optimal_and_depends_on_its_seed_alone(shape):
    course = CityCourse(np.random.default_rng(1).integers(0, 40, shape))
    oracle = course.oracle()
    runs = [oracle.random_optimal_run(course.start, seed) for seed in range(8)]
    assert runs[-1] == course.oracle().random_optimal_run(course.start, 7)
    assert len(set(map(tuple, runs))) > 1
    for actions in runs:
        assert len(actions) == solve(course).length
        assert course.is_finished(functools.reduce(course.move, actions, course.start))


def test_a_random_optimal_run_draws_evenly():
    course = CityCourse([(0, 0), (16, 0)])
    oracle = course.oracle()
    firsts = Counter(oracle.random_optimal_run(course.start, seed * 2654435761)[0] for seed in range(900))
    assert sorted(firsts) == oracle.optimal_actions(course.start) == [6, 7, 8]
    assert min(firsts.values()) > 250
