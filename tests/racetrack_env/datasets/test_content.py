import json
import math

import gymnasium as gym
import numpy as np
import pytest

from racetrack_env import (
    Dataset,
    PolicyError,
    Racer,
    Replay,
    generate_dataset,
    import_replays,
    load_course,
    load_replay,
    save_replay,
)
from racetrack_env.datasets import recipes
from solvers import ArgumentError, CityCourse, LimitError, solve
from tests.brute_force import move, shortest, start_of
from tests.racetrack_env.envs.kinds import CIRCUIT, every_configuration

MIXTURE = {"optimal": 2, "noisy:0.3": 2, "greedy": 1, "stop-and-go": 1, "random": 1}


def coast(observation):
    return 4 if observation[0] else 7


@every_configuration
def test_episodes_are_what_the_environment_gives(env_id, arguments, tmp_path):
    labels = arguments.get("dimension") != 8
    dataset = generate_dataset(tmp_path, 14, policy=MIXTURE, env_id=env_id, env_arguments=arguments, labels=labels)
    env = gym.make(dataset.env_id, **dataset.env_arguments)
    for episode in dataset:
        observations, steps = [env.reset(seed=episode.seed)[0]], []
        for action in episode.actions:
            observation, *step, info = env.step(action)
            observations.append(observation)
            steps.append(tuple(step))
        assert np.array_equal(episode.observations, observations)
        assert steps == list(zip(episode.rewards, episode.terminations, episode.truncations, strict=True))
        assert [any(step[1:]) for step in steps] == [False] * (len(steps) - 1) + [True]
        assert episode.finished == info["is_success"]
        assert episode.replay().racers[0].states == env.unwrapped.replay().racers[0].states
        assert episode.optimum == pytest.approx(env.unwrapped.course.oracle().moves_left(episode.start))
        assert episode.optimal or episode.policy != "optimal"
    assert len({episode.policy for episode in dataset}) > 2
    assert not all(episode.optimal for episode in dataset)
    dataset.verify()


def test_labels_against_breadth_first_search(tmp_path):
    small = {"dimension": 1, "n_cities": 3, "size": 9}
    for episode in generate_dataset(tmp_path, 8, policy="noisy:0.3", env_arguments=small, labels=True):
        cities = episode.course.cities
        state = start_of(cities)
        for step, action in enumerate(episode.actions.tolist()):
            costs = [1 + shortest(cities, move(cities, state, (change,))) for change in (-1, 0, 1)]
            assert (episode.action_costs[step].tolist(), episode.cost_to_go[step]) == (costs, min(costs))
            assert episode.optimal_actions[step].tolist() == [cost == min(costs) for cost in costs]
            state = move(cities, state, (action - 1,))
        assert episode.optimal == (episode.finished and len(episode.actions) == shortest(cities))


def test_optimal_episodes_do_not_teach_one_line(tmp_path):
    dataset = generate_dataset(tmp_path, 20, env_arguments={"cities": "star"})
    assert len({tuple(episode.actions) for episode in dataset}) > 15
    assert {len(episode.actions) for episode in dataset} == {solve(load_course("star")).length}


def test_an_episode_without_a_proof_is_never_labelled_optimal(tmp_path):
    dataset = generate_dataset(
        tmp_path, 3, env_arguments={"n_cities": 30, "size": 100}, labels=True, memory_limit=30_000
    )
    for episode in dataset:
        assert (episode.finished, episode.optimal, episode.optimum) == (True, False, None)
        assert np.isnan(episode.action_costs).all()
        assert not episode.optimal_actions.any()
    dataset.verify()
    with pytest.raises(LimitError, match="cannot drive"):
        generate_dataset(tmp_path / "noisy", 1, policy="noisy:0.5", memory_limit=1000)


def test_a_users_policy_drives_and_the_oracle_labels(tmp_path):
    (episode,) = generate_dataset(tmp_path, 1, policy=coast, labels=True)
    assert episode.actions.tolist() == [7] + [4] * (len(episode.actions) - 1)
    assert episode.cost_to_go[-1] > episode.cost_to_go[0] == episode.optimum


