"""Stable-Baselines3 models get the observations that they were trained on."""

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.wrappers import FrameStackObservation

from racetrack_env import FileError, evaluate, generate_dataset, load_course, random_course
from solvers import ArgumentError

sb3 = pytest.importorskip("stable_baselines3", reason="needs the sb3 extra")
contrib = pytest.importorskip("sb3_contrib", reason="needs the sb3 extra")

from sb3_contrib.common.wrappers import ActionMasker  # noqa: E402
from stable_baselines3.common.policies import ActorCriticPolicy  # noqa: E402
from stable_baselines3.common.vec_env import DummyVecEnv, VecFrameStack, VecNormalize  # noqa: E402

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


COURSE = random_course(3)
CHAINS = {
    "normalised": VecNormalize,
    "stacked": lambda envs: VecFrameStack(envs, 4),
    "normalised, then stacked": lambda envs: VecFrameStack(VecNormalize(envs), 3),
    "stacked, then normalised": lambda envs: VecNormalize(VecFrameStack(envs, 2)),
    "rewards normalised": lambda envs: VecNormalize(envs, norm_obs=False),
}


def trained(envs):
    return sb3.A2C("MlpPolicy", envs, seed=0).learn(200)


@pytest.fixture
def seen_during(monkeypatch):
    """What the network is given while a function runs."""
    seen, predict = [], ActorCriticPolicy.predict

    def recording(policy, observations, *others):
        seen.append(observations.tolist())
        return predict(policy, observations, *others)

    def during(function, *arguments, **keywords):
        seen.clear()
        function(*arguments, **keywords)
        return list(seen)

    monkeypatch.setattr(ActorCriticPolicy, "predict", recording)
    return during


def own_drive(model, envs):
    """As the library itself would drive it."""
    if statistics := model.get_vec_normalize_env():
        statistics.training = False
    observations, done = envs.reset(), False
    while not done:
        observations, _, (done,), _ = envs.step(model.predict(observations, deterministic=True)[0])


@pytest.mark.parametrize("chain", CHAINS)
@pytest.mark.parametrize(
    ("env_id", "arguments", "course"),
    [("Racetrack-v0", {"cities": COURSE}, COURSE), ("RacetrackCircuit-v0", {}, load_course("oval"))],
    ids=["cities", "circuit"],
)
def test_a_model_sees_what_it_would_under_its_own_wrappers(chain, env_id, arguments, course, tmp_path, seen_during):
    model, file = trained(envs := CHAINS[chain](RacetrackVecEnv(env_id, 1, **arguments))), tmp_path / "model.zip"
    expected = seen_during(own_drive, model, envs)
    model.save(file)
    if "normalised" in chain and "rewards" not in chain:
        with pytest.raises(ArgumentError, match="trained on normalised observations"):
            evaluate(file, course)
        model.get_vec_normalize_env().save(tmp_path / "elsewhere.pkl")
        assert seen_during(evaluate, file, course, statistics=tmp_path / "elsewhere.pkl") == expected
        (tmp_path / "elsewhere.pkl").rename(tmp_path / "model_vecnormalize.pkl")
    assert seen_during(evaluate, model, course) == seen_during(evaluate, file, course) == expected
    recipe = {"env_id": env_id, "env_arguments": arguments, "policy": file}
    assert seen_during(generate_dataset, tmp_path / "data", 1, **recipe)[-len(expected) :] == expected


def test_four_frames_and_a_long_lookahead_are_told_apart_though_their_spaces_are_equal():
    stacked, far = trained(VecFrameStack(RacetrackVecEnv(num_envs=1), 4)), trained(RacetrackVecEnv(lookahead=22))
    assert stacked.observation_space == far.observation_space
    assert evaluate(far, COURSE).notes == ["inferred observation=vector, lookahead=22"]
    assert evaluate(stacked, COURSE).notes == [
        "inferred observation=vector, lookahead=4, 4 frames stacked as by VecFrameStack"
    ]


def test_a_models_gymnasium_wrappers_are_asked_for_and_used(seen_during):
    def wrapper(env):
        return FrameStackObservation(env, 3)

    model = trained(envs := DummyVecEnv([lambda: wrapper(gym.make("Racetrack-v0", cities=COURSE))]))
    with pytest.raises(ArgumentError, match="--wrapper"):
        evaluate(model, COURSE)
    assert seen_during(evaluate, model, COURSE, wrappers=[wrapper]) == seen_during(own_drive, model, envs)


def test_a_wrapper_that_keeps_the_space_is_warned_of():
    env = gym.make("Racetrack-v0")
    halved = gym.wrappers.TransformObservation(env, lambda seen: seen / 2, env.observation_space)
    with pytest.warns(UserWarning, match="Give its wrappers"):
        evaluate(trained(halved), COURSE)


def test_a_wrappers_masks_bind_a_maskable_model():
    def only_north(env):
        return ActionMasker(env, lambda _: np.arange(9) == 5)

    model = contrib.MaskablePPO("MlpPolicy", only_north(gym.make("Racetrack-v0")))
    assert set(evaluate(model, COURSE, wrappers=[only_north], regret=False).racers[0].actions) == {5}


def test_wrong_statistics_are_refused(tmp_path):
    model = trained(VecNormalize(RacetrackVecEnv(num_envs=2)))
    (tmp_path / "text.pkl").write_text("mean,variance")
    with pytest.raises(FileError, match="not a file from"):
        evaluate(model, COURSE, statistics=tmp_path / "text.pkl")
    with pytest.raises(ArgumentError, match="shape"):
        evaluate(model, COURSE, statistics=VecNormalize(RacetrackVecEnv(lookahead=2)))


@pytest.mark.parametrize("algorithm", [sb3.DQN, sb3.PPO, contrib.QRDQN])
def test_a_models_values_are_read_in_the_units_of_the_reward(algorithm):
    envs = VecNormalize(RacetrackVecEnv(num_envs=1), norm_obs=False)
    model = algorithm("MlpPolicy", envs, gamma=1, policy_kwargs={"net_arch": []})
    for weights in model.policy.parameters():
        weights.data.fill_(0 if weights.dim() > 1 else 50)
    envs.ret_rms.var = 4
    result = evaluate(model, COURSE, values=True, env_arguments={"bonus": 0})
    moves_left = list(map(COURSE.oracle().moves_left, result.racers[0].states[:-1]))
    assert result.episodes[0].value_error == pytest.approx(100 + np.mean(moves_left))
