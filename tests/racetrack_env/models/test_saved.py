"""A saved model gets what is stated, or what its file shows for sure."""

import functools
import json

import gymnasium as gym
import pytest

from racetrack_cli.main import main
from racetrack_env import FileError, evaluate, generate_dataset
from racetrack_env.errors import ScoreWarning
from racetrack_env.evaluation.suite import save_suite
from solvers import ArgumentError
from tests.racetrack_env.models.training import (
    SUITE,
    actions_in,
    driven_by_hand,
    envs_of,
    halved,
    masked,
    sb3,
    three_frames,
    trained,
    vec,
)

CheckpointCallback = pytest.importorskip("stable_baselines3.common.callbacks").CheckpointCallback


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def normalised(**arguments):
    return vec.VecNormalize(envs_of(**arguments))


def saved(name, envs, algorithm="A2C", statistics=None, **options):
    model = trained(envs, algorithm, **options)
    model.save(name)
    if statistics:
        model.get_vec_normalize_env().save(statistics)
    return model


def scored(policy, **settings):
    return evaluate(policy, SUITE, regret=False, **settings)


def test_four_frames_and_a_long_lookahead_are_told_apart_though_their_spaces_are_equal():
    stacked = saved("stacked.zip", vec.VecFrameStack(envs_of(), 4))
    far = saved("far.zip", envs_of(lookahead=22))
    assert stacked.observation_space == far.observation_space
    assert scored("far.zip").given == {"observation": "vector", "lookahead": 22, "sample": False}
    result = scored("stacked.zip")
    assert result.given == {"observation": "vector", "lookahead": 4, "frames": 4, "sample": False}
    assert result.notes == ["inferred observation=vector, lookahead=4, 4 frames stacked as by VecFrameStack"]
    with pytest.raises(ArgumentError, match="cannot give as 4 frames"):
        scored("far.zip", env_arguments={"lookahead": 4})
    with pytest.warns(ScoreWarning, match="cannot give as 4 frames"):
        assert scored("far.zip", frames=4).given["lookahead"] == 4


def test_the_default_observation_needs_no_trace_on_a_suite_of_another_size():
    model = sb3.A2C("MlpPolicy", envs_of())
    model.save("untrained.zip")
    assert evaluate("untrained.zip", "star", regret=False).given["lookahead"] == 4


def test_frames_that_gymnasium_stacked_are_not_taken_for_the_librarys():
    def flat_frames(env):
        return gym.wrappers.FlattenObservation(three_frames(gym.wrappers.TimeLimit(env, 5)))

    model = saved("model.zip", envs_of(flat_frames), steps=10)  # so it has just begun an episode
    with pytest.raises(ArgumentError, match="not as VecFrameStack does"):
        scored("model.zip")
    wrappers = [three_frames, gym.wrappers.FlattenObservation]
    expected = driven_by_hand(model, functools.partial(envs_of, *wrappers))
    assert actions_in(scored("model.zip", wrappers=wrappers)) == expected


@pytest.mark.parametrize("algorithm", ["A2C", "DQN"])
def test_a_checkpoint_finds_the_statistics_that_are_named_after_it(algorithm):
    callback = CheckpointCallback(6, ".", "run", save_vecnormalize=True)
    trained(normalised(), algorithm, learning={"callback": callback})
    assert scored("run_12_steps.zip").given["statistics"] == "run_vecnormalize_12_steps.pkl"


def test_stated_settings_win_and_are_remarked_on_where_the_model_shows_otherwise():
    model = saved("normal.zip", normalised(), statistics="normal_vecnormalize.pkl")
    saved("plain.zip", envs_of(), "DQN")
    with pytest.warns(ScoreWarning, match="trained on normalised observations, and is given raw ones"):
        result = scored("normal.zip", statistics="none")
    assert actions_in(result) == driven_by_hand(model, envs_of)
    assert str(result).splitlines()[1].startswith("Caution: normal.zip was trained on normalised")
    with pytest.warns(ScoreWarning, match="trained on raw observations"):
        scored("plain.zip", statistics="normal_vecnormalize.pkl")
    with pytest.warns(ScoreWarning, match="its wrappers had not changed"):
        scored("plain.zip", wrappers=[halved])


def test_wrong_statistics_are_refused(tmp_path):
    saved("model.zip", normalised())
    (tmp_path / "text.pkl").write_text("mean,variance")
    with pytest.raises(FileError, match="not a file from"):
        scored("model.zip", statistics="text.pkl")
    with pytest.raises(ArgumentError, match="shape"):
        scored("model.zip", statistics=normalised(lookahead=2))
    with pytest.raises(ArgumentError, match="statistics are a VecNormalize"):
        scored("model.zip", statistics=3)


def test_a_dataset_goes_on_with_a_warning_where_a_score_would_ask():
    saved("model.zip", envs_of(masked), "MaskablePPO")
    with pytest.warns(UserWarning, match="nothing here gives it action masks, so it may not drive as it was trained"):
        assert len(generate_dataset("data", 1, policy="model.zip", workers=1)) == 1


def test_a_dataset_refuses_a_model_that_surely_lacks_its_statistics():
    saved("model.zip", normalised())
    with pytest.raises(ArgumentError, match=r"beside the model as model_vecnormalize.pkl"):
        generate_dataset("data", 1, policy="model.zip", workers=1)


