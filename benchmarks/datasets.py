"""Labelled and unlabelled episodes of the default environment: in a dataset, and from a vector environment."""

import os
import tempfile
import time
from collections import deque

import gymnasium as gym
import numpy as np
from harness import Effort, in_new_process, seconds, show

from racetrack_env import Dataset, OracleInfo, generate_dataset
from solvers.threads import usable_cores

GENERATE = """
import tempfile
from harness import *
from racetrack_env import generate_dataset
with tempfile.TemporaryDirectory() as folder:
    print(seconds(generate_dataset, folder, {}, workers={}))
"""


def generating(episodes, **settings):
    with tempfile.TemporaryDirectory() as folder:
        return seconds(generate_dataset, folder, episodes, **settings)


def labelling_in_a_vector(races=1024, steps=100):
    """The seconds for each episode, driving by the labels."""
    envs, episodes = OracleInfo(gym.make_vec("Racetrack-v0", races)), 0
    _, info = envs.reset(seed=0)
    elapsed = 0.0
    for step in range(steps):
        started = time.perf_counter()
        _, _, terminated, _, info = envs.step(info["optimal_actions"].argmax(axis=1))
        if step >= steps // 4:  # once the races are out of step with each other
            elapsed, episodes = elapsed + time.perf_counter() - started, episodes + terminated.sum()
    return elapsed / episodes


def on_one_core(function):
    """Needs Linux."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        return function()
    finally:
        os.sched_setaffinity(0, cores)


def show_rates(effort):
    cases = {
        "a dataset, with one worker": lambda: generating(5000) / 5000,
        "the same with labels": lambda: generating(2000, labels=True) / 2000,
        "`OracleInfo` on 1,024 environments, on one core": lambda: on_one_core(labelling_in_a_vector),
        f"the same on {usable_cores()} cores": labelling_in_a_vector,
    }
    rounds = [[measure() for measure in cases.values()] for _ in range(effort.repeats(3) + 1)][1:]  # the first compiles
    rates = (1 / np.median(rounds, axis=0)).tolist()
    rows = [[name, rate, rate / rates[0]] for name, rate in zip(cases, rates, strict=True)]
    show(rows, ["source", "episodes a second", "times the first row"])


def show_workers(effort):
    rows = []
    for episodes, workers in effort.rows([(10_000, 1), (60_000, 1), (60_000, 2)]):
        rows.append([f"{episodes:,}", workers, *in_new_process(GENERATE.format(episodes, workers))])
    show(rows, ["episodes", "workers", "s", "peak MB of the main process"])


def show_reading(effort):
    with tempfile.TemporaryDirectory() as folder:
        dataset = generate_dataset(folder, 1000 * effort.repeats(30), labels=True, workers=usable_cores())
        order = np.random.default_rng(0).permutation(len(dataset)).tolist()
        # Each pass has a new reader, so it includes checking every shard.
        in_turn = seconds(lambda: deque(Dataset(folder), 0))
        shuffled = seconds(lambda: deque(map(Dataset(folder).__getitem__, order), 0))
    rows = [["in turn", 1e6 * in_turn / len(order)], ["shuffled", 1e6 * shuffled / len(order)]]
    show(rows, [f"reading {len(order):,} episodes", "µs an episode"])


# Workers import this script again.
if __name__ == "__main__":
    effort = Effort(__doc__)
    show_rates(effort)
    show_workers(effort)
    show_reading(effort)
