"""Behaviour cloning on optimal demonstrations, then one round of DAgger. Needs torch.

python examples/imitation.py
racetrack evaluate --suite small --policy examples/imitation.py:Cloned --policy examples/imitation.py:Dagger

It takes a few minutes. The datasets and weights go in ./imitation.
"""

import argparse
from pathlib import Path

import torch

from racetrack_env import generate_dataset

FOLDER = Path("imitation")
torch.set_num_threads(1)


def network():
    hidden = [layer for inputs in (18, 256, 256) for layer in (torch.nn.Linear(inputs, 256), torch.nn.ReLU())]
    return torch.nn.Sequential(*hidden, torch.nn.Linear(256, 9))


class Cloned:
    batched = True

    def __init__(self):
        self.network = network()
        self.network.load_state_dict(torch.load(FOLDER / f"{type(self).__name__}.pt", weights_only=True))

    @torch.no_grad()
    def __call__(self, observations):
        return self.network(torch.from_numpy(observations)).argmax(dim=1)


class Dagger(Cloned):
    pass


def train(name, datasets, epochs, seed):
    """Any optimal action counts as right, so the network is not taught one arbitrary line."""
    torch.manual_seed(seed)
    model = network()
    optimiser = torch.optim.Adam(model.parameters())
    for epoch in range(epochs):
        optimiser.param_groups[0]["lr"] = 3e-3 * (1 - epoch / epochs)
        size = 512 // len(datasets)
        for parts in zip(*(dataset.minibatches(size, seed + epoch) for dataset in datasets), strict=False):
            seen, optimal = (
                torch.cat([torch.from_numpy(part[key]) for part in parts])
                for key in ("observations", "optimal_actions")
            )
            loss = -model(seen).log_softmax(dim=1).masked_fill(~optimal, -torch.inf).logsumexp(dim=1).mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
        print(f"{name}: epoch {epoch + 1} of {epochs}", flush=True)
    torch.save(model.state_dict(), FOLDER / f"{name}.pt")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Behaviour cloning and one round of DAgger.")
    parser.add_argument("--episodes", type=int, default=20_000)
    parser.add_argument("--epochs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    episodes, seed = arguments.episodes, arguments.seed

    expert = generate_dataset(FOLDER / "expert", episodes, seed=seed, labels=True)
    train("Cloned", [expert], arguments.epochs, seed)
    # DAgger: the clone drives, and the oracle labels the states that it gets itself into.
    corrected = generate_dataset(FOLDER / "corrected", episodes, seed=seed + 1, labels=True, policy=Cloned)
    train("Dagger", [expert, corrected], arguments.epochs, seed)
