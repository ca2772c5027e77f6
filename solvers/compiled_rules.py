"""The compiled twin of the rules in `cities.py`. A property test holds the two equal.

Here a state is a row of integers: the position, the velocity, then the number of cities visited.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.course import State
from solvers.jit import helper, kernel

Integers = NDArray[np.int64]


def state_row(state: State) -> Integers:
    return np.array((*state.position, *state.velocity, state.visited), np.int64)


@helper
def _moves_back_to(city: Integers, state: Integers, fastest: int) -> int:
    """How far behind the car the city lies along the fastest axis, or -1 if the last move missed it."""
    dimension = len(city)
    speed, behind = state[dimension + fastest], state[fastest] - city[fastest]
    for axis in range(dimension):
        offset, velocity = state[axis] - city[axis], state[dimension + axis]
        if not min(0, velocity) <= offset <= max(0, velocity) or offset * speed != behind * velocity:
            return -1
    return int(abs(behind))


@helper
def apply_action(cities: Integers, state: Integers, action: int) -> None:
    """Make one move, in place."""
    dimension = cities.shape[1]
    fastest = dimension - 1
    for axis in range(dimension - 1, -1, -1):
        state[dimension + axis] += action % 3 - 1
        state[axis] += state[dimension + axis]
        action //= 3
        if abs(state[dimension + axis]) > abs(state[dimension + fastest]):
            fastest = axis
    rest_of_move = abs(state[dimension + fastest])
    while state[2 * dimension] < len(cities):
        behind = _moves_back_to(cities[state[2 * dimension]], state, fastest)
        if not 0 <= behind <= rest_of_move:
            break
        rest_of_move = behind
        state[2 * dimension] += 1


@kernel
def successors(cities: Integers, state: Integers, following: Integers) -> None:
    """Fill row a of `following` with the state after action a."""
    for action in range(len(following)):
        for column in range(len(state)):
            following[action, column] = state[column]
        apply_action(cities, following[action], action)


@kernel
def record_visits(cities: Integers, state: Integers, actions: Integers, step: int, visit_steps: Integers) -> None:
    """Advance `state`, which is `step` moves into a race, and note when each city is visited."""
    for action in actions:
        visited = state[-1]
        apply_action(cities, state, action)
        step += 1
        for city in range(visited, state[-1]):
            visit_steps[city] = step
