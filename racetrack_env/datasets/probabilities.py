"""The chance that a built-in policy gave to each action, at each step.

Most follow from the actions and the labels, so they take no room in a shard. Those of the short-sighted policy do not.
"""

import functools
import math

import numpy as np

from racetrack_env.datasets.arrays import PROBABILITIES, Arrays
from racetrack_env.datasets.labelling import EpisodeScript, Labeller
from racetrack_env.datasets.manifest import Recipe
from racetrack_env.envs.actions import place_values
from racetrack_env.policies.built_in import SHORT_SIGHTED, is_built_in, noise_of
from solvers import Course
from solvers.array_types import Floats, Integers
from solvers.budget import DEFAULT_MEMORY_LIMIT

_NEVER_RANDOM = ("greedy", "stop-and-go")


def action_numbers(actions: Integers) -> Integers:
    """Stored actions as numbers, whether the environment takes those or their digits."""
    return actions if actions.ndim == 1 else actions @ place_values(actions.shape[1])


def with_probabilities(arrays: Arrays, recipe: Recipe) -> Arrays:
    """A shard's arrays, and also its probabilities if it has labels and any built-in policy."""
    has_built_in = any(is_built_in(weighted.name) for weighted in recipe.policies)
    if PROBABILITIES in arrays or not (recipe.labels and has_built_in):
        return arrays
    return arrays | {PROBABILITIES: from_labels(arrays, recipe)}


def from_labels(arrays: Arrays, recipe: Recipe) -> Floats:
    """For every step of a shard with labels. They are NaN where the labels do not tell them."""
    costs = arrays["action_costs"]
    actions = action_numbers(arrays["actions"])
    drivers = np.repeat(arrays["policies"], arrays["lengths"])
    probabilities = np.empty(costs.shape)
    for index, weighted in enumerate(recipe.policies):
        steps = drivers == index
        probabilities[steps] = _from_costs(weighted.name, actions[steps], costs[steps])
    return probabilities


def of_episode(policy: str, script: EpisodeScript, action_costs: Floats | None, is_proven: bool) -> Floats:
    """For one episode of a built-in policy. Without `action_costs`, the oracle is asked if they are needed.

    It is not asked about an episode that is not proven, which the solver's best run may have driven in its place.
    """
    labeller = _latest_labeller(script.course)
    if policy == SHORT_SIGHTED:
        return of_short_sighted(script, labeller)
    if action_costs is None and is_proven and noise_of(policy) is not None:
        action_costs = labeller.judge(script, labels=True).action_costs
    if action_costs is None:
        action_costs = np.full((len(script.actions), 3**script.course.dimension), math.nan)
    return _from_costs(policy, np.array(script.actions), action_costs)


def of_short_sighted(script: EpisodeScript, labeller: Labeller) -> Floats:
    states_before_moves = script.racer().states[:-1]
    return np.array([labeller.short_sighted_driver.probabilities(state) for state in states_before_moves])


@functools.lru_cache(maxsize=1)
def _latest_labeller(course: Course) -> Labeller:
    """It is kept, so that a dataset on one circuit solves it only once."""
    return Labeller(course, DEFAULT_MEMORY_LIMIT)


def _from_costs(policy: str, actions: Integers, costs: Floats) -> Floats:
    action_count = costs.shape[1]
    if policy == "random":
        return np.full(costs.shape, 1 / action_count)
    if policy in _NEVER_RANDOM:
        was_taken: Floats = (actions[:, np.newaxis] == np.arange(action_count)).astype(np.float64)
        return was_taken
    noise = noise_of(policy)
    if noise is None:
        return np.full(costs.shape, math.nan)
    chances: Floats = (1 - noise) * _evenly_among_the_best(costs) + noise / action_count
    return chances


def _evenly_among_the_best(costs: Floats) -> Floats:
    """Ties are those of the oracle that drove. The label `optimal_actions` allows a little more on a slippery road."""
    from solvers.circuits.oracle import TIE

    is_best = costs <= costs.min(axis=1, keepdims=True) + TIE
    ties = is_best.sum(axis=1, keepdims=True)  # none, where the costs are not proven
    chances: Floats = np.divide(is_best, ties, out=np.full(costs.shape, math.nan), where=ties > 0)
    return chances
