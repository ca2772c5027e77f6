"""The arrays of a shard. Whoever chose the actions, the environment's own step makes everything else."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.datasets import probabilities
from racetrack_env.datasets.arrays import NO_SEED, PROBABILITIES, Arrays
from racetrack_env.datasets.labelling import EpisodeScript, Labeller, SeededScript, Verdict
from racetrack_env.datasets.manifest import Recipe
from racetrack_env.envs.actions import place_values
from racetrack_env.envs.batch import HOLD, SUCCEEDED, TERMINATED, TRUNCATED, RaceBatch
from racetrack_env.envs.starting import start_from_seeds, start_on
from racetrack_env.kinds.registry import kind_of
from racetrack_env.policies.built_in import SHORT_SIGHTED
from racetrack_env.policies.regret import optimal_mask
from solvers import ActionError
from solvers.array_types import Floats


class JudgedEpisode(NamedTuple):
    script: EpisodeScript | SeededScript
    verdict: Verdict
    probabilities: Floats | None = None
    """Those that are to be stored, and that the labels do not tell."""


def judge(script: EpisodeScript, labeller: Labeller, recipe: Recipe) -> JudgedEpisode:
    """Find all that the recipe asks for about an episode, and that the environment's step does not give."""
    verdict = labeller.judge(script, recipe.labels)
    if recipe.probabilities and recipe.policies[script.policy].name == SHORT_SIGHTED:
        return JudgedEpisode(script, verdict, probabilities.of_short_sighted(script, labeller))
    return JudgedEpisode(script, verdict)


def begin_episodes(races: RaceBatch, seeds: Sequence[int], recipe: Recipe) -> NDArray[Any]:
    """Reset race i to seed i, with a time limit that cuts it to a piece if the recipe says so. Return observations."""
    observations = start_from_seeds(races, seeds)
    if recipe.piece_moves:
        races.records["move_limit"] = np.minimum(races.records["move_limit"], recipe.piece_moves)
    return observations


def simulate(races: RaceBatch, episodes: Sequence[JudgedEpisode], recipe: Recipe) -> Arrays:
    """Drive the episodes again, one in each race, and return their arrays. docs/datasets.md lists those.

    The order of the arrays is their order in the shard's file, so changing it would change every checksum.
    """
    scripts = [episode.script for episode in episodes]
    verdicts = [episode.verdict for episode in episodes]

    # Either all the episodes are imported, or none is.
    imported = [script for script in scripts if isinstance(script, EpisodeScript) and script.seed == NO_SEED]
    if imported:
        courses = [script.course for script in imported]
        starts = [script.start for script in imported]
        first_observations = start_on(races, courses, starts)
    else:
        first_observations = begin_episodes(races, [script.seed for script in scripts], recipe)

    arrays: Arrays = races.course_arrays()
    arrays |= _record_steps(races, scripts, first_observations, imported)

    optima = np.array([verdict.optimum for verdict in verdicts], np.float64)
    finished = races.flags[SUCCEEDED].copy()
    arrays |= {
        "seeds": np.array([script.seed for script in scripts], np.int64),
        "policies": np.array([script.policy for script in scripts], np.int64),
        "optima": optima,
        "proven": ~np.isnan(optima),
        "finished": finished,
        "optimal": finished & [verdict.only_best_moves for verdict in verdicts],
    }
    if recipe.labels:
        costs = np.concatenate([verdict.action_costs for verdict in verdicts if verdict.action_costs is not None])
        arrays |= {"cost_to_go": costs.min(axis=1), "action_costs": costs, "optimal_actions": optimal_mask(costs)}
        if recipe.probabilities:
            arrays[PROBABILITIES] = _probabilities_to_store(arrays, episodes, recipe)
    return arrays


def _probabilities_to_store(arrays: Arrays, episodes: Sequence[JudgedEpisode], recipe: Recipe) -> Floats:
    chances = probabilities.from_labels(arrays, recipe)
    for episode, end in zip(episodes, arrays["lengths"].cumsum().tolist(), strict=True):
        if episode.probabilities is not None:
            chances[end - len(episode.probabilities) : end] = episode.probabilities
    return chances


def _record_steps(
    races: RaceBatch,
    scripts: Sequence[EpisodeScript | SeededScript],
    first_observations: NDArray[Any],
    imported: Sequence[EpisodeScript],
) -> Arrays:
    """Step races that were just reset through their scripts, all together, and keep what each step gives.

    The episodes lie end to end in each array. Each has one more observation than steps, so the observation before a
    step lies further on than the step's own row by the number of earlier episodes.
    """
    lengths = np.array([len(script.actions) for script in scripts], np.int64)
    first_rows = lengths.cumsum() - lengths
    n_steps = int(lengths.sum())
    n_episodes = len(scripts)

    actions = np.array([action for script in scripts for action in script.actions], np.int64)
    observations = np.empty((n_steps + n_episodes, *first_observations.shape[1:]), first_observations.dtype)
    observations[first_rows + np.arange(n_episodes)] = first_observations
    rewards = np.empty(n_steps)
    terminations = np.empty(n_steps, np.bool_)
    truncations = np.empty(n_steps, np.bool_)
    slips = np.zeros(n_steps, np.bool_)
    restarts = np.zeros(n_steps, np.int64)

    # An imported episode is given the luck that it had. The others draw theirs again from their seeds.
    stores_luck = kind_of(races.course(0)).columns.STORES_LUCK
    records = races.records
    records["luck_is_given"] = bool(imported)
    if imported and stores_luck:
        given_luck = [luck for script in imported for luck in script.luck]
        slips[:], restarts[:] = zip(*given_luck, strict=True)

    for step in range(int(lengths.max())):
        active = np.flatnonzero(lengths > step)
        if races.flags[TERMINATED, active].any():
            raise ActionError("an episode goes on after its race is over")
        rows = first_rows[active] + step
        commands = np.full(n_episodes, HOLD, np.int64)
        commands[active] = actions[rows]
        if stores_luck:
            records["slipped"][active] = slips[rows]
            records["restart"][active] = restarts[rows]

        new_observations = races.advance(commands)

        observations[rows + active + 1] = new_observations[active]
        rewards[rows] = races.rewards[active]
        terminations[rows] = races.flags[TERMINATED, active]
        truncations[rows] = races.flags[TRUNCATED, active]
        if stores_luck:
            slips[rows] = records["slipped"][active]
            restarts[rows] = records["restart"][active]

    if imported:  # a race that was left unfinished ends with a truncation
        last_rows = first_rows + lengths - 1
        truncations[last_rows] = ~terminations[last_rows]
    if isinstance(races.action_space, spaces.MultiDiscrete):  # each action number as its digits in base 3
        actions = actions[:, np.newaxis] // place_values(races.dimension) % 3

    arrays: Arrays = {
        "lengths": lengths,
        "observations": observations,
        "actions": actions,
        "rewards": rewards,
        "terminations": terminations,
        "truncations": truncations,
    }
    if stores_luck:
        arrays |= {"slips": slips, "restarts": restarts}
    return arrays
