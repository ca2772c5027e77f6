"""Datasets of `RacetrackGoal-v0`."""

import gymnasium as gym
import numpy as np
import pytest

from racetrack_cli.main import main
from racetrack_env import FileError, generate_dataset, import_replays, load_dataset, load_suite, write_parquet
from racetrack_env.datasets.shard_file import packed, unpacked
from solvers import ArgumentError, branching_costs
from tests.racetrack_env.datasets.test_reliability import rewrite_shard

GOAL = "RacetrackGoal-v0"
MIXTURE = dict.fromkeys(("optimal", "noisy:0.3", "short-sighted", "greedy", "random"), 1)


def toward_the_goal(observation):
    position, velocity = observation["observation"].reshape(2, -1)
    return np.sign(observation["desired_goal"][: len(position)] - position - 2 * velocity).astype(int) + 1


@pytest.mark.parametrize(
    ("arguments", "policy"), [({}, MIXTURE), ({"dimension": 3, "actions": "multidiscrete"}, toward_the_goal)]
)
def test_its_seed_and_actions_give_each_episode_again_in_the_environment(tmp_path, arguments, policy):
    dataset = generate_dataset(tmp_path, 20, env_id=GOAL, env_arguments=arguments, policy=policy, labels=True)
    dataset.verify()
    env = gym.make(dataset.env_id, **dataset.env_arguments)
    for episode in dataset:
        observation, info = env.reset(seed=episode.seed)
        assert (episode.optimum, episode.course.goal) == (info["distance"], env.unwrapped.goal)
        for step, action in enumerate(episode.actions):
            assert np.array_equal(episode.observations[step], gym.spaces.flatten(env.observation_space, observation))
            assert episode.cost_to_go[step] == info["distance"]
            observation, *outcome, info = env.step(action)
            assert outcome == [episode.rewards[step], episode.terminations[step], episode.truncations[step]]
        assert episode.finished == info["is_success"]


def test_no_numpy_generator_takes_part(tmp_path, monkeypatch):
    monkeypatch.delattr(np.random, "default_rng")
    monkeypatch.delattr(np.random, "Generator")
    assert generate_dataset(tmp_path, 10, env_id=GOAL, policy=MIXTURE).complete


@pytest.mark.parametrize(
    ("arguments", "words"), [({"hold_out": False}, "leave out hold_out"), ({"dimension": 9}, "from 1 to 8")]
)
def test_what_a_dataset_cannot_hold_is_refused(tmp_path, arguments, words):
    with pytest.raises(ArgumentError, match=words):
        generate_dataset(tmp_path / "data", 1, env_id=GOAL, env_arguments=arguments)
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(("change", "words"), [(1, "differ from what driving"), (10**7, "impossible values")])
def test_an_edited_goal_is_noticed(tmp_path, change, words):
    dataset = generate_dataset(tmp_path, 3, env_id=GOAL)
    arrays = unpacked((tmp_path / "shard-000000.npz").read_bytes())
    rewrite_shard(tmp_path, packed(arrays | {"goals": arrays["goals"] + change}))
    with pytest.raises(FileError, match=words):
        type(dataset)(tmp_path).verify()


def test_a_replay_is_imported(tmp_path):
    (episode,) = generate_dataset(tmp_path / "made", 1, env_id="racetrack/goals-v0", policy="noisy:0.3")
    imported = import_replays(tmp_path / "imported", [episode.replay()], labels=True)
    imported.verify()
    assert np.array_equal(imported[0].observations, episode.observations)


def test_parquet_rows_give_the_exact_distance(tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet", reason="needs the parquet extra")
    dataset = generate_dataset(tmp_path / "data", 10, env_id=GOAL, policy=MIXTURE, labels=True)
    table = parquet.read_table(write_parquet(dataset, tmp_path / "data.parquet")).to_pydict()
    rows = np.array(table["observation"])
    assert branching_costs(rows[:, 0:2], rows[:, 2:4], rows[:, 4:6], rows[:, 6:8]).tolist() == table["cost_to_go"]
    assert table["start"][0] + table["goal"][0] == rows[0, :8].tolist()


@pytest.mark.slow
def test_minari_gets_dictionaries(tmp_path, monkeypatch):
    minari = pytest.importorskip("minari", reason="needs the minari extra")
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path / "minari"))
    options = f"--episodes 3 --env-id {GOAL} --labels --workers 1 --verify --minari racetrack/goals-v0"
    assert main(["dataset", str(tmp_path / "data"), *options.split()]) == 0
    copy = minari.load_dataset("racetrack/goals-v0")
    (metadata,) = copy.storage.get_episode_metadata([0])
    first, _ = copy.recover_environment().reset(seed=int(metadata["seed"]))
    np.testing.assert_equal({key: rows[0] for key, rows in copy[0].observations.items()}, first)
    assert metadata["goal"].ravel().tolist() == first["desired_goal"].tolist()


@pytest.mark.slow
def test_no_step_of_the_named_validation_part_heads_for_the_goal_of_a_suite():
    courses = [course for name in ("goals", "goals-validation") for course in load_suite(name).courses]
    held_out = {course.goal.position + course.goal.velocity for course in courses}
    for arrays in load_dataset("goals-mixed", "validation").shards():
        assert not held_out & set(map(tuple, arrays["observations"][:, 4:8].tolist()))
