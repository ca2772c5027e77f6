"""PPO on the features and network of `move_scorer`. It learns from rewards, with no oracle. Needs the `sb3` extra.

python examples/ppo_scorer.py --suite winding
racetrack evaluate --suite winding --policy examples/move_scorer.py:Agent --env observation=integer
"""

import argparse

import gymnasium as gym
import numpy as np
import torch
from move_scorer import SIGHTS, Scorer, training_arguments
from ppo import learn
from stable_baselines3 import PPO
from stable_baselines3.common.policies import ActorCriticPolicy
from stable_baselines3.common.vec_env import VecEnvWrapper, VecNormalize
from torch import nn

from racetrack_env import load_suite
from racetrack_env.sb3 import RacetrackVecEnv

WIDTH = 64


class Described(VecEnvWrapper):
    """Gives the features of the nine moves in place of the observation."""

    def __init__(self, envs, describe):
        self.describe = describe
        shape = describe(envs.reset()).shape[1:]
        super().__init__(envs, gym.spaces.Box(-np.inf, np.inf, shape, np.float32))

    def reset(self):
        return self.describe(self.venv.reset())

    def step_wait(self):
        observations, rewards, ended, infos = self.venv.step_wait()
        for race in np.flatnonzero(ended):
            last = infos[race]["terminal_observation"]
            infos[race]["terminal_observation"] = self.describe(last[np.newaxis])[0]
        return self.describe(observations), rewards, ended, infos


class ScorerAndCritic(nn.Module):
    latent_dim_pi = 9
    latent_dim_vf = 2 * WIDTH

    def __init__(self, inputs):
        super().__init__()
        self.scorer = Scorer(inputs, WIDTH)
        self.critic = nn.Sequential(
            nn.Linear(inputs, 2 * WIDTH), nn.ReLU(), nn.Linear(2 * WIDTH, self.latent_dim_vf), nn.ReLU()
        )

    def forward(self, features):
        """The critic sees the state after the move that the scorer likes best."""
        moves = features.unflatten(1, (9, -1))
        scores = self.scorer(moves)
        favourites = moves[torch.arange(len(moves)), scores.argmax(dim=1)]
        return scores, self.critic(favourites)

    def forward_actor(self, features):
        return self(features)[0]

    def forward_critic(self, features):
        return self(features)[1]


class ScorerPolicy(ActorCriticPolicy):
    def __init__(self, *arguments, **keywords):
        super().__init__(*arguments, **keywords)
        self.action_net = nn.Identity()  # the scores are the logits

    def _build_mlp_extractor(self):
        self.mlp_extractor = ScorerAndCritic(self.observation_space.shape[-1])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Train a move scorer by PPO, for a suite in the plane.")
    parser.add_argument("--suite", default="small")
    parser.add_argument("--steps", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", default="scorer.pt")
    arguments = parser.parse_args()

    suite = load_suite(arguments.suite)
    describe = SIGHTS[suite.env_id].describe
    settings = training_arguments(suite.env_id)
    envs = RacetrackVecEnv(suite.training_id, num_envs=256, reward="shaped", bonus=2, **settings)
    model = PPO(
        ScorerPolicy,
        VecNormalize(Described(envs, describe), norm_obs=False, gamma=0.97),
        n_steps=32,
        batch_size=512,
        n_epochs=2,
        gamma=0.97,
        gae_lambda=0.9,
        ent_coef=0.01,
        stats_window_size=1000,
        seed=arguments.seed,
    )
    learn(model, arguments.steps)
    model.policy.mlp_extractor.scorer.save(arguments.out, suite.env_id)
