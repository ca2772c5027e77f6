"""One network that scores the state after each of the nine moves. `dagger.py` and `ppo_scorer.py` train it.

racetrack evaluate --suite winding --policy examples/move_scorer.py:Agent --env observation=integer
"""

from collections.abc import Callable
from typing import NamedTuple

import circuit_features
import city_features
import torch
import tour_features
from torch import nn

torch.set_num_threads(1)  # for so small a network, a second thread costs more than it gives
torch.set_float32_matmul_precision("medium")  # nearly three times as fast on a processor that has bfloat16


class Sight(NamedTuple):
    """What the scorer must observe in one environment, and what turns that into features."""

    env_arguments: dict
    describe: Callable


SIGHTS = {
    "Racetrack-v0": Sight({"observation": "integer"}, city_features.describe),
    "RacetrackTour-v0": Sight({"observation": "integer"}, tour_features.describe),
    "RacetrackCircuit-v0": Sight({"observation": "grid", "lookahead": 20}, circuit_features.describe),
}


def training_arguments(env_id):
    """The grid shows a finish as it shows a gate, and only a finish may be crossed too fast to stay on the road.

    Over many laps that seldom pays, so a scorer does not learn to gamble on it.
    """
    many_laps = {"laps": 10} if env_id == "RacetrackCircuit-v0" else {}
    return SIGHTS[env_id].env_arguments | many_laps


class Scorer(nn.Sequential):
    """From features of shape (batch, 9, inputs) to scores of shape (batch, 9). The highest is the move to make."""

    def __init__(self, inputs, width):
        layers = []
        for size in (inputs, width, width):
            layers += [nn.Linear(size, width), nn.ReLU(inplace=True)]
        super().__init__(*layers, nn.Linear(width, 1), nn.Flatten())

    @torch.no_grad()
    def scores(self, features):
        return self(torch.from_numpy(features)).numpy()

    def save(self, path, env_id):
        torch.save({"env_id": env_id, "weights": self.state_dict()}, path)


class Agent:
    """A saved scorer, as a policy for `evaluate`. On the command line, it is `scorer.pt` in the working folder."""

    batched = True

    def __init__(self, path="scorer.pt"):
        saved = torch.load(path, weights_only=True)
        width, inputs = saved["weights"]["0.weight"].shape
        self.sight = SIGHTS[saved["env_id"]]
        self.scorer = Scorer(inputs, width)
        self.scorer.load_state_dict(saved["weights"])

    def __call__(self, observations):
        if observations.dtype.kind == "f":  # the default observation, which no scorer learns from
            options = [f"--env {name}={value}" for name, value in self.sight.env_arguments.items()]
            raise ValueError(f"this scorer learned from another observation; give {' '.join(options)}")
        return self.scorer.scores(self.sight.describe(observations)).argmax(axis=1)
