"""Models with the dictionary observations of `RacetrackGoal-v0`."""

import gymnasium as gym
import pytest
from gymnasium.wrappers import FlattenObservation, TransformObservation

from racetrack_env import evaluate, load_suite
from racetrack_env.evaluation.suite import make_suite
from solvers import ArgumentError
from tests.racetrack_env.models.training import RacetrackVecEnv, envs_of, sb3, trained, vec

GOALS = "racetrack/goals-v0"
SUITE = make_suite("four", load_suite("goals").courses[:4])


def scored_actions(policy, **settings):
    return [racer.actions[:12] for racer in evaluate(policy, SUITE, **settings).racers]


def plain_actions(model, wrapper=lambda env: env, prepare=lambda observation: observation):
    env = wrapper(gym.make(GOALS))
    episodes = []
    for course in SUITE.courses:
        observation, _ = env.reset(options={"start": course.start[:2], "goal": course.goal})
        episodes.append([])
        for _ in range(12):
            action = int(model.predict(prepare(observation), deterministic=True)[0])
            episodes[-1].append(action)
            observation, *_ = env.step(action)
    assert len({action for actions in episodes for action in actions}) > 1
    return episodes


def halved(env):
    return TransformObservation(env, lambda seen: {key: seen[key] / 2 for key in seen}, env.observation_space)


@pytest.mark.parametrize("make_envs", [lambda: RacetrackVecEnv(GOALS, 2), lambda: envs_of(env_id=GOALS)])
def test_a_model_with_hindsight_replay_is_scored_live_and_from_its_file(make_envs, tmp_path):
    model = trained(make_envs(), "DQN", replay_buffer_class=sb3.HerReplayBuffer)
    model.save(tmp_path / "her.zip")
    assert scored_actions(model) == scored_actions(tmp_path / "her.zip") == plain_actions(model)
    assert evaluate(model, SUITE, values=True).episodes[0].action_value_error > 0


@pytest.mark.parametrize("wrapper", [FlattenObservation, halved])
def test_a_live_model_keeps_its_wrappers_and_a_saved_one_asks_for_them(wrapper, tmp_path):
    model = trained(envs_of(wrapper, env_id=GOALS))
    model.save(tmp_path / "model.zip")
    expected = plain_actions(model, wrapper)
    assert scored_actions(model) == scored_actions(tmp_path / "model.zip", wrappers=[wrapper]) == expected
    with pytest.raises(ArgumentError, match="--wrapper"):
        evaluate(tmp_path / "model.zip", SUITE)


def test_a_normalised_model_is_given_its_statistics(tmp_path):
    envs = vec.VecNormalize(RacetrackVecEnv(GOALS, 2))
    model = trained(envs)
    model.save(tmp_path / "model.zip")
    with pytest.raises(ArgumentError, match="trained on normalised observations"):
        evaluate(tmp_path / "model.zip", SUITE)
    envs.save(tmp_path / "model_vecnormalize.pkl")
    expected = plain_actions(model, prepare=envs.normalize_obs)
    assert scored_actions(model) == scored_actions(tmp_path / "model.zip") == expected


def test_a_wrapper_that_reads_the_training_environment_is_refused():
    def peeking(env):
        def shifted(seen):
            return {key: seen[key] - env.unwrapped.goal.position[0] for key in seen}

        return TransformObservation(env, shifted, env.observation_space)

    with pytest.raises(ArgumentError, match="reads the training environment"):
        evaluate(trained(envs_of(peeking, env_id=GOALS)), SUITE)
