import json

import numpy as np
import pytest

from racetrack_env import Dataset, generate_dataset, import_replays
from racetrack_env.datasets.episode import padded
from tests.brute_force import move, shortest, start_of
from tests.test_stored_formats import SAMPLES

BUILT_IN = dict.fromkeys(("optimal", "noisy:0.3", "greedy", "short-sighted", "stop-and-go", "random"), 1)
WET_FIELD = {"track": {"grid": ["......F", "S..##..", "S..##.."]}, "slip": 0.3, "actions": "multidiscrete"}


def coast(observation):
    return 4


@pytest.mark.parametrize("labels", [False, True])
def test_those_of_a_noisy_policy_against_breadth_first_search(tmp_path, labels):
    line = {"dimension": 1, "n_cities": 3, "size": 9}
    for episode in generate_dataset(tmp_path, 4, policy="noisy:0.3", env_arguments=line, labels=labels):
        cities = episode.course.cities
        state = start_of(cities)
        for action, stated in zip(episode.actions.tolist(), episode.action_probabilities, strict=True):
            lengths = [shortest(cities, move(cities, state, (change,))) for change in (-1, 0, 1)]
            is_best = [length == min(lengths) for length in lengths]
            assert stated.tolist() == pytest.approx([0.1 + 0.7 * best / sum(is_best) for best in is_best])
            state = move(cities, state, (action - 1,))


@pytest.mark.parametrize("policy", BUILT_IN)
def test_actions_are_taken_as_often_as_stated(tmp_path, policy):
    episodes = 20 if policy in ("greedy", "stop-and-go") else 200
    zigzag = {"cities": [[0, 0], [5, 1], [0, 3]], "time_limit_factor": 1}
    dataset = generate_dataset(tmp_path, episodes, policy=policy, env_arguments=zigzag, labels=True)
    (batch,) = dataset.minibatches(dataset.steps)
    stated = batch["action_probabilities"]
    was_taken = batch["actions"][:, np.newaxis] == np.arange(9)
    assert stated.sum(axis=1) == pytest.approx(1)
    for chance in np.unique(stated):
        outcomes = was_taken[stated == chance]
        standard_error = np.sqrt(chance * (1 - chance) / len(outcomes))
        assert abs(outcomes.mean() - chance) <= 4 * standard_error


@pytest.mark.parametrize("arguments", [{"n_cities": 3}, WET_FIELD], ids=["cities", "circuit"])
def test_they_are_the_same_whether_stored_or_worked_out(tmp_path, arguments):
    stored, bare = (
        generate_dataset(tmp_path / str(labels), 30, policy=BUILT_IN, env_arguments=arguments, labels=labels)
        for labels in (True, False)
    )
    assert {episode.policy for episode in stored} == set(BUILT_IN)
    for one, other in zip(stored, bare, strict=True):
        assert np.array_equal(one.action_probabilities, other.action_probabilities)
        assert np.array_equal(one.action_probabilities, stored[one.index].action_probabilities)
    assert "action_probabilities" in next(stored.shards())
    assert "action_probabilities" not in next(bare.minibatches(8))
    stored.verify()


def test_a_users_policy_and_a_replay_have_none(tmp_path):
    mixed = generate_dataset(tmp_path / "mixed", 6, policy={coast: 1, "random": 1}, labels=True)
    assert {(one.policy, one.action_probabilities is None) for one in mixed} == {("coast", True), ("random", False)}
    (batch,) = mixed.minibatches(mixed.steps)
    unknown_steps = sum(len(episode.actions) for episode in mixed if episode.policy == "coast")
    assert np.isnan(batch["action_probabilities"]).all(axis=1).sum() == unknown_steps
    imported = import_replays(tmp_path / "imported", SAMPLES / "replay-1.json", labels=True)
    assert imported[0].action_probabilities is None
    assert "action_probabilities" not in next(imported.minibatches(8))


@pytest.mark.parametrize("labels", [False, True])
def test_they_are_not_guessed_where_the_best_moves_are_not_proven(tmp_path, labels):
    large = {"n_cities": 30, "size": 100}
    (episode,) = generate_dataset(tmp_path, 1, env_arguments=large, labels=labels, memory_limit=30_000)
    assert np.isnan(episode.action_probabilities).all()


def test_a_batch_of_episodes_has_them_padded():
    episodes = list(Dataset(SAMPLES / "dataset-1"))
    batch = padded(episodes)
    assert batch["action_probabilities"].sum(axis=2) == pytest.approx(batch["mask"].astype(float))


@pytest.mark.parametrize(
    ("policy", "labels", "version"), [("noisy:0.1", True, 1), ("short-sighted", False, 1), ("short-sighted", True, 3)]
)
def test_only_a_dataset_that_stores_them_needs_the_new_version(tmp_path, policy, labels, version):
    generate_dataset(tmp_path, 1, policy=policy, labels=labels)
    assert json.loads((tmp_path / "manifest.json").read_text())["version"] == version
