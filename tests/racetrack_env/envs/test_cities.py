import copy

import gymnasium as gym
import numpy as np
import pytest

from racetrack_env import OptimalPolicy, StopAndGoPolicy, random_course
from solvers import CourseError, solve
from tests.brute_force import shortest
from tests.exhaustive import only_the_first_is_quick
from tests.racetrack_env.envs.kinds import CITIES, finish


def test_a_seed_gives_the_same_course_everywhere():
    assert random_course(0).cities == ((15, 14), (11, 18), (3, 13), (10, 18), (13, 13))


@pytest.mark.parametrize("shape", [(2, 5, 20), (1, 3, 2), (8, 4, 1000), (3, 50, 9)])
def test_the_compiled_draw_is_the_plain_one(shape):
    env = gym.make(CITIES, **dict(zip(("dimension", "n_cities", "size"), shape, strict=True))).unwrapped
    for seed in [*range(150), 2**70]:
        env.reset(seed=seed)
        assert env.course.cities == random_course(seed, *shape).cities


@pytest.mark.parametrize("reward", ["default", "sparse", "shaped"])
@pytest.mark.parametrize(
    "cities", only_the_first_is_quick([(0,), (3,), (1,)], [(0,), (1,), (2,), (4,)], [(2,), (0,), (0,), (2,)])
)
def test_the_highest_return_of_any_episode_is_that_of_the_shortest(cities, reward):
    """Every episode is tried, cut-off ones too. Of those that meet in a state, the best return is kept."""
    env = gym.make(CITIES, cities=cities, reward=reward, time_limit_factor=1.5).unwrapped
    env.reset()
    frontier, ended, moves = {env.state: (0.0, env)}, [], 0
    while frontier:
        before, frontier, moves = frontier, {}, moves + 1
        for total, here in before.values():
            for action in range(3):
                _, gain, terminated, truncated, _ = (after := copy.deepcopy(here)).step(action)
                if terminated or truncated:
                    ended.append((total + gain, terminated, moves))
                elif abs(after.state.velocity[0]) < 3 and total + gain > frontier.get(after.state, (-np.inf,))[0]:
                    frontier[after.state] = (total + gain, after)
    best = max(ended)[0]
    assert {outcome[1:] for outcome in ended if outcome[0] > best - 1e-9} == {(True, shortest(cities))}


def test_shaping_adds_the_same_to_every_finished_episode():
    returns = {}
    for reward in ("default", "shaped"):
        env = gym.make(CITIES, reward=reward)
        for make_policy in (OptimalPolicy, StopAndGoPolicy):
            env.reset(seed=2)
            returns[reward, make_policy] = sum(finish(env, make_policy(env))[0])
    assert (
        returns["default", OptimalPolicy] == 40 - solve(random_course(2)).length > returns["default", StopAndGoPolicy]
    )
    extra = [returns["shaped", policy] - returns["default", policy] for policy in (OptimalPolicy, StopAndGoPolicy)]
    assert extra[0] == pytest.approx(extra[1])


@pytest.mark.parametrize("dimension", range(1, 9))
def test_the_optimal_policy_recovers_from_bad_moves(dimension):
    env = gym.make(CITIES, dimension=dimension, n_cities=3, size=8, time_limit_factor=10)
    env.action_space.seed(0)
    env.reset(seed=dimension)
    for _ in range(3):
        env.step(env.action_space.sample())
    left = solve(env.unwrapped.course, start=env.unwrapped.state).length
    rewards, success = finish(env, OptimalPolicy(env, seed=0 if dimension < 5 else None))
    assert (len(rewards), success) == (left, True)


def test_a_seed_breaks_ties_at_random_and_repeatably():
    env = gym.make(CITIES)

    def run(seed):
        env.reset(seed=0)
        finish(env, OptimalPolicy(env, seed))
        return env.unwrapped.replay().racers[0].actions

    assert run(1) == run(1) != run(2)


def test_the_tightest_time_limit_never_cuts_off_an_optimal_run():
    env = gym.make(CITIES, dimension=1, n_cities=3, time_limit_factor=1).unwrapped
    slack = [env.reset(seed=seed) and env.time_limit - solve(env.course).length for seed in range(50)]
    assert min(slack) == 0


def test_the_integer_observation_is_exact_and_marks_the_end():
    env = gym.make(CITIES, cities=[(1, 1), (2, 1), (9, 4)], observation="integer")
    assert env.reset()[0].tolist() == [0, 0, 1, 0, 1, 8, 3, -1]
    observation, reward, *_, info = env.step(7)
    assert (observation.tolist(), reward, info["next_city"]) == ([1, 0, 7, 3, -1, 0, 0, 0], 9, 2)


def test_observations_stay_in_their_space_however_far_the_car_flies():
    env = gym.make(CITIES, time_limit_factor=10_000)
    env.reset(seed=0)
    for _ in range(100_000):
        observation = env.step(6)[0]
    assert observation in env.observation_space
    assert observation[2:8].tolist() == [-1, 1] * 3
    assert observation[-3:].tolist() == [-1, 1, -1]


def test_the_vector_observation_is_the_integer_one_squashed():
    envs = [gym.make(CITIES, dimension=3, observation=kind) for kind in ("vector", "integer")]
    for env in envs:
        env.reset(seed=0)
    for action in (26, 26, 5, 19):
        seen, exact = (env.step(action)[0] for env in envs)
        speed, slots = exact[:3], exact[3:].reshape(-1, 4)
        aims = np.concatenate((slots[0, :3] - speed, slots[0, :3] - speed * (abs(speed) - 1) // 2))
        slots = slots / (abs(slots) + np.array([8, 8, 8, 0]))
        assert seen == pytest.approx([*speed / (abs(speed) + 3), *aims / (abs(aims) + 2), *slots.flat], abs=1e-6)


def test_reset_takes_a_course_that_fits():
    env = gym.make(CITIES).unwrapped
    env.reset(options={"cities": np.array([[0.0, 0.0], [3.0, 4.0]])})
    assert env.course.cities == ((0, 0), (3, 4))
    with pytest.raises(CourseError, match="n_cities=6"):
        env.reset(options={"cities": [(i, 0) for i in range(6)]})
    env.reset()
    assert env.course.n_cities == 5
