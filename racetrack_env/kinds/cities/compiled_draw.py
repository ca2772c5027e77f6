"""The compiled twin of `random_courses.py`."""

from collections.abc import Sized

from racetrack_env.envs.batch import Integers, Record
from racetrack_env.kinds.cities.random_courses import CHECKSUM_BASE, CHECKSUM_MODULUS, HELD_OUT_ONE_IN
from racetrack_env.randomness.compiled_stream import below
from solvers.jit import helper


@helper
def draw_cities(axes: Sized, race: Record, cities: Integers, size: int, hold_some_out: bool) -> None:
    while True:
        checksum, city = 1, 0
        while city < len(cities):
            is_new = city == 0
            for axis in range(len(axes)):
                cities[city, axis] = below(race, size)
                is_new |= cities[city, axis] != cities[city - 1, axis]
            if is_new:
                for axis in range(len(axes) if city else 0):
                    leg = cities[city, axis] - cities[city - 1, axis]
                    checksum = (checksum * CHECKSUM_BASE + leg) % CHECKSUM_MODULUS
                city += 1
        if not hold_some_out or checksum % HELD_OUT_ONE_IN != 0:
            return
