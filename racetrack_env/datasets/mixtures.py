"""The built-in ways to drive an episode of a dataset."""

import math
from collections.abc import Sequence

from racetrack_env.datasets.labelling import Expert
from racetrack_env.datasets.manifest import Behaviour
from racetrack_env.policies import built_in
from racetrack_env.randomness.stream import RandomStream
from solvers import ArgumentError
from solvers.arguments import brief

_NOISY = "noisy:"


def noise_of(name: str) -> float | None:
    """The share of random moves among the expert's, or None if the expert does not drive."""
    if name == "optimal":
        return 0.0
    if name != "noisy" and not name.startswith(_NOISY):
        return None
    try:
        share = float(name.removeprefix(_NOISY))
    except ValueError:
        share = math.nan
    if not 0 <= share <= 1:
        raise ArgumentError(f"give the share of random moves from 0 to 1, as in noisy:0.1, not {brief(name)}")
    return share


def is_built_in(policy: object) -> bool:
    return isinstance(policy, str) and (policy in built_in.BUILT_IN or noise_of(policy) is not None)


def drawn_behaviour(behaviours: Sequence[Behaviour], stream: RandomStream) -> int:
    left = stream.fraction() * sum(behaviour.weight for behaviour in behaviours)
    for index, behaviour in enumerate(behaviours):
        if (left := left - behaviour.weight) < 0:
            return index
    return len(behaviours) - 1


def built_in_driver(name: str, expert: Expert, stream: RandomStream) -> built_in.Driver:
    if (noise := noise_of(name)) is None:
        return built_in.BUILT_IN[name](expert.course, stream)
    best, random = built_in.optimal_driver(expert.oracle, stream), built_in.random_driver(expert.course, stream)
    return lambda state: (random if stream.fraction() < noise else best)(state)
