"""Regret: the moves that an action loses against the best one, exactly."""

import itertools
import math
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import numpy as np

from racetrack_env.replay import Racer
from racetrack_env.text import counted
from solvers import Oracle, State
from solvers.array_types import Floats

# Expected lengths are exact only to within this, so a smaller loss is a tie.
_SMALLEST_LOSS = 1e-6


def loss(cost: float, best: float) -> float:
    """Once a race cannot be finished, nothing more can be lost."""
    return 0 if best == math.inf or cost - best < _SMALLEST_LOSS else cost - best


def losses(costs: Floats, bests: Floats) -> Floats:
    """`loss` for arrays."""
    lost = np.subtract(costs, bests, out=np.zeros_like(costs), where=bests < math.inf)
    return np.where(lost < _SMALLEST_LOSS, 0, lost)


def free_costs(oracle: Oracle, state: State, blocked: Collection[int]) -> list[float]:
    """The oracle's cost of each action, but infinite for one that another car blocks."""
    costs = oracle.action_costs(state).tolist()
    return [math.inf if action in blocked else cost for action, cost in enumerate(costs)]


def best_free_actions(oracle: Oracle, state: State, blocked: Collection[int]) -> list[int]:
    """The best of the actions that no other car blocks."""
    if not blocked:
        return oracle.optimal_actions(state)
    costs = free_costs(oracle, state, blocked)
    return [action for action, cost in enumerate(costs) if action not in blocked and not loss(cost, min(costs))]


def move_regrets(oracle: Oracle, racer: Racer) -> list[float]:
    """Without chance, they sum over a finished race to its length minus the optimum. With it, they do on average.

    Under Gardner's rule a move is judged against those that were free, so what other cars cost is left out.
    """
    if racer.course.has_chance or racer.blocked:
        return list(each_regret(oracle, racer))
    return list(_losses_between(oracle.moves_left_from_each(racer.states)))


def each_regret(oracle: Oracle, racer: Racer) -> Iterator[float]:
    """As `move_regrets`, but the oracle is asked about each move only when its turn comes."""
    if racer.course.has_chance or racer.blocked:
        for step, action in enumerate(racer.actions):
            costs = free_costs(oracle, racer.states[step], racer.blocked.get(step, ()))
            yield loss(costs[action], min(costs))
    else:
        yield from _losses_between(map(oracle.moves_left, racer.states))


def _losses_between(moves_left: Iterable[float]) -> Iterator[float]:
    """Without chance, the state that a move led to says what it cost, so one value for each state is enough."""
    for before, after in itertools.pairwise(moves_left):
        yield loss(1 + after, before)


def optimal_mask(costs: Any) -> Any:
    return costs <= np.min(costs, axis=-1, keepdims=True) + _SMALLEST_LOSS


def harm_of(lost: float) -> str:
    return "leaves no way to finish" if lost == math.inf else f"loses {counted(lost, 'move')}"


def verdict(mistakes: dict[int, float]) -> str:
    if not mistakes:
        return "made no mistake"
    if (total := sum(mistakes.values())) == math.inf:
        return f"left no way to finish at move {max(mistakes) + 1}"
    return f"lost {counted(total, 'move')} in {counted(len(mistakes), 'mistake')}"
