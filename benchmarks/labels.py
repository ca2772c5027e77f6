"""Exact labels for a driver that makes mistakes, on each suite's courses and on one core. Needs Linux."""

import os
import statistics
import tempfile
import time
from typing import NamedTuple

import gymnasium as gym
import numpy as np
from harness import Effort, rounded, show

from racetrack_env import OracleInfo, Racer, generate_dataset, load_suite
from racetrack_env.policies import built_in
from racetrack_env.policies.regret import move_regrets
from racetrack_env.randomness.stream import RandomStream

NOISE = 0.1
ROUNDS = 3


class Row(NamedTuple):
    episodes: int
    """Of a dataset, and of the single environment."""
    races: int
    """Of a vector environment, and courses for regret."""


ROWS = {
    "small": Row(episodes=1000, races=256),
    "paper": Row(episodes=100, races=64),
    "winding": Row(episodes=100, races=64),
    "tours": Row(episodes=100, races=32),
}


def steps_a_second_in_a_dataset(suite, row):
    with tempfile.TemporaryDirectory() as folder:
        started = time.process_time()
        dataset = generate_dataset(
            folder,
            row.episodes,
            env_id=suite.env_id,
            env_arguments=suite.env_arguments,
            policy=f"noisy:{NOISE}",
            labels=True,
        )
        elapsed = time.process_time() - started
        return sum(len(episode.actions) for episode in dataset) / elapsed


def steps_a_second_in_a_vector(suite, row, steps=240):
    envs = OracleInfo(gym.make_vec(suite.env_id, row.races, **suite.env_arguments))
    rng = np.random.default_rng(0)
    started = time.process_time()
    _, info = envs.reset(seed=0)
    for _ in range(steps):
        best = info["optimal_actions"]
        is_random = rng.random(row.races) < NOISE
        actions = np.where(is_random, rng.integers(best.shape[1], size=row.races), best.argmax(axis=1))
        *_, info = envs.step(actions)
    return steps * row.races / (time.process_time() - started)


def steps_a_second_in_one_environment(suite, row):
    env = OracleInfo(gym.make(suite.env_id, **suite.env_arguments))
    rng = np.random.default_rng(0)
    steps = 0
    started = time.process_time()
    for seed in range(row.episodes):
        _, info = env.reset(seed=seed)
        is_over = False
        while not is_over:
            best = info["optimal_actions"]
            action = rng.integers(len(best)) if rng.random() < NOISE else best.argmax()
            _, _, terminated, truncated, info = env.step(action)
            is_over = terminated or truncated
            steps += 1
    return steps / (time.process_time() - started)


def noisy_racer(course, stream):
    best_action = built_in.optimal_policy(course.oracle(), stream)
    random_action = built_in.random_policy(course, stream)
    return built_in.drive(
        Racer(course, "noisy"), lambda state: random_action(state) if stream.fraction() < NOISE else best_action(state)
    )


def steps_a_second_of_regret(racers):
    """What regret adds to an evaluation: a new oracle for each course, and its verdict on each move."""
    started = time.process_time()
    steps = sum(len(move_regrets(racer.course.oracle(), racer)) for racer in racers)
    return steps / (time.process_time() - started)


def median_rate(measure, *arguments):
    """After one untimed round, which compiles."""
    measure(*arguments)
    return statistics.median(measure(*arguments) for _ in range(effort.repeats(ROUNDS)))


os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
effort = Effort(__doc__)

rows = []
for name, row in effort.rows(ROWS.items()):
    suite = load_suite(name)
    racers = [noisy_racer(course, RandomStream(0)) for course in suite.courses[: row.races]]
    baseline = median_rate(steps_a_second_in_one_environment, suite, row)
    rates = (
        median_rate(steps_a_second_in_a_dataset, suite, row),
        median_rate(steps_a_second_in_a_vector, suite, row),
        median_rate(steps_a_second_of_regret, racers),
    )
    rows.append([f"`{name}`", baseline, *(f"{rounded(rate)} ({rate / baseline:.1f}x)" for rate in rates)])
headers = ["`OracleInfo` on one environment", "a labelled dataset", "the vector `OracleInfo`", "regret in `evaluate`"]
show(rows, ["steps a second on", *headers])
