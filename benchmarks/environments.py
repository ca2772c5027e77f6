"""Steps a second beside CartPole's, on one core, with random actions and resets included."""

import functools
import statistics

import gymnasium as gym
import numpy as np
from harness import seconds, show

import racetrack_env  # noqa: F401 - registers the environments

NAMES, RACES, ROUNDS = ("CartPole-v1", "Racetrack-v0", "RacetrackCircuit-v0"), 1024, 9


def single(name):
    env = gym.make(name)
    actions = list(np.random.default_rng(0).integers(env.action_space.n, size=30_000))
    env.reset(seed=0)

    def run():
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()

    return run, len(actions)


def vector(name, **arguments):
    envs = gym.make_vec(name, RACES, **({} if name == NAMES[0] else arguments))
    actions = np.random.default_rng(0).integers(envs.single_action_space.n, size=(2000, RACES))
    envs.reset(seed=0)

    def run():
        for row in actions:
            envs.step(row)

    return run, actions.size


rows = []
forms = {
    "gym.make": single,
    f"gym.make_vec, {RACES:,}": vector,
    "the same with copy=False": functools.partial(vector, copy=False),
}
for form, prepare in forms.items():
    runs = [prepare(name) for name in NAMES]
    # Taking turns keeps a busy spell on the machine from favouring any one. The first round compiles.
    rounds = [[steps / seconds(run) for run, steps in runs] for _ in range(ROUNDS + 1)][1:]
    speeds = list(map(statistics.median, zip(*rounds, strict=True)))
    rows += [[form, name, speed / 1e6, speed / speeds[0]] for name, speed in zip(NAMES, speeds, strict=True)]
show(rows, ["", "", "million steps a second", "times CartPole"])
