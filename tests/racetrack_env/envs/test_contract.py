import copy
import json
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

from racetrack_env import GreedyPolicy, OptimalPolicy, OracleInfo, RecordReplays, StopAndGoPolicy, load_replay
from solvers import ActionError, ArgumentError, RacetrackError
from tests.racetrack_env.envs.kinds import CIRCUIT, CITIES, TOUR, every_configuration, finish


@every_configuration
def test_gymnasium_finds_nothing_to_warn_about(env_id, arguments, monkeypatch):
    env = gym.make(env_id, **arguments).unwrapped
    monkeypatch.setitem(env.metadata, "render_fps", 1000)
    check_env(env)
    assert json.loads(env.spec.to_json())["kwargs"] == arguments


@every_configuration
def test_the_compiled_step_follows_the_rules(env_id, arguments):
    env = gym.make(env_id, **arguments)
    env.action_space.seed(0)
    race, policy, rng = env.unwrapped, OptimalPolicy(env), np.random.default_rng(0)
    for seed in range(12):
        _, first_info = env.reset(seed=seed)
        states, over = [race.state], False
        while not over:
            action = env.action_space.sample() if rng.random() < seed / 11 else policy()
            observation, _, terminated, truncated, info = env.step(action)
            states.append(race.state)
            over = terminated or truncated
            assert observation in env.observation_space
            assert {key: type(value) for key, value in info.items()} == {k: type(v) for k, v in first_info.items()}
            assert (tuple(info["position"]), tuple(info["velocity"])) == race.state[:2]
            assert (terminated, info["is_success"]) == (
                race.course.is_over(race.state),
                race.course.is_finished(race.state),
            )
            assert truncated == (len(states) > race.time_limit and not terminated)
        assert race.replay().racers[0].states == states


@every_configuration
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_goes_on_from_mid_episode_and_leaves_the_original_alone(env_id, arguments, duplicate):
    env = gym.make(env_id, render_mode="rgb_array", **arguments)
    env.reset(seed=1)
    env.step(action := OptimalPolicy(env)())
    env.render()
    twin = duplicate(env)
    futures = [[one.step(action), one.reset(), one.step(action)] for one in (twin, env)]
    assert data_equivalence(*futures, exact=True)


@every_configuration
def test_render_modes_show_the_race(env_id, arguments):
    for mode in ("rgb_array", "ansi"):
        env = gym.make(env_id, render_mode=mode, **arguments)
        env.reset(seed=0)
        before = env.render()
        env.step(OptimalPolicy(env)())
        assert not np.array_equal(before, env.render())
        assert "@" in before if mode == "ansi" else (before.shape, before.dtype) == ((512, 640, 3), np.uint8)


@every_configuration
@pytest.mark.parametrize("make_policy", [OptimalPolicy, GreedyPolicy, StopAndGoPolicy])
def test_the_reference_policies_finish_within_the_time_limit(env_id, arguments, make_policy):
    env = gym.make(env_id, **arguments)
    policy = make_policy(env)
    for seed in range(3):
        assert finish(env, policy, env.reset(seed=seed)[0])[1]


@every_configuration
@pytest.mark.parametrize("action", [-1, 10**4, 1.5, "up", None, True, [9] * 2])
def test_a_bad_action_is_refused_and_changes_nothing(env_id, arguments, action):
    env = gym.make(env_id, **arguments).unwrapped
    env.reset(seed=0)
    before = env.state
    with pytest.raises(ActionError):
        env.step(action)
    assert env.state == before


@pytest.mark.parametrize(
    ("env_id", "arguments"),
    [
        (CITIES, {"dimension": 9}),
        (CITIES, {"n_city": 3}),
        (CITIES, {"n_cities": 1}),
        (CITIES, {"size": 2.5}),
        (CITIES, {"lookahead": 0}),
        (CITIES, {"reward": "dense"}),
        (CITIES, {"cities": [(0, 0)]}),
        (CITIES, {"cities": "oval"}),
        (CITIES, {"cities": [(0, 0), (1, 1)], "dimension": 3}),
        (CIRCUIT, {"track": "star"}),
        (CIRCUIT, {"track": "no-such.track"}),
        (CIRCUIT, {"track": {"grid": ["S#F"]}}),
        (CIRCUIT, {"slip": 2}),
        (CIRCUIT, {"track": ["oval", "kidney"], "observation": "discrete"}),
    ],
    ids=str,
)
def test_bad_arguments_are_refused(env_id, arguments):
    with pytest.raises(RacetrackError):
        gym.make(env_id, **arguments)


@every_configuration
def test_recorded_episodes_load_as_they_were_driven(env_id, arguments, tmp_path):
    env = RecordReplays(gym.make(env_id, **arguments), tmp_path)
    env.reset(seed=3)
    finish(env, OptimalPolicy(env))
    first = env.unwrapped.replay()
    env.reset()
    env.step(OptimalPolicy(env)())
    env.close()
    replays = list(map(load_replay, sorted(tmp_path.glob("episode-*"))))
    assert (replays[0].course, replays[0].racers[0].states) == (first.course, first.racers[0].states)
    assert [replay.moves for replay in replays] == [first.moves, 1]


@pytest.mark.parametrize("env_id", [CITIES, CIRCUIT, TOUR])
def test_regret_in_info_sums_to_the_length_minus_the_optimum(env_id):
    env, rng = OracleInfo(gym.make(env_id)), np.random.default_rng(0)
    (_, info), regrets = env.reset(seed=0), []
    while not info["is_success"]:
        best = np.flatnonzero(info["optimal_actions"])
        action = int(rng.integers(9) if len(regrets) < 5 else rng.choice(best))
        info = env.step(action)[-1]
        assert (info["regret"] == 0) == (action in best)
        regrets.append(info["regret"])
    assert sum(regrets) == len(regrets) - info["optimum"] > 0


@pytest.mark.parametrize("make", [gym.make, lambda env_id: gym.make_vec(env_id, 3)], ids=["single", "vector"])
def test_an_assigned_generator_decides_the_episodes_whatever_came_before(make):
    def after_assigning(seed, earlier_seed):
        env = make(CITIES)
        if earlier_seed is not None:
            env.reset(seed=earlier_seed)
        env.np_random = np.random.default_rng(seed)
        return [env.reset()[0].tolist() for _ in range(2)]

    assert after_assigning(1, None) == after_assigning(1, 5) == after_assigning(1, 6) != after_assigning(2, 6)
    with pytest.raises(RacetrackError, match="Generator"):
        make(CITIES).np_random = 7


@pytest.mark.parametrize("env_id", [CITIES, CIRCUIT, TOUR])
def test_an_unknown_argument_is_also_a_type_error_in_pythons_words(env_id):
    with pytest.raises(TypeError, match="unexpected keyword argument 'frameskip'") as caught:
        gym.make(env_id, frameskip=1)
    assert isinstance(caught.value, ArgumentError)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("env_id", [CITIES, CIRCUIT, TOUR])
def test_torchrl_drives_it(env_id):
    envs = pytest.importorskip("torchrl.envs", reason="needs torchrl")
    rollout = envs.GymEnv(env_id).rollout(3)
    assert (rollout["observation"].shape[0], rollout["next", "reward"].min()) == (3, -1)


@every_configuration
def test_no_time_limit_is_above_the_longest(env_id, arguments):
    env = gym.make(env_id, **arguments).unwrapped
    longest = max(env.reset(seed=seed) and env.time_limit for seed in range(100))
    assert longest <= env.races.longest_time_limit() <= 3 * longest
