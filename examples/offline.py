"""Behaviour cloning or conservative Q-learning on a dataset's Parquet file, by d3rlpy.

d3rlpy needs an older Gymnasium than this project, so train in a virtual environment with only `d3rlpy` and `pyarrow`:

racetrack dataset --name small-medium --parquet small-medium.parquet
OTHER/bin/python examples/offline.py small-medium.parquet --method cql
racetrack evaluate --suite small --policy examples/offline.py:Agent
"""

import argparse

import numpy as np
import torch

BATCH = 256
LEARNING_RATE = 2e-3
torch.set_num_threads(1)
torch.set_float32_matmul_precision("medium")


def way_to_go(cars, goals):
    """For RacetrackGoal-v0: where the goal lies from the car, and both velocities. Nothing else matters."""
    return np.concatenate((goals[:, :2] - cars[:, :2], cars[:, 2:], goals[:, 2:]), axis=1)


class Agent:
    """The saved policy, for `evaluate`. It needs torch alone."""

    batched = True

    def __init__(self, path="offline.pt"):
        self.policy = torch.jit.load(path)

    @torch.no_grad()
    def __call__(self, observations):
        if isinstance(observations, dict):
            observations = way_to_go(observations["achieved_goal"], observations["desired_goal"])
        return self.policy(torch.from_numpy(observations).float()).numpy()


def read_steps(path):
    """The steps, and what standardises their observations."""
    import d3rlpy
    from pyarrow import parquet

    table = parquet.read_table(path)
    observations = table["observation"].combine_chunks().flatten().to_numpy().reshape(len(table), -1)
    if "goal" in table.column_names:
        observations = way_to_go(observations[:, :4], observations[:, 4:8])
    observations = observations.astype(np.float32)
    scaler = d3rlpy.preprocessing.StandardObservationScaler(observations.mean(axis=0), observations.std(axis=0))
    steps = d3rlpy.dataset.MDPDataset(
        observations=observations,
        actions=table["action"].to_numpy(),
        rewards=table["reward"].to_numpy(),
        terminals=table["terminated"].to_numpy(),
        timeouts=table["truncated"].to_numpy(),
        action_space=d3rlpy.ActionSpace.DISCRETE,
        action_size=9,
    )
    return steps, scaler


def train(steps, scaler, method, updates, seed):
    import d3rlpy

    d3rlpy.seed(seed)
    falling_rate = d3rlpy.optimizers.CosineAnnealingLRFactory(updates)
    settings = {
        "batch_size": BATCH,
        "learning_rate": LEARNING_RATE,
        "optim_factory": d3rlpy.optimizers.AdamFactory(lr_scheduler_factory=falling_rate),
        "encoder_factory": d3rlpy.models.VectorEncoderFactory([256, 256]),
        "observation_scaler": scaler,
    }
    if method == "bc":
        config = d3rlpy.algos.DiscreteBCConfig(beta=0.0, **settings)
    else:
        rewards = d3rlpy.preprocessing.MultiplyRewardScaler(0.3)
        config = d3rlpy.algos.DiscreteCQLConfig(
            gamma=0.95, target_update_interval=100, reward_scaler=rewards, **settings
        )
    learner = config.create()
    no_log_files = d3rlpy.logging.NoopAdapterFactory()
    learner.fit(steps, n_steps=updates, n_steps_per_epoch=updates, logger_adapter=no_log_files)
    return learner


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Train a policy on a dataset in the plane, by d3rlpy.")
    parser.add_argument("parquet")
    parser.add_argument("--method", choices=["bc", "cql"], default="cql")
    parser.add_argument("--updates", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", default="offline.pt")
    arguments = parser.parse_args()
    steps, scaler = read_steps(arguments.parquet)
    learner = train(steps, scaler, arguments.method, arguments.updates, arguments.seed)
    learner.save_policy(arguments.out)
