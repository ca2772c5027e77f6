import collections
import itertools

import pytest

from racetrack_env import Racer, evaluate, load_course, load_suite
from racetrack_env.kinds.cities.policies import _moves_to_land
from racetrack_env.policies.built_in import drive, short_sighted_policy
from racetrack_env.policies.short_sighted import ShortSightedDriver
from racetrack_env.randomness.stream import RandomStream
from solvers import CityCourse, State, TourCourse


def driven(course, seed=0):
    policy = short_sighted_policy(ShortSightedDriver(course), RandomStream(seed))
    racer = drive(Racer(course, "Sam"), policy, most_moves=2000)
    assert course.is_finished(racer.state)
    return racer


def top_speed(racer):
    return max(abs(speed) for state in racer.states for speed in state.velocity)


def test_the_moves_to_land_on_a_city_are_those_of_a_search():
    for velocity in [(0, 0), (5, -2), (-5, 5), (3, 4)]:
        fewest = {}
        cars = [{(0, speed)} for speed in velocity]
        for moves in range(1, 17):
            for axis, before in enumerate(cars):
                tried = itertools.product(before, (-1, 0, 1))
                cars[axis] = {(x + v + change, v + change) for (x, v), change in tried if abs(v + change) <= 5}
            for offset in itertools.product(*({x for x, _ in axis if abs(x) <= 12} for axis in cars)):
                fewest.setdefault(offset, moves)
        assert len(fewest) == 25 * 25
        assert {offset: _moves_to_land(offset, velocity) for offset in fewest} == fewest


def test_it_overshoots_a_city_where_the_course_turns_back():
    racers = [driven(CityCourse([(0,), (40,), (0,)]), seed) for seed in range(10)]
    overshoots = [max(state.position[0] for state in racer.states) - 40 for racer in racers]
    assert set(map(top_speed, racers)) == {5}
    assert sum(overshoots) / 10 > 5


def test_it_takes_the_nearest_city_first_even_where_that_is_the_longer_way():
    tour = TourCourse([(0,), (-20,), (3,), (40,)])
    first_visit = next(state for state in driven(tour).states if state.visited > 1)
    assert first_visit.visited.cities == {0, 2}


def test_it_keeps_to_its_limit_and_off_the_walls_of_a_dry_circuit():
    course = load_course("kidney")
    racer = driven(course)
    assert top_speed(racer) == 3
    assert not any(course.travel(*move).crashes for move in zip(racer.states, racer.actions, strict=False))


@pytest.mark.parametrize("name", ["sutton-barto-left", "orbit", "salesman"])
def test_it_finishes_under_other_rules_and_in_space(name):
    course = load_course(name)
    assert len({tuple(driven(course, seed).actions) for seed in range(3)}) == 3


def test_it_brakes_a_car_that_is_over_its_limit():
    driver = ShortSightedDriver(CityCourse([(0,), (400,), (0,)]))
    assert driver.probabilities(State((50,), (9,), 1)).tolist() == pytest.approx([0.95, 0.05, 0])


def test_it_draws_its_moves_with_the_probabilities_that_it_states():
    course = load_course("star")
    driver = ShortSightedDriver(course)
    stream = RandomStream(0)
    stated = driver.probabilities(course.start)
    counts = collections.Counter(driver.action(course.start, stream) for _ in range(20_000))
    assert len(set(stated.tolist())) == 3  # best, fair and never
    assert [counts[action] / 20_000 for action in range(9)] == pytest.approx(stated, rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("task", ["small", "winding", "laps", "tours"])
def test_it_scores_about_seven_tenths(task):
    result = evaluate("short-sighted", load_suite(f"{task}-validation"), regret=False)
    scores = [episode.score for episode in result.episodes]
    assert result.success_rate == 1
    assert sum(scores) / len(scores) == pytest.approx(0.7, abs=0.05)
