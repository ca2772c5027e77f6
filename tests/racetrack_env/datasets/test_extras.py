"""Minari and Ray, each for real and in a process of its own."""

import importlib.util
import json
import os
import subprocess
import sys

import pytest

from racetrack_env import Dataset, Racer, Replay, generate_dataset, import_replays
from solvers import CityCourse
from tests.racetrack_env.datasets.test_reliability import files_in


def needs(extra):
    return pytest.mark.skipif(importlib.util.find_spec(extra) is None, reason=f"needs the {extra} extra")


def python(folder, *arguments, status=0):
    variables = os.environ | {"MINARI_DATASETS_PATH": str(folder / "minari"), "PYTHONPATH": str(folder)}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=variables, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


LOAD_IN_MINARI = """
import json, minari, numpy as np
report = {}
for name in ("cities", "circuit"):
    dataset = minari.load_dataset(f"racetrack/{name}-v0")
    env = dataset.recover_environment()
    metadata = list(dataset.storage.get_episode_metadata(range(dataset.total_episodes)))
    for episode, own in zip(dataset, metadata):
        observations = [env.reset(seed=int(own["seed"]))[0]] + [env.step(action)[0] for action in episode.actions]
        assert np.array_equal(observations, episode.observations)
        assert np.allclose(episode.infos["cost_to_go"][[0, -1]], [own["optimum"], 0])
    score = minari.get_normalized_score(dataset, np.mean([episode.rewards.sum() for episode in dataset]))
    report[name] = [[own["optimum"] for own in metadata], score]
print(json.dumps([report, sorted(minari.list_local_datasets())]))
"""


@needs("minari")
def test_minari_loads_the_dataset_and_recovers_its_environment(tmp_path):
    write = ["-m", "racetrack_cli", "dataset", "--minari"]
    generate_dataset(tmp_path / "cities", 6, labels=True)
    generate_dataset(tmp_path / "circuit", 6, labels=True, env_arguments={"track": "oval", "slip": 0.1})
    for name in ("cities", "circuit", "cities"):
        python(tmp_path, *write, f"racetrack/{name}-v0", name)
    assert "another Minari dataset" in python(tmp_path, *write, "racetrack/cities-v0", "circuit", status=1).stderr
    report, listed = json.loads(python(tmp_path, "-c", LOAD_IN_MINARI).stdout)
    assert listed == ["racetrack/circuit-v0", "racetrack/cities-v0"]
    for name, (optima, score) in report.items():
        assert optima == [episode.optimum for episode in Dataset(tmp_path / name)]
        assert score == pytest.approx(1, abs=0.05)


@needs("minari")
def test_minari_holds_a_course_of_any_size(tmp_path):
    cities = [(index % 2, index % 3) for index in range(4300)]  # past HDF5's usual 64 KiB
    course = CityCourse(cities)
    import_replays(tmp_path / "long", Replay(course, [Racer(course, "You", [0])]), env_arguments={"lookahead": 1})
    python(tmp_path, "-m", "racetrack_cli", "dataset", "long", "--minari", "racetrack/long-v0")
    load = "import minari; (own,) = minari.load_dataset('racetrack/long-v0').storage.get_episode_metadata([0])"
    assert json.loads(python(tmp_path, "-c", f"{load}; print(own['cities'].tolist())").stdout) == list(
        map(list, cities)
    )


DIES_ONCE = """
import os, pathlib, signal, sys

def policy(observations):
    marker = pathlib.Path(__file__).with_name("died")
    if "ray" in sys.modules and len(observations) > 1 and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return (observations[:, 2] > 0) * 7

policy.batched = True
"""


@needs("ray")
@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ray_gives_the_same_bytes_although_a_worker_is_killed(tmp_path):
    (tmp_path / "fragile.py").write_text(DIES_ONCE)
    command = ["-m", "racetrack_cli", "dataset", "--episodes", "2500", "--env", "n_cities=2"]
    command += ["--policy", "optimal@9", "--policy", "fragile:policy"]
    python(tmp_path, *command, "here", "--workers", "1")
    assert not (tmp_path / "died").exists()
    python(tmp_path, *command, "there", "--engine", "ray", "--workers", "2")
    assert (tmp_path / "died").exists()
    assert files_in(tmp_path / "there") == files_in(tmp_path / "here")


ADDRESSES_IN_RAY = """
import ray
from racetrack_env import connected_ray
with connected_ray(workers=1):
    print(ray.nodes()[0]["NodeManagerAddress"], ray.get(ray.remote(lambda: ray.util.get_node_ip_address()).remote()))
"""


@needs("ray")
def test_a_ray_that_was_imported_earlier_keeps_to_loopback(tmp_path):
    assert python(tmp_path, "-c", ADDRESSES_IN_RAY).stdout.split() == ["127.0.0.1", "127.0.0.1"]