def test_a_faulty_policy_is_named_and_claims_no_folder(tmp_path):
    with pytest.raises(PolicyError, match=r"episode 0 .* at step 0, <lambda> returned a bad action"):
        generate_dataset(tmp_path / "data", 5, policy=lambda _: 99)
    assert not (tmp_path / "data").exists()


def test_numpy_alone_reads_a_shard(tmp_path):
    dataset = generate_dataset(tmp_path, 5, labels=True)
    (entry,) = json.loads((tmp_path / "manifest.json").read_text())["shards"]
    with np.load(tmp_path / entry["file"], allow_pickle=False) as shard:
        assert len(shard["observations"]) == shard["lengths"].sum() + 5 == entry["steps"] + 5
        assert np.array_equal(shard["actions"][-len(dataset[4].actions) :], dataset[-1].actions)


def test_minibatches_hold_every_step_once_in_a_seeded_order(tmp_path, monkeypatch):
    monkeypatch.setattr(recipes, "MAX_SHARD_EPISODES", 2)
    dataset = generate_dataset(tmp_path, 37)

    def steps(seed):
        batches = list(dataset.minibatches(50, seed))
        assert [len(batch["actions"]) for batch in batches[:-1]] == [50] * (math.ceil(dataset.steps / 50) - 1)
        columns = (
            np.concatenate([batch[key] for batch in batches])
            for key in ("observations", "actions", "next_observations")
        )
        return [(before.tobytes(), action, after.tobytes()) for before, action, after in zip(*columns, strict=True)]

    in_order = [
        (one.observations[step].tobytes(), action, one.observations[step + 1].tobytes())
        for one in dataset
        for step, action in enumerate(one.actions)
    ]
    assert steps(0) == steps(0) != steps(1)
    assert sorted(steps(0)) == sorted(in_order)


def test_imported_replays_keep_every_move_and_their_luck(tmp_path):
    replay = load_replay("wet-kidney")
    dataset = import_replays(tmp_path, "wet-kidney", labels=True)
    assert [episode.replay().racers[0].states for episode in dataset] == [racer.states for racer in replay.racers]
    assert [(one.policy, one.optimal, one.seed) for one in dataset] == [
        ("replay:Greedy", False, None),
        ("replay:Optimal", True, None),
    ]
    dataset.verify()


def test_a_folder_of_saved_races_is_imported_by_kind_without_its_rivals(tmp_path):
    course = CityCourse([(0, 0), (1, 0)])
    dawdler, quitter = Racer(course, "Slow", [4] * 50 + [7, 1]), Racer(course, "Gone", [7])
    racers = [dawdler, quitter, Racer(course, "Idle"), Racer(course, "Optimal", [7, 1], tags=["rival"])]
    save_replay(Replay(course, racers), tmp_path / "saved" / "a.json")
    save_replay(load_replay("wet-kidney"), tmp_path / "saved" / "b.json")
    with pytest.raises(ArgumentError, match=f"--env-id {CIRCUIT}"):
        import_replays(tmp_path / "data", tmp_path / "saved")
    slow, gone = import_replays(tmp_path / "data", tmp_path / "saved", env_id="Racetrack-v0")
    assert (len(slow.actions), slow.finished, slow.truncations.any()) == (52, True, False)
    assert (gone.finished, gone.truncations.tolist()) == (False, [True])
    Dataset(tmp_path / "data").verify()


@pytest.mark.parametrize(
    "arguments",
    [
        {"episodes": 0},
        {"policy": "noisy:2"},
        {"policy": "best"},
        {"policy": {"optimal": -1}},
        {"policy": {}},
        {"workers": 0},
        {"engine": "spark"},
        {"address": "auto"},
        {"env_arguments": {"colour": 1}},
    ],
    ids=str,
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, arguments):
    with pytest.raises(ArgumentError):
        generate_dataset(tmp_path / "data", **{"episodes": 1} | arguments)
    assert not (tmp_path / "data").exists()
