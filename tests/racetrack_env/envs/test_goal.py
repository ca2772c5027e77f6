import itertools

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import racetrack_env  # noqa: F401
from solvers import RacetrackError

GOAL = "RacetrackGoal-v0"
VARIANTS = [
    {},
    {"dimension": 1, "size": 2, "max_speed": 0},
    {"dimension": 50, "max_speed": 4, "actions": "multidiscrete"},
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
