"""Write the sample replays in replays/. A test holds the stored files equal to these."""

from pathlib import Path

from racetrack_env import Racer, Replay, load_course, save_replay
from racetrack_env.policies.built_in import BUILT_IN, direct_policy, drive
from racetrack_env.randomness.stream import RandomStream
from solvers import CityCourse
from solvers.budget import DEFAULT_MEMORY_LIMIT

FOLDER = Path(__file__).resolve().parents[1] / "replays"
NAMES = {"optimal": "Optimal", "greedy": "Greedy", "stop-and-go": "Stop and go"}


def policy_named(name, course):
    if name == "optimal":
        return direct_policy(course, course.oracle())
    return BUILT_IN[name](course, RandomStream(0), DEFAULT_MEMORY_LIMIT)


def race(course, *policies):
    return Replay(course, [drive(Racer(course, NAMES[name]), policy_named(name, course), seed=1) for name in policies])


def samples():
    return {
        "grand-tour": race(load_course("grand-tour"), "greedy", "optimal", "stop-and-go"),
        "run-up": race(load_course("run-up"), "optimal", "stop-and-go"),
        "on-a-line": race(load_course("random:3:6:30:1"), "stop-and-go", "optimal"),
        "orbit": race(load_course("orbit"), "stop-and-go", "optimal"),
        "four-dimensions": race(
            CityCourse([(0, 0, 0, 0), (9, 2, 7, 0), (12, 10, 3, 8), (2, 12, 10, 11)], "Four dimensions"),
            "stop-and-go",
            "optimal",
        ),
        "grand-prix": race(load_course("grand-prix"), "greedy", "optimal"),
        "wet-kidney": race(load_course("kidney", slip=0.15), "greedy", "optimal"),
    }


if __name__ == "__main__":
    for name, replay in samples().items():
        print(save_replay(replay, FOLDER / f"{name}.json", overwrite=True), replay.racers)
