"""The arrays of a shard. Whoever chose the actions, the environment's own step makes everything else."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.datasets.labelling import NO_SEED, Run, Verdict
from racetrack_env.envs.actions import place_values
from racetrack_env.envs.batch import HOLD, SUCCEEDED, TERMINATED, TRUNCATED, RaceBatch
from racetrack_env.envs.starting import start_from_seeds, start_on
from racetrack_env.policies.regret import optimal_mask
from solvers import ActionError, CityCourse

Arrays = dict[str, NDArray[Any]]


def simulated(races: RaceBatch, runs: Sequence[Run], verdicts: Sequence[Verdict], labels: bool) -> Arrays:
    """There is one race for each run."""
    if imported := runs[0].seed == NO_SEED:
        observations = start_on(races, [run.course for run in runs], [run.start for run in runs])
    else:
        observations = start_from_seeds(races, [run.seed for run in runs])
    arrays: Arrays = races.course_arrays() | _steps(races, runs, observations, imported)
    optima, finished = np.array([verdict.optimum for verdict in verdicts], np.float64), races.flags[SUCCEEDED].copy()
    arrays |= {
        "seeds": np.array([run.seed for run in runs], np.int64),
        "policies": np.array([run.policy for run in runs], np.int64),
        "optima": optima,
        "proven": ~np.isnan(optima),
        "finished": finished,
        "optimal": finished & [verdict.only_best_moves for verdict in verdicts],
    }
    if labels:
        costs = np.concatenate([verdict.action_costs for verdict in verdicts if verdict.action_costs is not None])
        arrays |= {"cost_to_go": costs.min(axis=1), "action_costs": costs, "optimal_actions": optimal_mask(costs)}
    return arrays


def _steps(races: RaceBatch, runs: Sequence[Run], observations: NDArray[Any], imported: bool) -> Arrays:
    lengths = np.array([len(run.actions) for run in runs], np.int64)
    firsts, total = lengths.cumsum() - lengths, int(lengths.sum())
    actions = np.fromiter(itertools.chain.from_iterable(run.actions for run in runs), np.int64, total)
    seen = np.empty((total + len(runs), *observations.shape[1:]), observations.dtype)
    seen[firsts + np.arange(len(runs))] = observations
    rewards, ends, luck = np.empty(total), np.empty((2, total), np.bool_), np.zeros((2, total), np.int64)
    on_circuit = not isinstance(runs[0].course, CityCourse)
    races.records["luck_is_given"] = imported
    if imported and on_circuit:
        luck.T[:] = [outcome for run in runs for outcome in run.luck]
    for step in range(int(lengths.max())):
        active, commands = np.flatnonzero(lengths > step), np.full(len(runs), HOLD, np.int64)
        if races.flags[TERMINATED, active].any():
            raise ActionError("an episode goes on after its race is over")
        rows = firsts[active] + step
        commands[active] = actions[rows]
        if on_circuit:
            races.records["slipped"][active], races.records["restart"][active] = luck[:, rows]
        seen[rows + active + 1] = races.advance(commands)[active]
        rewards[rows], ends[:, rows] = races.rewards[active], races.flags[TERMINATED : TRUNCATED + 1, active]
        if on_circuit:
            luck[:, rows] = races.records["slipped"][active], races.records["restart"][active]
    if imported:  # a race that was left unfinished
        ends[1, firsts + lengths - 1] = ~ends[0, firsts + lengths - 1]
    if isinstance(races.action_space, spaces.MultiDiscrete):
        actions = actions[:, np.newaxis] // place_values(races.dimension) % 3
    chance = {"slips": luck[0].astype(np.bool_), "restarts": luck[1]} if on_circuit else {}
    steps = {"observations": seen, "actions": actions, "rewards": rewards}
    return {"lengths": lengths, **steps, "terminations": ends[0], "truncations": ends[1], **chance}
