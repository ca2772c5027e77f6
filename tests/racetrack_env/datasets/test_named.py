"""`load_dataset` and its command, on a part that takes a fraction of a second to make."""

import json
import shutil
import subprocess
import sys

import filelock
import numpy as np
import pytest

from racetrack_cli.main import main
from racetrack_env import FileError, FileWarning, generate_dataset, load_dataset
from racetrack_env.datasets.named import catalogue, checksums
from racetrack_env.datasets.named.loading import folder_of
from racetrack_env.datasets.shard_file import packed, unpacked
from racetrack_env.datasets.shard_maker import ShardMaker
from solvers import ArgumentError
from tests.racetrack_env.datasets.test_reliability import files_in, rewrite_shard

PART = catalogue.Part("small-expert-v0", "validation")
COMMAND = ["dataset", "--name", "small-expert", "--split", "validation", "--workers", "1"]


def load(**settings):
    return load_dataset("small-expert", "validation", **settings)


@pytest.fixture(scope="module")
def made_once(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RACETRACK_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        return load().folder


@pytest.fixture
def folder(made_once):
    """The part, in this test's cache."""
    return shutil.copytree(made_once, folder_of(PART))


def change_a_shard(folder, name, by):
    arrays = unpacked((folder / "shard-000000.npz").read_bytes())
    changed = arrays[name].copy()
    changed.flat[3] += by
    rewrite_shard(folder, packed(arrays | {name: changed}))


def change_the_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_it_is_made_once_with_a_bar_and_then_only_read(tmp_path, capsys, monkeypatch):
    dataset = load()
    assert (len(dataset), dataset.steps) == (1000, checksums.published_contents(PART).steps)
    assert dataset.folder == tmp_path / "user-cache" / "datasets" / "small-expert-v0" / "validation"
    assert "1000/1000" in capsys.readouterr().err

    monkeypatch.delattr(ShardMaker, "make_arrays")
    monkeypatch.delattr(filelock, "FileLock")  # which a read-only cache would refuse
    assert load_dataset("small-expert-v0", split="validation").folder == dataset.folder
    assert capsys.readouterr() == ("", "")


def test_an_interrupted_run_goes_on_where_it_stopped():
    def interrupt(done, _):
        if done == 300:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        load(progress=interrupt)
    reports = []
    assert load(progress=lambda done, _: reports.append(done)).complete
    assert reports == list(range(300, 1001, 100))


DAMAGE = {
    "a short shard": lambda folder: (folder / "shard-000003.npz").write_bytes(b"PK"),
    "an edited reward": lambda folder: change_a_shard(folder, "rewards", 1e-9),
    "an edited label": lambda folder: change_a_shard(folder, "action_costs", 0.1),
    "a lost manifest": lambda folder: (folder / "manifest.json").unlink(),
    "another seed": lambda folder: change_the_manifest(folder, lambda own: own["recipe"].update(seed=1)),
    "a wrong count": lambda folder: change_the_manifest(folder, lambda own: own["shards"][2].update(steps=5)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_or_edited_cache_is_noticed_and_mended(folder, damage):
    before = files_in(folder)
    DAMAGE[damage](folder)
    with pytest.warns(FileWarning, match="damaged or missing"):
        assert files_in(load().folder) == before


def test_other_contents_than_the_published_are_never_returned(folder, monkeypatch):
    (folder / "shard-000003.npz").unlink()
    make_arrays = ShardMaker.make_arrays

    def with_a_fault(*arguments):
        arrays = make_arrays(*arguments)
        return arrays | {"rewards": arrays["rewards"] + 1}

    monkeypatch.setattr(ShardMaker, "make_arrays", with_a_fault)
    with pytest.warns(FileWarning), pytest.raises(FileError, match="is not small-expert-v0 as published"):
        load()


def test_a_checksum_is_of_values_and_not_of_how_they_are_packed():
    arrays = {"rewards": np.array([0.0, -1.0]), "optima": np.array([11.25, 12.0]), "lengths": np.array([1, 2])}
    alike = {
        "lengths": np.array([1, 2], ">i8"),
        "optima": np.array([11.25 - 1e-7, 12.0 + 1e-7]),
        "rewards": np.array([-0.0, -1.0]),
    }
    assert checksums.shard_checksum(alike) == checksums.shard_checksum(arrays)
    assert checksums.shard_checksum(arrays | {"lengths": np.array([[1, 2]])}) != checksums.shard_checksum(arrays)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"name": "small-expert-v9"}, "no dataset named 'small-expert-v9'; the names are small-expert, small-medium"),
        ({"name": ["small-expert"]}, "no dataset named"),
        ({"name": "small-expert", "split": "test"}, "validation"),
        ({"name": "small-expert", "workers": 0}, "workers"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, arguments, words):
    with pytest.raises(ArgumentError, match=words):
        load_dataset(**arguments)
    assert not (tmp_path / "user-cache").exists()


def test_a_cache_that_cannot_be_written_says_how_to_move_it(tmp_path):
    (tmp_path / "user-cache").write_text("in the way")
    with pytest.raises(FileError, match="RACETRACK_CACHE_DIR can name another folder"):
        load()


def test_the_command_lists_makes_and_summarises(capsys):
    def listed():
        assert main(["dataset"]) == 0
        return {line.split()[0]: line.split() for line in capsys.readouterr().out.splitlines()}

    assert set(listed()) > set(catalogue.CATALOGUE)
    assert listed()["small-expert-v0"][-1] == "-"
    assert main(COMMAND) == 0
    assert capsys.readouterr().out.startswith(f"{folder_of(PART)}: 1,000 episodes")
    assert listed()["small-expert-v0"][1::4] == ["10,000", "validation"]


def test_a_folder_is_never_taken_for_a_name(folder, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["dataset", "small-expert"]) == 1
    assert "no such folder; for the named dataset, give --name small-expert" in capsys.readouterr().err
    assert main(["dataset", "demos"]) == 1
    assert "demos: no such folder; to write a dataset there, give --episodes N" in capsys.readouterr().err
    generate_dataset("small-expert", 2)
    assert main(["dataset", "small-expert"]) == 0
    assert capsys.readouterr().out.startswith("small-expert: 2 episodes")
    assert len(load()) == 1000


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("data --name small-expert", "not both"),
        ("--name small-expert --seed 0", "is fixed"),
        ("--name small-expert --engine ray", "on this machine"),
        ("data --split validation", "--split needs --name"),
        ("--episodes 5", "give the folder"),
        ("--verify", "or --name NAME"),
    ],
)
def test_the_command_ignores_no_option(options, words, capsys):
    assert main(["dataset", *options.split()]) == 1
    assert words in capsys.readouterr().err


@pytest.mark.slow
def test_two_processes_take_turns_and_only_one_makes_it(folder):
    expected = files_in(folder)
    shutil.rmtree(folder)
    script = "import racetrack_env as r; print(len(r.load_dataset('small-expert', 'validation')))"
    piped = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with filelock.FileLock(folder.with_suffix(".lock")):
        processes = [subprocess.Popen([sys.executable, "-c", script], **piped) for _ in range(2)]
        first_lines = [process.stderr.readline() for process in processes]
    outputs, messages = zip(*(process.communicate(timeout=300) for process in processes), strict=True)
    assert all(line.startswith("Waiting for another process") for line in first_lines)
    assert outputs == ("1000\n", "1000\n")
    assert sorted("Making" in message for message in messages) == [False, True]
    assert files_in(folder) == expected
