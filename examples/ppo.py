"""Train PPO on the `small` suite's environment, and print its learning curve as CSV. Needs the `sb3` extra.

python examples/ppo.py > curve.csv
racetrack evaluate --suite small --policy ppo.zip
"""

import argparse
import time

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecNormalize

from racetrack_env import evaluate, load_suite
from racetrack_env.sb3 import RacetrackVecEnv

parser = argparse.ArgumentParser(description="Train PPO on the small suite's environment.")
parser.add_argument("--steps", type=int, default=20_000_000)
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--out", default="ppo.zip")
arguments = parser.parse_args()
torch.set_num_threads(1)  # for so small a network, a second thread costs more than it gives

suite, started = load_suite("small"), time.monotonic()
envs = RacetrackVecEnv(suite.env_id, num_envs=256, reward="shaped", bonus=2, **suite.env_arguments)
model = PPO(
    "MlpPolicy",
    VecNormalize(envs, norm_obs=False),  # scales rewards only, so the model needs nothing else to run
    n_steps=64,
    batch_size=1024,
    n_epochs=3,
    gae_lambda=0.9,
    ent_coef=0.01,
    policy_kwargs={"net_arch": [128, 128], "activation_fn": torch.nn.ReLU},
    seed=arguments.seed,
)
print("seconds,steps,success_rate,mean_gap")
while (left := 1 - model.num_timesteps / arguments.steps) > 0:
    model.lr_schedule = lambda _, left=left: 2e-3 * left
    model.learn(250_000, reset_num_timesteps=False)
    score, seconds = evaluate(model, suite, regret=False), time.monotonic() - started
    print(f"{seconds:.0f},{model.num_timesteps},{score.success_rate:.3f},{score.mean_gap:.4f}", flush=True)
model.save(arguments.out, exclude=["lr_schedule"])
