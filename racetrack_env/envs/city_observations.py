"""What a car sees of a course of cities. docs/environments.md gives the layouts."""

from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.envs.lanes import Integers
from solvers.jit import helper

OBSERVATIONS = ("vector", "integer")
MORE_TO_COME, LAST_CITY = 1, -1

# The values that map to 0.5. Small ones keep single grid steps far apart, which exact landings need.
SPEED_SCALE, _AIM_SCALE, _OFFSET_SCALE = 3, 2, 8


def observation_space(observation: str, dimension: int, slots: int) -> spaces.Box:
    if observation == "integer":
        return spaces.Box(-(2**62), 2**62, (dimension + slots * (dimension + 1),), np.int64)
    return spaces.Box(-1, 1, (3 * dimension + slots * (dimension + 1),), np.float32)


@helper
def squashed(value: int, scale: int) -> np.float32:
    return np.float32(value) / np.float32(abs(value) + scale)


@helper
def braking_distance(speed: int) -> int:
    return speed * (abs(speed) - 1) >> 1


@helper
def observe(cities: Integers, state: Integers, exact: bool, seen: NDArray[Any]) -> None:
    count, dimension = cities.shape
    city = min(state[2 * dimension], count - 1)  # the last city stays in view until the car rests on it
    for axis in range(dimension):
        speed, offset = state[dimension + axis], cities[city, axis] - state[axis]
        if exact:
            seen[axis] = speed
        else:
            seen[axis] = squashed(speed, SPEED_SCALE)
            seen[dimension + axis] = squashed(offset - speed, _AIM_SCALE)
            seen[2 * dimension + axis] = squashed(offset - braking_distance(speed), _AIM_SCALE)
    column = dimension if exact else 3 * dimension
    while column < len(seen) and city < count:
        for axis in range(dimension):
            offset = cities[city, axis] - state[axis]
            if exact:
                seen[column + axis] = offset
            else:
                seen[column + axis] = squashed(offset, _OFFSET_SCALE)
        seen[column + dimension] = LAST_CITY if city == count - 1 else MORE_TO_COME
        column, city = column + dimension + 1, city + 1
