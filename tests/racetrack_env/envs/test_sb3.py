import gymnasium as gym
import numpy as np
import pytest

from racetrack_env import evaluate, random_course
from solvers import ArgumentError
from tests.racetrack_env.envs.kinds import CIRCUIT, CITIES

sb3 = pytest.importorskip("stable_baselines3", reason="needs the sb3 extra")

from stable_baselines3.common.env_checker import check_env  # noqa: E402
from stable_baselines3.common.monitor import Monitor  # noqa: E402
from stable_baselines3.common.vec_env import DummyVecEnv  # noqa: E402

from racetrack_env.sb3 import RacetrackVecEnv  # noqa: E402

GOAL = "RacetrackGoal-v0"


@pytest.mark.parametrize("env_id", [CITIES, CIRCUIT])
def test_its_checker_passes(env_id):
    check_env(gym.make(env_id).unwrapped)


@pytest.mark.parametrize("env_id", [CITIES, CIRCUIT, GOAL])
def test_the_adapter_behaves_as_its_own_vector_does(env_id):
    ours = RacetrackVecEnv(env_id, 3, seed=4, time_limit_factor=1)
    theirs = DummyVecEnv([lambda: Monitor(gym.make(env_id, time_limit_factor=1))] * 3)
    theirs.seed(4)
    np.testing.assert_equal(ours.reset(), theirs.reset())
    ends = 0
    for actions in np.random.default_rng(0).integers(9, size=(300, 3)):
        step, expected = ours.step(actions), theirs.step(actions)
        for info in (*step[3], *expected[3]):
            assert info.get("episode", {"t": 1}).pop("t") > 0
        np.testing.assert_equal(step, expected)
        ends += step[2].sum()
    assert ends


def test_hindsight_replay_trains_as_it_does_on_single_environments():
    def trained(envs):
        settings = {"learning_starts": 100, "buffer_size": 1000, "policy_kwargs": {"net_arch": [8]}, "seed": 0}
        model = sb3.DQN("MultiInputPolicy", envs, replay_buffer_class=sb3.HerReplayBuffer, **settings).learn(300)
        rewards = model.replay_buffer.sample(200).rewards
        assert (rewards == 0).sum() > 10  # goals that were reached in hindsight
        return [weights.tolist() for weights in model.q_net.parameters()]

    assert trained(RacetrackVecEnv(GOAL, 4)) == trained(DummyVecEnv([lambda: gym.make(GOAL)] * 4))


def test_a_saved_model_is_evaluated_with_the_spaces_it_was_trained_on(tmp_path):
    envs = RacetrackVecEnv(num_envs=4, lookahead=2, actions="multidiscrete")
    model = sb3.PPO("MlpPolicy", envs, n_steps=16, batch_size=64, n_epochs=1, seed=0).learn(64)
    model.save(tmp_path / "model.zip")
    assert evaluate(tmp_path / "model.zip", "star").episodes == evaluate(model, "star").episodes


def test_a_model_of_goals_is_told_that_it_does_not_fit_a_course():
    model = sb3.DQN("MultiInputPolicy", RacetrackVecEnv(GOAL, 2), buffer_size=10)
    with pytest.raises(ArgumentError, match="trained on Dict"):
        evaluate(model, "star")


def test_attributes_and_methods_are_those_of_the_chosen_sub_environments():
    envs = RacetrackVecEnv(num_envs=3, seed=10)
    envs.reset()
    assert [course.cities for course in envs.get_attr("course", [2, 0])] == [
        random_course(seed).cities for seed in (12, 10)
    ]
    ((_, info),) = envs.env_method("reset", seed=99, indices=1)
    assert tuple(info["position"]) == random_course(99).cities[0]
    assert [course.cities for course in envs.get_attr("course")] == [random_course(s).cities for s in (10, 99, 12)]
    with pytest.raises(ArgumentError, match="every sub-environment"):
        envs.env_method("close", indices=[0])


def test_set_attr_takes_effect_or_is_refused():
    envs = RacetrackVecEnv(num_envs=3)
    envs.set_attr("note", "mine", 1)
    assert (envs.get_attr("note", 1), envs.has_attr("note")) == (["mine"], False)
    for race in (0, 2):
        envs.set_attr("np_random", np.random.default_rng(4), race)
    first, second, third = envs.reset().tolist()
    assert first == third != second
    for name in ("n_cities", "render_mode", "state"):
        with pytest.raises(ArgumentError, match=name):
            envs.set_attr(name, 3)


def test_seeds_and_options_serve_one_reset():
    envs = RacetrackVecEnv(num_envs=2)
    assert envs.seed(7) == [7, 8]
    envs.set_options([{}, {"cities": [(0, 0), (3, 4)]}])
    envs.reset()
    first = [course.cities for course in envs.get_attr("course")]
    assert first == [random_course(7).cities, ((0, 0), (3, 4))]
    envs.reset()
    assert not set(first) & {course.cities for course in envs.get_attr("course")}
