"""What a user does first, with the installed project and in an empty folder: solve, train, score, export and play."""

import importlib.metadata
import importlib.util
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import gymnasium as gym
import numpy as np

import racetrack_env
from racetrack_env import Dataset, OptimalPolicy

os.environ["SDL_VIDEODRIVER"] = "dummy"
os.environ["RACETRACK_DATA_DIR"] = str(Path("user-data").resolve())
os.environ["MINARI_DATASETS_PATH"] = str(Path("minari").resolve())


def racetrack(arguments):
    command = [Path(sys.executable).with_name("racetrack"), *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"racetrack {arguments} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def proven_length(course):
    solution = json.loads(racetrack(f"solve {course} --json"))
    assert solution["optimal"], course
    return solution["length"]


def solve_each_kind():
    Path("cities.csv").write_text("x,y\n0,0\n5,0\n4,0\n9,0\n")
    Path("tour.csv").write_text("10,6\n12,9\n14,5\n1,0\n")
    assert proven_length("cities.csv") == 12
    assert proven_length("tour.csv --closed --any-order") == 18
    assert proven_length("sutton-barto-left") == 10


def drive_the_environments():
    env = gym.make("Racetrack-v0", cities="cities.csv", render_mode="rgb_array")
    policy = OptimalPolicy(env)
    observation, info = env.reset(seed=0)
    for _ in range(12):
        observation, *_, info = env.step(policy(observation))
    assert info["is_success"]
    assert np.ptp(env.render()) > 0

    envs = gym.make_vec("Racetrack-v0", num_envs=8)
    envs.reset(seed=0)
    _, rewards, *_ = envs.step(np.full(8, 4))
    assert rewards.tolist() == [-1] * 8


def score_and_write_data():
    scores = json.loads(racetrack("evaluate --suite traps --policy optimal --json"))
    assert (scores["success_rate"], scores["mean_gap"]) == (1, 0)
    racetrack("dataset demos --episodes 20 --labels --workers 1")
    dataset = Dataset("demos")
    assert len(dataset) == 20
    assert all(len(episode.actions) == episode.optimum for episode in dataset)
    assert "winding-medium" in racetrack("dataset")


def export_and_play():
    from game.frontend.game import Game

    racetrack("demo")
    assert Path("racetrack-demo.png").read_bytes().startswith(b"\x89PNG")
    racetrack("replay grand-tour --export race.html")
    assert "<script" in Path("race.html").read_text(encoding="utf-8")
    with Game((1280, 800)) as game:
        game.frame(0)


def train_and_score_a_model():
    from stable_baselines3 import PPO
    from stable_baselines3.common.vec_env import VecNormalize

    from racetrack_env.sb3 import RacetrackVecEnv

    envs = VecNormalize(RacetrackVecEnv("racetrack/line-v0", num_envs=16, seed=0))
    PPO("MlpPolicy", envs, n_steps=16, n_epochs=1, seed=0).learn(256).save("agent.zip")
    envs.save("agent_vecnormalize.pkl")
    scores = json.loads(racetrack("evaluate --suite line --policy agent.zip --no-regret --json"))
    assert len(scores["episodes"]) == 200
    assert scores["given"]["statistics"] == "agent_vecnormalize.pkl"


def use_the_extras():
    """Those that are installed."""
    if importlib.util.find_spec("matplotlib"):
        racetrack("evaluate --suite traps --policy optimal --plot scores.png")
        assert Path("scores.png").read_bytes().startswith(b"\x89PNG")
    if importlib.util.find_spec("imageio_ffmpeg"):
        racetrack("replay on-a-line --export race.mp4")
        assert b"ftyp" in Path("race.mp4").read_bytes()[:16]
    if importlib.util.find_spec("pyarrow"):
        racetrack("dataset demos --parquet demos.parquet")
        steps = sum(len(episode.actions) for episode in Dataset("demos"))
        assert importlib.import_module("pyarrow.parquet").read_table("demos.parquet").num_rows == steps
    if importlib.util.find_spec("minari"):
        racetrack("dataset demos --minari racetrack/demos-v0")
        assert importlib.import_module("minari").load_dataset("racetrack/demos-v0").total_episodes == 20
    if importlib.util.find_spec("openpyxl"):
        book = importlib.import_module("openpyxl").Workbook()
        for city in ((0, 0), (5, 0), (4, 0), (9, 0)):
            book.active.append(city)
        book.save("cities.xlsx")
        assert proven_length("cities.xlsx") == 12
    if importlib.util.find_spec("ray"):
        racetrack("dataset on-ray --episodes 20 --labels --workers 1 --engine ray")
        assert Path("on-ray/shard-000000.npz").read_bytes() == Path("demos/shard-000000.npz").read_bytes()
    if importlib.util.find_spec("stable_baselines3"):
        train_and_score_a_model()


if __name__ == "__main__":
    assert Path(racetrack_env.__file__).is_relative_to(sys.prefix), "this is not the installed project"
    assert racetrack("--version") == f"racetrack {importlib.metadata.version('racetrack-env')}\n"
    solve_each_kind()
    drive_the_environments()
    score_and_write_data()
    export_and_play()
    use_the_extras()
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in ("numba", "numpy", "gymnasium"))
    print(f"The main job ran on Python {platform.python_version()}, with {versions}")