@pytest.fixture
def command(capsys):
    """Gives the regrets of each policy, which tell its moves apart, and what each was given."""
    save_suite(SUITE, "suite.json")

    def run(text):
        status = main(["evaluate", "--suite", "suite.json", "--json", *text.split()])
        printed = capsys.readouterr()
        if status:
            return printed.err
        return [([one["regrets"] for one in result["episodes"]], result["given"]) for result in json.loads(printed.out)]

    return run


def outcome(model):
    return [episode.regrets for episode in evaluate(model, SUITE).episodes]


@pytest.mark.parametrize(
    "text",
    [
        "--policy a.zip --statistics a.pkl --policy b.zip --statistics b.pkl --policy plain.zip",
        "--policy a.zip --statistics a.pkl --policy b.zip --statistics b.pkl --policy plain.zip --statistics none",
        "--runs M a.zip --statistics a.pkl --runs M b.zip --statistics b.pkl --runs M plain.zip",
    ],
)
def test_each_model_has_the_statistics_that_follow_it(command, text):
    models = [saved(f"{name}.zip", normalised(), statistics=f"{name}.pkl", seed=ord(name)) for name in "ab"]
    models.append(saved("plain.zip", envs_of(), "DQN"))
    outcomes, given = zip(*command(text), strict=True)
    assert list(outcomes) == list(map(outcome, models))
    assert [one.get("statistics") for one in given] == ["a.pkl", "b.pkl", None]


def test_statistics_for_several_models_go_only_to_the_one_whose_they_are(command):
    models = [saved("a.zip", normalised(), statistics="a.pkl"), saved("plain.zip", envs_of(), "DQN")]
    for text in ("--policy a.zip --policy plain.zip --statistics a.pkl", "--statistics a.pkl --runs M a.zip plain.zip"):
        assert [regrets for regrets, _ in command(text)] == list(map(outcome, models))
    saved("b.zip", normalised(), seed=1)
    assert "a.pkl was given for several models" in command("--policy a.zip --policy b.zip --statistics a.pkl")


def test_other_settings_for_several_models_go_to_those_that_they_fit(command):
    models = [saved("halved.zip", envs_of(halved, lookahead=3)), saved("plain.zip", envs_of())]
    models.append(saved("near.zip", envs_of(lookahead=3)))
    wrapper = "tests.racetrack_env.models.training:halved"
    results = command(f"--policy halved.zip --policy plain.zip --policy near.zip --wrapper {wrapper} --env lookahead=3")
    assert [regrets for regrets, _ in results] == list(map(outcome, models))
    assert [given.get("wrappers") for _, given in results] == [[wrapper], None, None]


class SavesOnce(CheckpointCallback):
    """As `EvalCallback` saves the best model, in the middle of a step."""

    def _on_step(self):
        if self.n_calls == 6:
            self.model.save("best_model.zip")
            if self.save_vecnormalize:
                self.model.get_vec_normalize_env().save("vecnormalize.pkl")
        return True


@pytest.mark.parametrize("algorithm", ["A2C", "DQN"])
def test_the_best_model_has_the_statistics_of_its_run(algorithm):
    model = trained(normalised(), algorithm, learning={"callback": SavesOnce(1, ".")})
    model.get_vec_normalize_env().save("vecnormalize.pkl")
    with pytest.raises(ArgumentError, match="Nothing shows"):
        scored("best_model.zip")
    with pytest.warns(UserWarning, match=r"is given vecnormalize\.pkl, which nothing shows to be its own"):
        generate_dataset("data", 1, policy="best_model.zip", workers=1)

    model.save("final.zip")
    assert scored("best_model.zip").given["statistics"] == "vecnormalize.pkl"
    saved("final.zip", normalised(), statistics="vecnormalize.pkl", seed=1)  # another run overwrites both
    with pytest.raises(ArgumentError, match="Nothing shows"):
        scored("best_model.zip")

    trained(normalised(), algorithm, learning={"callback": SavesOnce(1, ".", save_vecnormalize=True)})
    assert scored("best_model.zip").given["statistics"] == "vecnormalize.pkl"


def test_a_dictionary_that_is_normalised_in_part():
    def split(env):
        space = gym.spaces.Dict(car=gym.spaces.Box(-1, 1, (6,)), cities=gym.spaces.Box(-1, 1, (12,)))
        return gym.wrappers.TransformObservation(env, lambda seen: {"car": seen[:6], "cities": seen[6:]}, space)

    def make_envs(**arguments):
        return vec.VecNormalize(envs_of(split, **arguments), norm_obs_keys=["car"])

    model = saved("model.zip", make_envs(), statistics="vecnormalize.pkl")
    expected = driven_by_hand(model, make_envs)
    assert actions_in(scored("model.zip", wrappers=[split])) == actions_in(scored(model)) == expected


def test_a_library_that_keeps_its_traces_elsewhere_is_refused_and_not_scored_on_a_guess():
    model = trained(vec.VecNormalize(envs_of()))
    del model._last_original_obs
    with pytest.raises(ArgumentError, match="has no _last_original_obs in this version of Stable-Baselines3"):
        evaluate(model, SUITE)
