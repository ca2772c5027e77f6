import contextlib
import hashlib
import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings

from racetrack_env import Dataset, FileError, generate_dataset
from racetrack_env.datasets import recipes
from racetrack_env.datasets.shard_file import packed, unpacked
from racetrack_env.errors import FileWarning
from solvers import RacetrackError
from tests.exhaustive import only_the_first_is_quick
from tests.mutations import mutated_json
from tests.test_stored_formats import SAMPLES

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
COMMAND = [sys.executable, "-m", "racetrack_cli", "dataset", "--episodes", "8000", "--env", "n_cities=3"]


def files_in(folder):
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}


def resume(folder):
    return generate_dataset(folder, 8000, env_arguments={"n_cities": 3})


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return files_in(resume(tmp_path_factory.mktemp("undisturbed")).folder)


@pytest.fixture
def small_shards(monkeypatch):
    monkeypatch.setattr(recipes, "MAX_SHARD_EPISODES", 5)


def heed_ctrl_c():
    """A shell's background jobs ignore it, and so would the command."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@posix_only
@pytest.mark.parametrize(("sent", "workers"), [("SIGKILL", "2"), ("SIGINT", "2")])
@pytest.mark.slow
def test_a_killed_run_resumes_to_the_same_bytes(tmp_path, undisturbed, sent, workers):
    command = [*COMMAND, tmp_path, "--workers", workers]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, preexec_fn=heed_ctrl_c
    ) as process:
        while process.poll() is None and not (tmp_path / "shard-000001.npz").exists():
            time.sleep(0.002)
        (os.kill if sent == "SIGKILL" else os.killpg)(process.pid, getattr(signal, sent))
        messages = process.communicate(timeout=60)[1]  # returns only once the workers are gone too
    assert "Traceback" not in messages
    assert process.returncode == (130 if sent == "SIGINT" else -9)
    partial = Dataset(tmp_path)
    assert 0 < len(list(partial)) < 8000
    kept = (tmp_path / "shard-000000.npz").stat().st_mtime_ns
    assert resume(tmp_path).complete
    assert files_in(tmp_path) == undisturbed
    assert (tmp_path / "shard-000000.npz").stat().st_mtime_ns == kept


@posix_only
@pytest.mark.parametrize("workers", only_the_first_is_quick(1, 2))
def test_a_write_that_the_system_refuses_leaves_finished_shards_intact(tmp_path, undisturbed, workers):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)

    def fill_the_disk(done, _):
        if done == 2000:
            resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))

    try:
        with pytest.raises(FileError, match=r"shard-000002\.npz: file too large"):
            generate_dataset(tmp_path, 8000, env_arguments={"n_cities": 3}, progress=fill_the_disk, workers=workers)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert sorted(files_in(tmp_path)) == ["manifest.json", "shard-000000.npz", "shard-000001.npz"]
    assert files_in(resume(tmp_path).folder) == undisturbed


@pytest.mark.slow
def test_workers_do_not_change_the_episodes(tmp_path, small_shards):
    settings = {
        "policy": {"noisy:0.2": 1, "optimal": 1},
        "env_arguments": {"track": "oval", "slip": 0.1},
        "labels": True,
    }
    one, two = (generate_dataset(tmp_path / str(count), 18, workers=count, **settings).folder for count in (1, 2))
    assert files_in(one) == files_in(two)


@pytest.mark.parametrize("change", [{"episodes": 6}, {"seed": 1}, {"labels": True}, {"policy": "greedy"}], ids=str)
def test_other_settings_are_refused(tmp_path, change):
    before = files_in(generate_dataset(tmp_path, 5).folder)
    with pytest.raises(FileError, match="other settings"):
        generate_dataset(tmp_path, **{"episodes": 5} | change)
    assert files_in(tmp_path) == before


def test_a_second_run_on_a_folder_is_refused(tmp_path):
    with pytest.raises(FileError, match="another run"):
        generate_dataset(tmp_path, 1, progress=lambda *_: generate_dataset(tmp_path, 1, seed=1))
    assert generate_dataset(tmp_path, 2).complete  # the first left no shard, so its settings bind no one


def test_a_worker_that_dies_is_reported(tmp_path):
    others = set(multiprocessing.active_children())

    def kill_a_worker(done, _):
        if done == 1000:
            (set(multiprocessing.active_children()) - others).pop().kill()

    with pytest.raises(RacetrackError, match="a worker process died"):
        generate_dataset(tmp_path, 20_000, env_arguments={"n_cities": 2}, workers=2, progress=kill_a_worker)
    assert set(multiprocessing.active_children()) <= others


def test_a_folder_with_other_files_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(FileError, match="other files"):
        generate_dataset(tmp_path, 1)


@pytest.mark.parametrize("damage", [lambda path: path.write_bytes(path.read_bytes()[:-1] + b"!"), os.remove])
def test_a_damaged_shard_is_named_and_made_again(tmp_path, small_shards, damage):
    before = files_in(generate_dataset(tmp_path, 15).folder)
    damage(tmp_path / "shard-000001.npz")
    assert Dataset(tmp_path)[14].finished
    with pytest.raises(FileError, match=r"shard-000001\.npz"):
        list(Dataset(tmp_path))
    with pytest.warns(FileWarning, match=r"shard-000001\.npz"):
        assert files_in(generate_dataset(tmp_path, 15).folder) == before


def rewrite_shard(folder, content):
    """As a careless tool would: with a checksum to match."""
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["shards"][0] |= {"bytes": len(content), "sha256": hashlib.sha256(content).hexdigest()}
    (folder / "shard-000000.npz").write_bytes(content)
    (folder / "manifest.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize("sample", ["dataset-1", "dataset-circuit-1", "dataset-3"])
def test_verifying_catches_a_change_to_any_array(tmp_path, sample):
    shutil.copytree(SAMPLES / sample, tmp_path, dirs_exist_ok=True)
    arrays = unpacked((tmp_path / "shard-000000.npz").read_bytes())
    for name in arrays:
        changed = arrays[name].copy()
        last = changed.flat[-1]
        changed.flat[-1] = not last if changed.dtype == bool else last + (7 if changed.dtype.kind == "i" else 0.0001)
        rewrite_shard(tmp_path, packed(arrays | {name: changed}))
        with pytest.raises(FileError, match="shard-000000"):
            Dataset(tmp_path).verify()


def test_a_shard_is_never_unpickled(tmp_path):
    generate_dataset(tmp_path / "data", 1)
    np.savez(tmp_path / "pickled.npz", lengths=np.array([{}], object))
    rewrite_shard(tmp_path / "data", (tmp_path / "pickled.npz").read_bytes())
    with pytest.raises(FileError, match="not a plain array"):
        Dataset(tmp_path / "data")[0]


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(manifest=mutated_json((SAMPLES / "dataset-circuit-1" / "manifest.json").read_text()))
def test_the_reader_returns_episodes_or_raises_our_own_error(tmp_path, manifest):
    shutil.copytree(SAMPLES / "dataset-circuit-1", tmp_path, dirs_exist_ok=True)
    (tmp_path / "manifest.json").write_text(manifest)
    with contextlib.suppress(FileError):
        assert all(len(episode.observations) == len(episode.actions) + 1 for episode in Dataset(tmp_path))
