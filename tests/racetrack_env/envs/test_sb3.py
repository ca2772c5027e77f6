import gymnasium as gym
import numpy as np
import pytest

from racetrack_env import evaluate
from tests.racetrack_env.envs.kinds import CIRCUIT, CITIES

sb3 = pytest.importorskip("stable_baselines3", reason="needs the sb3 extra")

from stable_baselines3.common.env_checker import check_env  # noqa: E402
from stable_baselines3.common.vec_env import DummyVecEnv  # noqa: E402

from racetrack_env.sb3 import RacetrackVecEnv  # noqa: E402


@pytest.mark.parametrize("env_id", [CITIES, CIRCUIT])
def test_its_checker_passes(env_id):
    check_env(gym.make(env_id).unwrapped)


@pytest.mark.parametrize("env_id", [CITIES, CIRCUIT])
def test_the_adapter_behaves_as_its_own_vector_does(env_id):
    ours = RacetrackVecEnv(env_id, 3, seed=4, time_limit_factor=1)
    theirs = DummyVecEnv([lambda: gym.make(env_id, time_limit_factor=1)] * 3)
    theirs.seed(4)
    assert np.array_equal(ours.reset(), theirs.reset())
    ends = 0
    for actions in np.random.default_rng(0).integers(9, size=(300, 3)):
        np.testing.assert_equal(step := ours.step(actions), theirs.step(actions))
        ends += step[2].sum()
    assert ends


def test_a_saved_model_is_evaluated_with_the_spaces_it_was_trained_on(tmp_path):
    envs = RacetrackVecEnv(num_envs=4, lookahead=2, actions="multidiscrete")
    model = sb3.PPO("MlpPolicy", envs, n_steps=16, batch_size=64, n_epochs=1, seed=0).learn(64)
    model.save(tmp_path / "model.zip")
    assert evaluate(tmp_path / "model.zip", "star").episodes == evaluate(model, "star").episodes
