"""From what a caller asks for to a recipe: checked, self-contained, and the same on any machine."""

import hashlib
import math
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import msgspec

from racetrack_env.datasets.manifest import MAX_EPISODES, MAX_SHARD_EPISODES, MAX_SHARDS, Recipe, WeightedPolicy
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.envs.starting import (
    argument_names,
    start_from_seeds,
)
from racetrack_env.evaluation.tasks import spelled_out
from racetrack_env.kinds.registry import all_kinds, kind_of_env
from racetrack_env.policies.built_in import SHORT_SIGHTED, is_built_in
from racetrack_env.policies.user_policy import UserPolicy
from racetrack_env.policies.venues import Venue
from solvers import ArgumentError, LimitError
from solvers.arguments import brief, number_in, positive_number, whole_number_in

_SHARD_BYTES = 64 * 2**20
_SHARD_STEPS = 100_000
_MOST_EPISODE_BYTES = 64 * _SHARD_BYTES
_MOST_MEMORY = 2.0**60  # stands for no limit, since JSON has no infinity
# Generous sizes, for choosing how many episodes a shard holds.
_BYTES_PER_OBSERVED_VALUE = 8
_LABEL_BYTES_PER_ACTION = 9
_PROBABILITY_BYTES_PER_ACTION = 8
_OTHER_BYTES_PER_STEP = 32


class RecipeAndPolicies(NamedTuple):
    recipe: Recipe
    policy_objects: dict[str, Any]
    """The policies that were given as Python objects, by name. The recipe holds only their names."""


def generated_recipe(
    episodes: int,
    seed: int,
    env_id: str | None,
    arguments: dict[str, Any],
    policy: Any,
    labels: bool,
    memory_limit: float,
) -> RecipeAndPolicies:
    """Check the settings of `generate_dataset`, and write them down."""
    env_id, arguments = spelled_out(env_id, arguments)
    env_id = env_id or _env_implied_by(arguments)

    weights = policy.items() if isinstance(policy, Mapping) else [(policy, 1.0)]
    mixture = []
    policy_objects = {}
    user_policies = []
    for given, given_weight in weights:
        weight = number_in(given_weight, f"the weight of {brief(given)}", 1e-9, 1e9)
        if is_built_in(given):
            mixture.append(WeightedPolicy(given, weight))
            continue
        user_policy = UserPolicy(given)
        user_policies.append(user_policy)
        # A recipe knows a policy only by its name, so a function called `greedy` needs another.
        name = f"{user_policy.name} (user's)" if is_built_in(user_policy.name) else user_policy.name
        if not isinstance(given, str | os.PathLike):
            policy_objects[name] = given
        checksum = hashlib.sha256(user_policy.source.read_bytes()).hexdigest() if user_policy.source else ""
        mixture.append(WeightedPolicy(name, weight, checksum))
    names = {weighted.name for weighted in mixture}
    if not mixture or len(names) < len(mixture):
        raise ArgumentError("a mixture needs at least one policy, and each needs a name of its own")

    venue = Venue(env_id, arguments, is_scored=False, is_settled=True)
    races = venue.races_with({})
    for user_policy in user_policies:  # one that does not fit the environment raises here
        user_policy.driver_at(venue)

    # The time limit of one episode stands for the length of them all.
    start_from_seeds(races, [0])
    recipe = sized_recipe(
        env_id,
        arguments,
        races,
        episodes=whole_number_in(episodes, "episodes", 1, MAX_EPISODES),
        episode_steps=int(races.records["move_limit"][0]),
        seed=whole_number_in(seed, "the seed", 0),
        policies=mixture,
        labels=labels,
        memory_limit=memory_limit,
    )
    return RecipeAndPolicies(recipe, policy_objects)


def _env_implied_by(arguments: dict[str, Any]) -> str:
    """The id of the first environment that knows the most of these arguments."""
    kind = max(all_kinds(), key=lambda kind: len(arguments.keys() & argument_names(kind)))
    return kind.env_id


def sized_recipe(
    env_id: str,
    arguments: dict[str, Any],
    races: RaceBatch,
    *,
    episodes: int,
    episode_steps: int,
    seed: int,
    policies: list[WeightedPolicy],
    labels: bool,
    memory_limit: float,
    imported: str = "",
) -> Recipe:
    """A recipe whose shards are small enough to hold in memory, if each episode takes `episode_steps` steps."""
    observed_values = math.prod(races.row_space.shape or ())
    step_bytes = _BYTES_PER_OBSERVED_VALUE * observed_values + _OTHER_BYTES_PER_STEP
    if labels:
        step_bytes += _LABEL_BYTES_PER_ACTION * 3**races.dimension
    # Those of the other built-in policies follow from the labels.
    stores_probabilities = bool(labels) and any(weighted.name == SHORT_SIGHTED for weighted in policies)
    if stores_probabilities:
        step_bytes += _PROBABILITY_BYTES_PER_ACTION * 3**races.dimension
    episode_bytes = episode_steps * step_bytes
    if episode_bytes > _MOST_EPISODE_BYTES:
        raise LimitError("one episode would not fit in a shard; shorten the observations with a lookahead")

    per_shard = max(1, min(MAX_SHARD_EPISODES, _SHARD_STEPS // episode_steps, _SHARD_BYTES // episode_bytes))
    if episodes > per_shard * MAX_SHARDS:
        raise LimitError(f"a dataset of these episodes holds up to {per_shard * MAX_SHARDS:,} of them")
    return Recipe(
        env_id=env_id,
        env_arguments=_portable(env_id, arguments, races),
        episodes=episodes,
        seed=seed,
        policies=policies,
        labels=bool(labels),
        memory_limit=min(_MOST_MEMORY, positive_number(memory_limit, "memory_limit")),
        shard_episodes=per_shard,
        imported=imported,
        probabilities=stores_probabilities,
    )


def _portable(env_id: str, arguments: dict[str, Any], races: RaceBatch) -> dict[str, Any]:
    """The environment's arguments as plain JSON, with every course written out in place of its name or file."""
    given = {name: value for name, value in arguments.items() if value is not None}
    written = kind_of_env(env_id).arguments.written_out(given, races.fixed_courses)
    as_json = msgspec.json.encode(written, enc_hook=lambda numpy_number: numpy_number.item())
    plain: dict[str, Any] = msgspec.json.decode(as_json)
    return dict(sorted(plain.items()))
