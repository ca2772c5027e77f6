"""Stable-Baselines3 models get the observations that they were trained on."""

import pytest

from racetrack_env import evaluate

sb3 = pytest.importorskip("stable_baselines3", reason="needs the sb3 extra")
contrib = pytest.importorskip("sb3_contrib", reason="needs the sb3 extra")

from racetrack_env.sb3 import RacetrackVecEnv  # noqa: E402


@pytest.mark.parametrize(
    ("algorithm", "policy"),
    [("QRDQN", "MlpPolicy"), ("MaskablePPO", "MlpPolicy"), ("RecurrentPPO", "MlpLstmPolicy"), ("TRPO", "MlpPolicy")],
)
def test_contributed_models_load(algorithm, policy, tmp_path):
    model = getattr(contrib, algorithm)(policy, RacetrackVecEnv(num_envs=2), seed=0)
    model.save(tmp_path / "model.zip")
    assert (
        evaluate(tmp_path / "model.zip", "triangle").racers[0].actions == evaluate(model, "triangle").racers[0].actions
    )
