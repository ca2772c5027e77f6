"""Train PPO for a suite, and print its learning curve as CSV. Needs the `sb3` extra.

python examples/ppo.py --suite small --out ppo.zip
racetrack evaluate --suite small --policy ppo.zip
"""

import argparse
import time

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecNormalize

from racetrack_env import load_suite
from racetrack_env.sb3 import RacetrackVecEnv


def learn(model, steps):
    """Train with a learning rate that falls to zero, and print a row of the learning curve now and then."""
    started = time.monotonic()
    print("seconds,steps,success_rate,mean_length")
    while model.num_timesteps < steps:
        rate = 2e-3 * (1 - model.num_timesteps / steps)
        model.lr_schedule = lambda _, rate=rate: rate
        model.learn(min(250_000, steps), reset_num_timesteps=False)
        successes = model.ep_success_buffer
        lengths = [episode["l"] for episode in model.ep_info_buffer]
        success_rate = sum(successes) / max(1, len(successes))
        mean_length = sum(lengths) / max(1, len(lengths))
        seconds = time.monotonic() - started
        print(f"{seconds:.0f},{model.num_timesteps},{success_rate:.3f},{mean_length:.1f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Train PPO for a suite.")
    parser.add_argument("--suite", default="small")
    parser.add_argument("--steps", type=int, default=8_000_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", default="ppo.zip")
    arguments = parser.parse_args()
    torch.set_num_threads(1)  # for so small a network, a second thread costs more than it gives

    envs = RacetrackVecEnv(load_suite(arguments.suite).training_id, num_envs=256, reward="shaped", bonus=2)
    model = PPO(
        "MlpPolicy",
        VecNormalize(envs, norm_obs=False),  # scales rewards only, so the model needs nothing else to run
        n_steps=64,
        batch_size=1024,
        n_epochs=3,
        gae_lambda=0.9,
        ent_coef=0.01,
        policy_kwargs={"net_arch": [128, 128], "activation_fn": torch.nn.ReLU},
        stats_window_size=1000,
        seed=arguments.seed,
    )
    learn(model, arguments.steps)
    model.save(arguments.out, exclude=["lr_schedule"])
