import itertools
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence
from gymnasium.vector import AutoresetMode

import racetrack_env  # noqa: F401
from racetrack_env.envs import goal_batch
from solvers import ActionError, RacetrackError

GOAL = "RacetrackGoal-v0"
VARIANTS = [
    {},
    {"dimension": 1, "size": 2, "max_speed": 0},
    {"dimension": 50, "max_speed": 4, "actions": "multidiscrete"},
    {"hold_out": True},
]


@pytest.mark.parametrize("arguments", VARIANTS, ids=str)
def test_the_optimal_action_takes_exactly_the_distance_and_rewards_can_be_computed_again(arguments):
    env = gym.make(GOAL, time_limit_factor=1, **arguments).unwrapped
    check_env(env)
    for seed in range(20):
        distance = env.reset(seed=seed)[1]["distance"]
        seen, rewards, terminated, truncated, infos = zip(
            *(env.step(env.optimal_action()) for _ in range(distance)), strict=True
        )
        assert [info["distance"] for info in infos] == list(range(distance))[::-1]
        assert (terminated.index(True), any(truncated), sum(rewards)) == (distance - 1, False, 1 - distance)
        goals = ([one[key] for one in seen] for key in ("achieved_goal", "desired_goal"))
        assert env.compute_reward(*goals, infos).tolist() == list(rewards)


def test_the_distance_is_that_of_a_search_over_the_environments_own_steps():
    env = gym.make(GOAL, dimension=1).unwrapped
    start, far = ((0,), (2,)), ((999,), (0,))
    distances, frontier = {start: 0}, [start]
    for moves in range(1, 7):
        reached = []
        for here, action in itertools.product(frontier, range(3)):
            env.reset(options={"start": here, "goal": far})
            position, velocity = env.step(action)[0]["achieved_goal"].astype(int).tolist()
            reached.append(((position,), (velocity,)))
        frontier = [one for one in set(reached) if distances.setdefault(one, moves) == moves]
    for goal in set(distances) - {start}:
        assert env.reset(options={"start": start, "goal": goal})[1]["distance"] == distances[goal]


def test_passing_the_goal_at_the_wrong_speed_does_not_count_and_time_runs_out():
    env = gym.make(GOAL, dimension=1)
    env.reset(options={"start": ((0,), (1,)), "goal": ((1,), (0,))})
    steps = [env.step(1) for _ in range(env.unwrapped.time_limit)]
    assert np.array_equal(steps[0][0]["achieved_goal"], [1, 1])
    assert [step[1:4] for step in steps] == [(-1, False, False)] * (len(steps) - 1) + [(-1, False, True)]


@pytest.mark.parametrize(
    "options",
    [{"end": 1}, {"goal": (1, 2, 3)}, {"goal": ((1,), (0,))}, dict.fromkeys(("start", "goal"), ((0, 0), (0, 0)))],
)
def test_bad_options_are_refused(options):
    with pytest.raises(RacetrackError):
        gym.make(GOAL).reset(options=options)
    with pytest.raises(RacetrackError):
        gym.make_vec(GOAL, 2).reset(options=options)


def native_and_gymnasiums(mode=AutoresetMode.NEXT_STEP, **arguments):
    native = gym.make_vec(GOAL, 3, autoreset_mode=mode, **arguments)
    return native, gym.make_vec(GOAL, 3, "sync", {"autoreset_mode": mode}, **arguments)


@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize(
    "arguments",
    [*VARIANTS, {"dimension": 39, "size": 3}, {"size": 10**6, "max_speed": 1000, "max_episode_steps": 4}],
    ids=str,
)
def test_each_race_of_the_native_vector_is_the_single_environment_with_its_own_seed(arguments, mode, monkeypatch):
    monkeypatch.setattr(goal_batch, "_MOST_DRAWS_AHEAD", 5)  # so that they run out, with one left over
    native, theirs = native_and_gymnasiums(mode, time_limit_factor=1.1, **arguments)
    assert data_equivalence(native.reset(seed=7), theirs.reset(seed=7), exact=True)
    native.action_space.seed(0)
    episodes = 0
    while episodes < 12:
        actions = native.action_space.sample()
        if native.get_attr("configuration")[0] != native.get_attr("goal")[0]:
            actions[0] = native.sub_environment(0).optimal_action()
        step = native.step(actions)
        expected = theirs.step(actions)
        np.testing.assert_equal(*(list(one[4].pop("final_obs", ())) for one in (step, expected)))
        np.testing.assert_equal(step, expected)
        assert step[0] in native.observation_space
        ended = step[2] | step[3]
        episodes += ended.sum()
        if mode is AutoresetMode.DISABLED and ended.any():
            ours, expected = (envs.reset(options={"reset_mask": ended}) for envs in (native, theirs))
            np.testing.assert_equal(ours[0], expected[0])
        for name in ("configuration", "goal", "time_limit"):
            assert native.get_attr(name) == theirs.get_attr(name)


@pytest.mark.parametrize("hold_out", [False, True])
def test_the_native_vector_takes_options_and_seeds_as_single_environments_do(hold_out):
    native, theirs = native_and_gymnasiums(dimension=1, size=2, max_speed=0, hold_out=hold_out)
    near, far = ((0,), (0,)), ((2**24 - 1,), (2**24 - 1,))
    for seed in (5, None, [2**70, None, 0]):
        for options in ({"start": near}, {}, {"goal": near}, {"start": far, "goal": near}):
            np.testing.assert_equal(*(envs.reset(seed=seed, options=options) for envs in (native, theirs)))
            assert native.call("optimal_action") == theirs.call("optimal_action")
            assert native.get_attr("time_limit") == theirs.get_attr("time_limit")
            np.testing.assert_equal(native.step([2, 2, 2]), theirs.step([2, 2, 2]))


def test_a_pickled_vector_goes_on_as_the_original_does():
    envs = gym.make_vec(GOAL, 2)
    envs.reset()
    twin = pickle.loads(pickle.dumps(envs))
    for _ in range(50):
        np.testing.assert_equal(twin.step([0, 5]), envs.step([0, 5]))


@pytest.mark.parametrize(
    ("space", "actions"), [("discrete", [0, 9]), ("discrete", [0, -1]), ("multidiscrete", [[0, 2], [3, 0]])]
)
def test_the_native_vector_names_the_race_with_a_bad_action(space, actions):
    envs = gym.make_vec(GOAL, 2, actions=space)
    envs.reset()
    with pytest.raises(ActionError, match="sub-environment 1"):
        envs.step(actions)
