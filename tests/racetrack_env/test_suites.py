import itertools

import gymnasium as gym
import pytest

from racetrack_env import Racer, evaluate, generate_dataset, load_suite, winding_course
from racetrack_env.evaluation import bundled_suites
from racetrack_env.evaluation.suite import make_suite
from racetrack_env.evaluation.tasks import TASKS, VALIDATION, ladder_above
from racetrack_env.files.course_json import course_key
from racetrack_env.kinds.cities.random_courses import is_held_out
from racetrack_env.policies.built_in import drive, greedy_policy
from solvers import CityCourse, TourCourse
from tests.exhaustive import only_the_first_is_quick

# Proving all their optima again takes a minute, so only the first few are.
SAMPLED = {"tours": 30, "laps": 10, "wet-laps": 3, "laps-x2": 1, "laps-x4": 1, "goals": 50}
SAMPLED |= {"winding-x2": 10, "winding-x4": 5, "winding-x8": 3}
VALIDATION_SUITES = [name for name in TASKS if name.endswith(VALIDATION)]
SAMPLED |= dict.fromkeys(VALIDATION_SUITES, 2)


@pytest.mark.parametrize("name", only_the_first_is_quick(*TASKS))
def test_a_stored_suite_is_what_its_recipe_makes(name):
    suite, task = load_suite(name), TASKS[name]
    assert (len(suite.courses), suite.env_id, suite.env_arguments, suite.repeats) == task
    if count := SAMPLED.get(name):
        again = make_suite(name, list(itertools.islice(bundled_suites.courses_of(name), count)))
        assert (again.courses, again.optima) == (suite.courses[:count], suite.optima[:count])
    else:
        assert suite == bundled_suites.rebuild(name)


@pytest.mark.parametrize("name", [name for name in TASKS if not name.startswith("goals")])  # see test_goals.py
def test_its_training_environment_never_gives_a_test_course(name):
    suite = load_suite(name)
    assert gym.spec(suite.training_id).kwargs == suite.env_arguments
    env = gym.make(suite.training_id, **({"n_courses": 2} if name in SAMPLED else {})).unwrapped
    if name == "traps":
        assert all(course.n_cities != suite.env_arguments["n_cities"] for course in suite.courses)
    elif isinstance(suite.courses[0], CityCourse | TourCourse):
        assert all(is_held_out(course.cities) for course in suite.courses)
        assert not any(env.reset(seed=seed) and is_held_out(env.course.cities) for seed in range(300))
    else:
        grids = {course.grid for course in suite.courses}
        assert len(grids) == len(suite.courses)
        assert not grids & {course.grid for course in env.races.fixed_courses}


@pytest.mark.parametrize("name", VALIDATION_SUITES)
def test_a_validation_suite_has_other_courses_than_its_test_suite_and_the_same_training(name):
    validation = load_suite(name)
    test = load_suite(name.removesuffix(VALIDATION))
    assert validation.training_id == test.training_id
    assert {type(course) for course in validation.courses} == {type(test.courses[0])}
    assert not set(map(course_key, validation.courses)) & set(map(course_key, test.courses))


@pytest.mark.parametrize("name", ["small", "winding"])
def test_every_rung_of_a_ladder_has_the_same_observations_and_longer_courses(name):
    suites = list(map(load_suite, [name, *ladder_above(name)]))
    assert [one.courses[0].n_cities // suites[0].courses[0].n_cities for one in suites] == [1, 2, 4, 8]
    assert len({gym.make(one.training_id).observation_space.shape for one in suites}) == 1


def test_looking_three_cities_ahead_loses_a_tenth_on_winding_courses():
    suite = load_suite("winding")
    moves = [drive(Racer(course, ""), greedy_policy(course, 3)).moves for course in suite.courses[:30]]
    assert sum(moves) > 1.1 * sum(suite.optima[:30])


def test_a_suite_may_set_its_own_repeats():
    seen = []
    with pytest.raises(ZeroDivisionError):
        evaluate("random", "wet-laps", progress=lambda evaluation: seen.append(evaluation.planned) or 1 / 0)
    assert seen == [1000]


def test_a_users_suite_has_no_training_id_whatever_its_name():
    assert make_suite("winding", [winding_course(0)]).training_id is None


def test_a_dataset_takes_a_training_id(tmp_path):
    (episode,) = generate_dataset(tmp_path, 1, env_id="racetrack/winding-v0", env_arguments={"n_cities": 9})
    assert episode.course.cities == winding_course(episode.seed, 9).cities
    assert episode.observations.shape[1] == 36
