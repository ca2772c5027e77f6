import dataclasses
import json

import gymnasium as gym
import numpy as np
import pytest

from racetrack_cli.main import main
from racetrack_env import Dataset, FileError, generate_dataset, import_replays, write_parquet
from racetrack_env.datasets import recipes
from racetrack_env.datasets.episode import collated
from racetrack_env.datasets.minari_export import write_minari
from racetrack_env.files.course_json import course_key
from tests.test_stored_formats import SAMPLES

RECIPES = {
    "cities": {"labels": True},
    "circuit": {"env_arguments": {"track": "oval", "slip": 0.1, "observation": "grid", "lookahead": 2}},
}


@pytest.fixture(params=RECIPES)
def dataset(request, tmp_path, monkeypatch):
    monkeypatch.setattr(recipes, "MAX_SHARD_EPISODES", 4)
    return generate_dataset(tmp_path / "data", 10, policy={"optimal": 1, "noisy:0.2": 1}, **RECIPES[request.param])


def test_episodes_are_the_same_in_any_order(dataset):
    in_order, fresh = list(dataset), Dataset(dataset.folder)
    for index in [*np.random.default_rng(0).integers(10, size=30), *range(10)]:
        for field in dataclasses.fields(episode := fresh[index]):
            np.testing.assert_equal(getattr(episode, field.name), getattr(in_order[index], field.name))


def test_a_shard_that_is_damaged_after_it_was_checked_is_noticed(dataset):
    assert dataset[6].index == 6
    path = dataset.folder / "shard-000001.npz"
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(FileError, match="damaged"):
        dataset[7]


@pytest.mark.filterwarnings("ignore:.*(worker|fork)")
@pytest.mark.parametrize("workers", [0, 1])
def test_a_shuffled_data_loader_gives_every_episode_once_padded(dataset, workers):
    data = pytest.importorskip("torch.utils.data", reason="needs torch")
    indices = []
    for batch in data.DataLoader(dataset, batch_size=4, shuffle=True, num_workers=workers):
        for row, index in enumerate(batch["index"].tolist()):
            episode, mask = dataset[index], batch["mask"][row]
            assert batch["actions"][row][mask].tolist() == episode.actions.tolist()
            assert batch["observations"][row, : mask.sum() + 1].tolist() == episode.observations.tolist()
            assert batch["rewards"][row].sum() == episode.rewards.sum()
            indices.append(index)
    assert sorted(indices) == list(range(10))


def test_parquet_has_a_row_for_each_step(dataset, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet", reason="needs the parquet extra")
    command = ["dataset", str(dataset.folder), "--parquet", str(tmp_path / "steps.parquet")]
    assert [main(command), main(command), main([*command, "--overwrite"])] == [0, 1, 0]
    table = parquet.read_table(tmp_path / "steps.parquet")
    assert json.loads(table.schema.metadata[b"racetrack"])["version"] == 2
    assert len(table) == dataset.steps
    for row in table.to_pylist():
        episode, step = dataset[row["episode"]], row["step"]
        assert row["observation"] + row["next_observation"] == episode.observations[step : step + 2].ravel().tolist()
        assert (row["action"], row["reward"]) == (episode.actions[step], episode.rewards[step])
        assert (row["terminated"] or row["truncated"]) == (step == len(episode.actions) - 1)
        assert (row["policy"], row["optimum"]) == (episode.policy, episode.optimum)
        assert episode.action_costs is None or row["action_costs"] == episode.action_costs[step].tolist()
        assert (
            episode.action_costs is None or row["action_probabilities"] == episode.action_probabilities[step].tolist()
        )


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: generate_dataset(folder, 5),
        lambda folder: generate_dataset(folder, 3, env_id="RacetrackTour-v0", policy="stop-and-go"),
        lambda folder: generate_dataset(folder, 5, env_arguments={"track": ["oval", "kidney"], "start": "anywhere"}),
        lambda folder: import_replays(folder, SAMPLES / "replay-tour-2.json"),
    ],
    ids=["cities", "tours", "circuits", "imported"],
)
def test_a_parquet_file_alone_leads_back_to_each_course(make, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet", reason="needs the parquet extra")
    dataset = make(tmp_path / "data")
    table = parquet.read_table(write_parquet(dataset, tmp_path / "steps.parquet"))
    about = json.loads(table.schema.metadata[b"racetrack"])
    env = gym.make(about["env_id"], **about["env_arguments"])
    first_rows = [row for row in table.to_pylist() if row["step"] == 0]
    for row, episode in zip(first_rows, dataset, strict=True):
        resets = [{"options": {name: row[name] for name in ("cities", "track", "start") if name in row}}]
        if episode.seed is not None:
            resets.append({"seed": row["seed"]})
        for reset in resets:
            assert env.reset(**reset)[0].tolist() == row["observation"]
            assert course_key(env.unwrapped.course) == course_key(episode.course)


@pytest.mark.parametrize("version", [1, 2])
def test_parquet_still_begins_with_the_columns_of_each_version(version, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet", reason="needs the parquet extra")
    stored = parquet.read_table(SAMPLES / f"transitions-{version}.parquet")
    today = parquet.read_table(write_parquet(Dataset(SAMPLES / "dataset-1"), tmp_path / "steps.parquet"))
    assert json.loads(stored.schema.metadata[b"racetrack"])["version"] == version
    assert today.select(range(stored.num_columns)).equals(stored)


def test_minari_scores_a_dataset_of_pieces_on_whole_races(tmp_path, monkeypatch):
    minari = pytest.importorskip("minari", reason="needs the minari extra")
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path / "minari"))
    assert main(["dataset", str(SAMPLES / "dataset-circuit-3"), "--minari", "pieces-v0"]) == 0
    pieces = minari.load_dataset("pieces-v0")
    env = pieces.recover_environment(eval_env=True)
    assert {tuple(env.reset(seed=seed)[1]["position"]) for seed in range(20)} == {(0, 0)}
    assert pieces.storage.metadata["ref_max_score"] <= -4  # the eight cells take four moves if none slips
    assert pieces[0].infos["action_probabilities"][:-1].sum(axis=1) == pytest.approx([1, 1])


def test_a_minari_export_has_one_limit_on_steps(tmp_path, monkeypatch):
    minari = pytest.importorskip("minari", reason="needs the minari extra")
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path / "minari"))
    assert main(["dataset", str(tmp_path / "data"), "--episodes", "3", "--workers", "1", "--minari", "few-v0"]) == 0
    assert minari.load_dataset("few-v0").recover_environment().spec.max_episode_steps == 3 * 4 * 9 + 1


def test_a_torch_without_its_table_of_collate_functions_gets_advice_that_works(dataset, monkeypatch):
    data = pytest.importorskip("torch.utils.data", reason="needs torch")
    monkeypatch.delattr("torch.utils.data._utils.collate.default_collate_fn_map")
    with pytest.warns(UserWarning, match=r"collate_fn=racetrack_env\.datasets\.episode\.collated"):
        batch = next(iter(data.DataLoader(dataset, batch_size=4, collate_fn=collated)))
    assert batch["index"].tolist() == [0, 1, 2, 3]


def test_minari_is_not_made_to_tell_anyone_to_install_us_by_name(dataset, tmp_path, monkeypatch):
    minari = pytest.importorskip("minari", reason="needs the minari extra")
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))
    write_minari(dataset, "racetrack/named-v0")
    about = minari.load_dataset("racetrack/named-v0").storage.metadata
    assert "racetrack" not in str(about.get("requirements"))
    assert "install racetrack-env from its source" in about["description"]
