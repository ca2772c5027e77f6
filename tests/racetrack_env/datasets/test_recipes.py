"""What a dataset keeps of the way that it was made, and how it is read."""

import json
import sys

import numpy as np
import pytest

from racetrack_env import Dataset, FileError, Racer, Replay, generate_dataset, import_replays, save_replay
from solvers import ArgumentError, Circuit, CityCourse, CourseError, LimitError, State
from solvers.multipoint import many, shared_masks

HOP, FIELD, LANE = CityCourse([(0,), (1,)]), CityCourse([(0, 0), (1, 0)]), Circuit(["S.F"])


def replay(course, actions):
    return Replay(course, [Racer(course, "You", actions)])


def test_a_policy_whose_file_has_changed_does_not_resume(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (path := tmp_path / "mine.py").write_text("def act(_):\n    return 4\n")
    for _ in range(2):
        generate_dataset(tmp_path / "data", 1, policy=f"{path}:act")
    path.write_text("def act(_):\n    return 5\n")
    with pytest.raises(FileError, match="policies have changed"):
        generate_dataset(tmp_path / "data", 1, policy=f"{path}:act")


@pytest.mark.parametrize(
    ("settings", "error", "words"),
    [
        ({"policy": "noisy"}, ArgumentError, "as in noisy:0.1, not 'noisy'"),
        ({"policy": "noisy:1.5"}, ArgumentError, "from 0 to 1"),
        ({"policy": {}}, ArgumentError, "at least one policy"),
        ({"policy": {"optimal": 0}}, ArgumentError, "the weight of 'optimal'"),
        ({"episodes": 10**9}, LimitError, "holds up to 200,000,000 of them"),
        ({"env_arguments": {"n_cities": 9000}}, LimitError, "shorten the observations with a lookahead"),
    ],
)
def test_a_recipe_that_cannot_be_made_says_why(tmp_path, settings, error, words):
    with pytest.raises(error, match=words):
        generate_dataset(tmp_path / "data", **{"episodes": 1, "env_arguments": {"dimension": 1, "size": 9}} | settings)


def test_noise_runs_from_none_to_all_and_numpy_numbers_are_stored_plainly(tmp_path):
    arguments = {"dimension": np.int64(3)}
    dataset = generate_dataset(tmp_path / "data", 20, policy={"noisy:0": 1, "noisy:1": 1}, env_arguments=arguments)
    assert {(episode.policy, episode.optimal) for episode in dataset} == {("noisy:0", True), ("noisy:1", False)}
    assert json.dumps(Dataset(tmp_path / "data").env_arguments) == '{"dimension": 3}'


@pytest.mark.parametrize("arguments", [{}, {"dimension": 3, "n_cities": 3}, {"cities": [[0], [4], [4], [1]]}])
def test_episodes_that_are_solved_together_are_those_of_one_oracle_each(tmp_path, monkeypatch, arguments):
    def shard(name):
        policy = {"optimal": 3, "noisy:0.2": 1}
        folder = generate_dataset(tmp_path / name, 40, policy=policy, env_arguments=arguments, labels=True).folder
        return (folder / "shard-000000.npz").read_bytes()

    together = shard("together")
    monkeypatch.setattr(shared_masks, "SIZES", ())
    monkeypatch.setattr(many, "_BOXES_OF_ONE", 150)
    assert shard("some too large") == together
    monkeypatch.setattr(many, "MOST_CITIES", 0)
    assert shard("one by one") == together


@pytest.mark.parametrize("labels", [False, True])
@pytest.mark.parametrize("arguments", [{"time_limit_factor": 1.2}, {"cities": [[0, 0], [9, 3], [9, 3], [1, 8]]}])
def test_episodes_from_the_tables_of_ways_are_those_of_one_oracle_each(tmp_path, monkeypatch, arguments, labels):
    def shard(name):
        policy = {"optimal": 1, "noisy:0.1": 1, "noisy:1": 1}
        folder = generate_dataset(tmp_path / name, 24, policy=policy, env_arguments=arguments, labels=labels).folder
        return (folder / "shard-000000.npz").read_bytes()

    from_the_tables = shard("tables")
    monkeypatch.setattr(shared_masks, "SIZES", (shared_masks.SIZES[0]._replace(speed_cap=2),))
    assert shard("much not proven") == from_the_tables
    monkeypatch.setattr(shared_masks, "SIZES", ())
    monkeypatch.setattr(many, "MOST_CITIES", 0)
    assert shard("one by one") == from_the_tables


def test_shards_hold_fewer_episodes_as_they_grow(tmp_path):
    """Up to 100,000 steps and 64 MiB, if each episode ran to its time limit: here, six steps."""
    cities = [(0,) * 8, (1,) * 8]
    made = [
        generate_dataset(tmp_path / f"{labels}", 1, env_arguments={"cities": cities}, labels=labels)
        for labels in (False, True)
    ]
    slow = generate_dataset(tmp_path / "slow", 1, env_arguments={"cities": HOP, "time_limit_factor": 500})
    assert [dataset.manifest.recipe.shard_episodes for dataset in (*made, slow)] == [1000, 188, 100]


def test_replays_of_several_kinds_are_listed_with_the_options_that_choose(tmp_path):
    replays = [replay(HOP, [2]), replay(FIELD, [7]), replay(FIELD, [4]), replay(LANE, [7])]
    with pytest.raises(ArgumentError) as refused:
        import_replays(tmp_path / "data", replays)
    assert str(refused.value).endswith(
        "--env-id Racetrack-v0 --env dimension=1 (1) or --env-id Racetrack-v0 --env dimension=2 (2) "
        "or --env-id RacetrackCircuit-v0 (1)"
    )
    with pytest.raises(FileError, match="no replay with a drive"):
        import_replays(tmp_path / "data", replay(HOP, []))
    with pytest.raises(ArgumentError, match="slip comes from the replays"):
        import_replays(tmp_path / "data", replays[-1], env_arguments={"reward": "sparse", "slip": 0.1})


def test_a_drive_from_mid_road_is_imported_only_if_the_environment_could_begin_there(tmp_path):
    ring = Circuit(["...1...", ".#####.", ".#####2", "..FS..."])
    for name, gates_behind in (("drawn", 0), ("made-up", 1)):
        racer = Racer(ring, "You", [7], start=State((5, 0), (0, 0), gates_behind))
        save_replay(Replay(ring, [racer]), tmp_path / "saved" / f"{name}.json")

    refusal = r"made-up.json: racer 'You' begins at \(5, 0\) with 1 gate behind it, .*leave this replay out"
    with pytest.raises(FileError, match=refusal) as raised:
        import_replays(tmp_path / "data", tmp_path / "saved")
    assert isinstance(raised.value, CourseError)  # as in the releases
    (episode,) = import_replays(tmp_path / "data", tmp_path / "saved" / "drawn.json")
    assert episode.start == State((5, 0), (0, 0), 0)


def test_imported_replays_keep_the_settings_that_were_given(tmp_path):
    dataset = import_replays(tmp_path / "data", replay(LANE, [7]), env_arguments={"time_limit_factor": 7})
    assert dataset.env_arguments == {"time_limit_factor": 7, "track": [{"grid": ["S.F"]}]}


def test_episodes_are_indexed_as_a_list_is(tmp_path):
    dataset = generate_dataset(tmp_path / "data", 3, env_arguments={"cities": HOP})
    assert [dataset[index].course.name for index in (-3, -1, 1)] == ["Episode 0", "Episode 2", "Episode 1"]
    assert repr(dataset[2]) == "<Episode 2: 2 moves by 'optimal', optimum 2>"
    assert repr(dataset) == f"Dataset({str(tmp_path / 'data')!r})"
    for index in (3, -4):
        with pytest.raises(IndexError, match="the dataset has 3"):
            dataset[index]


@pytest.mark.parametrize("named", [{"track": "oval"}, {"track": ["oval"]}, {"cities": "star"}])
def test_a_manifest_that_names_a_course_is_refused(tmp_path, named):
    path = generate_dataset(tmp_path / "data", 1).folder / "manifest.json"
    manifest = json.loads(path.read_text())
    manifest["recipe"]["env_arguments"] = named
    path.write_text(json.dumps(manifest))
    with pytest.raises(FileError, match="written out in the manifest, not named"):
        Dataset(tmp_path / "data")


def test_a_function_with_the_name_of_a_built_in_policy_drives_itself(tmp_path):
    def greedy(observation):
        return 7

    (episode,) = generate_dataset(tmp_path, 1, policy=greedy)
    assert (set(episode.actions.tolist()), episode.policy) == ({7}, "greedy (user's)")
