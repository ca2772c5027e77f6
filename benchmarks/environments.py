"""Steps a second beside CartPole's, on one core, with random actions and resets included. Times are CPU times."""

import statistics
import time

import gymnasium as gym
import numpy as np
from harness import Effort, in_new_process, show

import racetrack_env  # noqa: F401 - registers the environments

RACES = 1024
ROUNDS = 7
CARTPOLE = ("CartPole-v1", {})
SINGLE = [("Racetrack-v0", {}), ("RacetrackCircuit-v0", {})]
VECTOR = [
    ("Racetrack-v0", {}),
    ("Racetrack-v0", {"copy": False}),
    ("racetrack/winding-v0", {}),
    ("RacetrackTour-v0", {}),
    ("RacetrackCircuit-v0", {}),
    ("RacetrackCircuit-v0", {"copy": False}),
    ("racetrack/laps-v0", {}),
    ("racetrack/laps-v0", {"observation": "grid"}),
    ("RacetrackGoal-v0", {}),
]
MAKING = """
import time
started = time.process_time()
import gymnasium, racetrack_env
{before}
env = gymnasium.make("racetrack/laps-v0")
{after}
print(time.process_time() - started)
"""
RESTART_THE_CLOCK = "started = time.process_time()"
FIRST_STEP = "env.reset(seed=0); env.step(0)"


def single(name, arguments):
    env = gym.make(name, **arguments)
    actions = list(np.random.default_rng(0).integers(env.action_space.n, size=20_000))
    env.reset(seed=0)

    def run():
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()

    return run, len(actions)


def vector(name, arguments):
    envs = gym.make_vec(name, RACES, **arguments)
    actions = np.random.default_rng(0).integers(envs.single_action_space.n, size=(1000, RACES))
    envs.reset(seed=0)

    def run():
        for row in actions:
            envs.step(row)

    return run, actions.size


def speed(run, steps):
    started = time.process_time()
    run()
    return steps / (time.process_time() - started)


def described(name, arguments):
    return ", ".join([f"`{name}`", *(f"`{key}={value!r}`" for key, value in arguments.items())])


def show_beside_cartpole(title, prepare, tasks, effort):
    tasks = [CARTPOLE, *effort.rows(tasks)]
    runs = [prepare(*task) for task in tasks]
    # Taking turns keeps a busy spell on the machine from favouring any one. The first round warms up.
    rounds = [[speed(*run) for run in runs] for _ in range(effort.repeats(ROUNDS) + 1)][1:]
    speeds = np.median(rounds, axis=0).tolist()
    rows = [[described(*task), steps / 1e6, steps / speeds[0]] for task, steps in zip(tasks, speeds, strict=True)]
    show(rows, [title, "million steps a second", "times CartPole"])


def show_making(effort):
    cases = {
        "`gym.make`": MAKING.format(before=RESTART_THE_CLOCK, after=""),
        "with the first reset and step": MAKING.format(before=RESTART_THE_CLOCK, after=FIRST_STEP),
        "with the imports too": MAKING.format(before="", after=FIRST_STEP),
    }
    rows = []
    for name, code in effort.rows(cases.items()):
        rows.append([name, statistics.median(in_new_process(code)[0] for _ in range(effort.repeats(3)))])
    show(rows, ["`racetrack/laps-v0` in a new process", "s"])


effort = Effort(__doc__)
show_beside_cartpole("one environment", single, SINGLE, effort)
show_beside_cartpole(f"a vector of {RACES:,}", vector, VECTOR, effort)
show_making(effort)
