"""The planners behind the ceilings in benchmarks/ceilings.py."""

import runpy
from pathlib import Path

import pytest

from racetrack_env import evaluate, random_circuit, random_course
from solvers import Circuit, CityCourse, solve
from tests import brute_force

PLANNERS = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "view_planners.py"))
CityPlanner = PLANNERS["CityPlanner"]


def drive_among_cities(course, lookahead, guesses):
    arguments = {"observation": "integer", "lookahead": lookahead}
    (racer,) = evaluate(CityPlanner(course.dimension, guesses), course, env_arguments=arguments, regret=False).racers
    assert racer.finished
    return racer


def drive_by_the_grid(circuit):
    (racer,) = evaluate(PLANNERS["grid_planner"], circuit, env_arguments={"observation": "grid"}, regret=False).racers
    assert racer.finished
    return racer


@pytest.mark.slow
@pytest.mark.parametrize("guesses", [0, 2])
@pytest.mark.parametrize("seed", range(3))
def test_each_move_is_a_best_one_for_the_cities_in_view_and_those_guessed(seed, guesses):
    course = random_course(seed, dimension=1, n_cities=7, size=12)
    racer = drive_among_cities(course, 2, guesses)
    for state, action in zip(racer.states, racer.actions, strict=False):
        next_city = min(state.visited, 6)
        supposed = list(course.cities[next_city : next_city + 2])
        if next_city + 2 < 7:
            (before,), (last,) = supposed
            supposed += [(last + times * (last - before),) for times in range(1, guesses + 1)]
        here = (state.position, state.velocity, int(state.position == supposed[0]))
        after = brute_force.move(supposed, here, (action - 1,))
        assert brute_force.shortest(supposed, after) == brute_force.shortest(supposed, here) - 1


def test_with_the_last_city_in_view_it_guesses_nothing_and_is_optimal():
    course = random_course(0, n_cities=4, size=7)
    assert drive_among_cities(course, 3, guesses=6).moves == brute_force.shortest(course.cities)


def test_on_a_long_straight_guessing_beats_planning_to_stop():
    straight = CityCourse([(step, 0) for step in range(100)])
    assert drive_among_cities(straight, 3, guesses=6).moves < drive_among_cities(straight, 3, guesses=0).moves


@pytest.mark.parametrize("seed", range(3))
def test_the_grid_planner_never_crashes_and_is_near_the_best_at_its_speed(seed):
    circuit = random_circuit(seed)
    racer = drive_by_the_grid(circuit)
    moves = zip(racer.states, racer.actions, strict=False)
    assert not any(circuit.travel(state, action).crashes for state, action in moves)
    best = solve(circuit.replace(max_speed=4)).length
    assert best <= racer.moves <= 1.2 * best


def test_down_a_corridor_the_grid_planner_goes_as_fast_as_it_can_brake_within_view():
    racer = drive_by_the_grid(Circuit(["S" + "." * 29 + "F" + "." * 30]))
    assert [state.velocity for state in racer.states[1:]] == [(1, 0), (2, 0), (3, 0), *[(4, 0)] * 6]
