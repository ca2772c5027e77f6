"""Tabular Q-learning on a circuit, beside the exact value that it converges to.

python examples/q_learning.py --track oval
"""

import argparse

import gymnasium as gym
import numpy as np

import racetrack_env

parser = argparse.ArgumentParser(description="Tabular Q-learning on a circuit.")
parser.add_argument("--track", default="oval")
parser.add_argument("--steps", type=int, default=100_000, help="of each of 256 environments")
parser.add_argument("--seed", type=int, default=0)
arguments = parser.parse_args()

# With no slip and this crash rule nothing is left to chance, so each update can replace the old value whole.
envs = gym.make_vec("RacetrackCircuit-v0", 256, track=arguments.track, crash="stop", observation="discrete")
circuit = racetrack_env.load_course(arguments.track, crash="stop")
exact = np.mean(list(map(circuit.oracle().moves_left, circuit.starts)))

generator = np.random.default_rng(arguments.seed)
values = np.zeros((envs.single_observation_space.n, 9))  # zero is optimistic, which does the exploring
states, _ = envs.reset(seed=arguments.seed)
starts, restarting = np.unique(states), np.zeros(256, bool)
print(f"{'steps':>12}  learned moves  exact moves")
for step in range(1, arguments.steps + 1):
    actions = (values[states] + 1e-3 * generator.random((256, 9))).argmax(axis=1)
    following, rewards, terminated, truncated, _ = envs.step(actions)
    targets = rewards + ~terminated * values[following].max(axis=1)
    values[states[~restarting], actions[~restarting]] = targets[~restarting]
    states, restarting = following, terminated | truncated
    if step % max(1, arguments.steps // 10) == 0:
        print(f"{256 * step:>12,}  {-values[starts].max(axis=1).mean():>13.2f}  {exact:>11.2f}")
