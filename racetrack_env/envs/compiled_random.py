"""The compiled twin of `random_courses.py`. The stream's state lives in the lane's record."""

from collections.abc import Sized

import numpy as np

from racetrack_env.envs.lanes import Integers, Record
from racetrack_env.random_courses import CHECKSUM_BASE, CHECKSUM_MODULUS, HELD_OUT_ONE_IN, INCREMENT, MULTIPLIERS
from solvers.jit import helper, wide

_INCREMENT, _FIRST, _SECOND = np.uint64(INCREMENT), np.uint64(MULTIPLIERS[0]), np.uint64(MULTIPLIERS[1])


@helper
def _next(lane: Record) -> np.uint64:
    lane["random"] += _INCREMENT
    value: np.uint64 = lane["random"]
    value = (value ^ value >> np.uint64(30)) * _FIRST
    value = (value ^ value >> np.uint64(27)) * _SECOND
    return value ^ value >> np.uint64(31)


@helper
def below(lane: Record, count: int) -> int:
    return wide(_next(lane) % np.uint64(count))


@helper
def fraction(lane: Record) -> float:
    return wide(_next(lane) >> np.uint64(11)) / 2.0**53


@helper
def draw_cities(axes: Sized, lane: Record, cities: Integers, size: int, hold_some_out: bool) -> None:
    while True:
        checksum, city = 1, 0
        while city < len(cities):
            is_new = city == 0
            for axis in range(len(axes)):
                cities[city, axis] = below(lane, size)
                is_new |= cities[city, axis] != cities[city - 1, axis]
            if is_new:
                for axis in range(len(axes) if city else 0):
                    leg = cities[city, axis] - cities[city - 1, axis]
                    checksum = (checksum * CHECKSUM_BASE + leg) % CHECKSUM_MODULUS
                city += 1
        if not hold_some_out or checksum % HELD_OUT_ONE_IN != 0:
            return
