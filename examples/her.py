"""DQN with hindsight experience replay on RacetrackGoal-v0, scored against the exact distance. Needs the `sb3` extra.

python examples/her.py --out her.zip
python examples/her.py --no-hindsight
racetrack evaluate --suite goals --policy her.zip
"""

import argparse

import torch
from stable_baselines3 import DQN, HerReplayBuffer
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor

from racetrack_env import Runs, evaluate
from racetrack_env.sb3 import RacetrackVecEnv

parser = argparse.ArgumentParser(description="DQN with hindsight experience replay.")
parser.add_argument("--steps", type=int, default=300_000)
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--no-hindsight", action="store_true")
parser.add_argument("--out", help="save the model to this .zip")
arguments = parser.parse_args()
torch.set_num_threads(1)


class WayToGo(BaseFeaturesExtractor):
    """Space is the same everywhere, so only the offset to the goal matters, and the two velocities."""

    def __init__(self, space):
        super().__init__(space, features_dim=10)

    def forward(self, seen):
        position, velocity = seen["achieved_goal"].chunk(2, dim=1)
        goal_position, goal_velocity = seen["desired_goal"].chunk(2, dim=1)
        # The last move is the goal's velocity, so the car must first get to where that move begins.
        offset = goal_position - goal_velocity - position
        features = (offset, offset - velocity, velocity, goal_velocity, goal_velocity - velocity)
        return torch.asinh(torch.cat(features, dim=1))


model = DQN(
    "MultiInputPolicy",
    RacetrackVecEnv("racetrack/goals-v0", 16),
    replay_buffer_class=None if arguments.no_hindsight else HerReplayBuffer,
    buffer_size=100_000,
    learning_starts=2000,
    learning_rate=lambda left: 2e-3 * left,
    batch_size=256,
    gamma=0.9,
    train_freq=1,
    target_update_interval=2000,
    exploration_fraction=0.3,
    policy_kwargs={"features_extractor_class": WayToGo, "net_arch": [128, 128]},
    seed=arguments.seed,
)
model.learn(arguments.steps)
if arguments.out:
    model.save(arguments.out)

result = evaluate(model, "goals-validation")
print(result)
print(f"Interquartile mean of optimum / length: {Runs('DQN', [result]).iqm().value:.3f}")
