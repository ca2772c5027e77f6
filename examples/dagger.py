"""DAgger: the learner drives, and the oracle labels the states that it gets itself into. Needs torch.

python examples/dagger.py --suite winding
racetrack evaluate --suite winding --policy examples/move_scorer.py:Agent --env observation=integer
"""

import argparse

import gymnasium as gym
import numpy as np
import torch
from move_scorer import SIGHTS, Scorer, training_arguments

from racetrack_env import OracleInfo, load_suite

ENVS = 128
ROUNDS = 20
BATCH = 256
WIDTH = 128
LEARNING_RATE = 3e-3
TEMPERATURE = 1.5  # the learner draws its moves, so that it also finds out what its second choices cost
MOST_DANGER = 20  # moves lost, beyond the first


def loss_of(scores, optimal, dangers):
    """Any optimal move counts as right, so the network is not taught one arbitrary line.

    That alone treats a crash like any other mistake, so a move that is known to lose much is pushed down further.
    """
    log_chances = scores.log_softmax(dim=1)
    log_chance_of_a_best_move = log_chances.masked_fill(~optimal, -torch.inf).logsumexp(dim=1)
    margins = scores - scores.masked_fill(~optimal, -torch.inf).logsumexp(dim=1, keepdim=True)
    risk = (dangers * torch.nn.functional.softplus(margins)).sum(dim=1)
    return (risk - log_chance_of_a_best_move).mean()


def train(envs, describe, labels, updates, seed):
    torch.manual_seed(seed)
    generator = np.random.default_rng(seed)
    observations, info = envs.reset(seed=seed * ENVS)
    inputs = describe(observations).shape[-1]
    scorer = Scorer(inputs, WIDTH)
    optimiser = torch.optim.Adam(scorer.parameters(), fused=True)

    steps = max(1, labels // (ROUNDS * ENVS))
    seen = torch.empty((ROUNDS * steps * ENVS, 9, inputs), dtype=torch.float16)
    optimal = torch.empty((len(seen), 9), dtype=torch.bool)
    dangers = torch.zeros((len(seen), 9))
    stored = 0
    for done in range(ROUNDS):
        # Drive. The oracle makes every move of the first round, and ever fewer after that.
        right = 0
        for _ in range(steps):
            features = describe(observations)
            is_optimal = info["optimal_actions"]
            scores = scorer.scores(features)
            learners = (scores + TEMPERATURE * generator.gumbel(size=scores.shape)).argmax(axis=1)
            oracles = (is_optimal * generator.random((ENVS, 9))).argmax(axis=1)
            right += is_optimal[np.arange(ENVS), scores.argmax(axis=1)].sum()
            is_oracles_turn = generator.random(ENVS) < 0.6**done
            actions = np.where(is_oracles_turn, oracles, learners)
            observations, *_, info = envs.step(actions)

            rows = torch.arange(stored, stored + ENVS)
            seen[rows] = torch.from_numpy(features).half()
            optimal[rows] = torch.from_numpy(is_optimal)
            dangers[rows, actions] = torch.from_numpy(info["regret"] - 1).float().clamp(0, MOST_DANGER)
            stored += ENVS
        print(f"round {done + 1} of {ROUNDS}: {stored:,} labels, {right / (steps * ENVS):.1%} best moves", flush=True)

        # Learn from all the labels so far.
        optimiser.param_groups[0]["lr"] = LEARNING_RATE * (1 - done / ROUNDS)
        for rows in torch.randint(stored, (max(1, updates // ROUNDS), BATCH)):
            loss = loss_of(scorer(seen[rows].float()), optimal[rows], dangers[rows])
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
    return scorer


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Train a move scorer by DAgger, for a suite in the plane.")
    parser.add_argument("--suite", default="small")
    parser.add_argument("--labels", type=int, default=200_000)
    parser.add_argument("--updates", type=int, default=8000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", default="scorer.pt")
    arguments = parser.parse_args()

    suite = load_suite(arguments.suite)
    describe = SIGHTS[suite.env_id].describe
    settings = training_arguments(suite.env_id)
    envs = gym.make_vec(suite.training_id, ENVS, autoreset_mode="same_step", **settings)
    scorer = train(OracleInfo(envs), describe, arguments.labels, arguments.updates, arguments.seed)
    scorer.save(arguments.out, suite.env_id)
