"""DAgger: the learner drives, and the oracle labels the states that it gets itself into. Needs torch.

python examples/dagger.py --suite winding --labels 150000
racetrack evaluate --suite winding --policy examples/dagger.py:Agent

With --grid, on circuits, a small convolutional network learns from the grid around the car. Score that with
--env observation=grid.
"""

import argparse

import gymnasium as gym
import numpy as np
import torch
from torch import nn

from racetrack_env import OracleInfo, load_suite

ENVS, ROUNDS, BATCH = 128, 20, 256
torch.set_num_threads(1)


class Network(nn.Sequential):
    def __init__(self, shape):
        layers = []
        if len(shape) == 3:
            layers = [nn.Conv2d(shape[0], 16, 3, 2), nn.ReLU(), nn.Conv2d(16, 32, 4, 2), nn.ReLU(), nn.Flatten()]
        for inputs in (nn.Sequential(*layers)(torch.zeros(1, *shape)).shape[1], 256, 256):
            layers += [nn.Linear(inputs, 256), nn.ReLU()]
        super().__init__(*layers, nn.Linear(256, 9))

    def forward(self, observations):
        return super().forward(observations / 64 - 2 if observations.dtype == torch.uint8 else observations)

    @torch.no_grad()
    def actions(self, observations):
        return self(torch.from_numpy(observations)).argmax(dim=1).numpy()


class Agent:
    batched = True

    def __init__(self, path="dagger.pt"):
        saved = torch.load(path, weights_only=True)
        self.network = Network(saved["shape"])
        self.network.load_state_dict(saved["weights"])

    def __call__(self, observations):
        return self.network.actions(observations)


def train(envs, labels, updates, seed):
    torch.manual_seed(seed)
    generator, shape = np.random.default_rng(seed), envs.single_observation_space.shape
    network, steps = Network(shape), max(1, labels // (ROUNDS * ENVS))
    optimiser = torch.optim.Adam(network.parameters(), fused=True)
    seen = np.empty((ROUNDS * steps * ENVS, *shape), envs.single_observation_space.dtype)
    optimal, stored = np.empty((len(seen), 9), bool), 0
    observations, info = envs.reset(seed=seed * ENVS)
    for done in range(ROUNDS):
        for _ in range(steps):
            seen[stored : stored + ENVS], optimal[stored : stored + ENVS] = observations, info["optimal_actions"]
            stored += ENVS
            expert = (info["optimal_actions"] * generator.random((ENVS, 9))).argmax(axis=1)
            is_experts_turn = generator.random(ENVS) < 0.8**done
            observations, *_, info = envs.step(np.where(is_experts_turn, expert, network.actions(observations)))
        optimiser.param_groups[0]["lr"] = 2e-3 * (1 - done / ROUNDS)
        for rows in generator.integers(stored, size=(max(1, updates // ROUNDS), BATCH)):
            # Any optimal action counts as right, so the network is not taught one arbitrary line.
            chances = network(torch.from_numpy(seen[rows])).log_softmax(dim=1)
            loss = -chances.masked_fill(~torch.from_numpy(optimal[rows]), -torch.inf).logsumexp(dim=1).mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
        print(f"{stored:,} labels, loss {loss.item():.3f}", flush=True)
    return {"shape": shape, "weights": network.state_dict()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Train DAgger for a suite.")
    parser.add_argument("--suite", default="small")
    parser.add_argument("--grid", action="store_true")
    parser.add_argument("--labels", type=int, default=1_500_000)
    parser.add_argument("--updates", type=int, default=40_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", default="dagger.pt")
    arguments = parser.parse_args()
    settings = {"observation": "grid"} if arguments.grid else {}
    envs = gym.make_vec(load_suite(arguments.suite).training_id, ENVS, autoreset_mode="same_step", **settings)
    torch.save(train(OracleInfo(envs), arguments.labels, arguments.updates, arguments.seed), arguments.out)
