"""Courses drawn from a seed, the same on every platform and with every version of numpy.

`envs/compiled_random.py` is the compiled twin of this file, and a test holds the two equal.
"""

import itertools
from collections.abc import Sequence

from solvers import CityCourse
from solvers.arguments import Point, whole_number_in
from solvers.cities import MAX_CITIES, MAX_COORDINATE, MAX_DIMENSION

_MASK = 2**64 - 1
# The constants of the SplitMix64 generator (Steele, Lea and Flood, 2014).
INCREMENT, MULTIPLIERS = 0x9E3779B97F4A7C15, (0xBF58476D1CE4E5B9, 0x94D049BB133111EB)

# One course in HELD_OUT_ONE_IN is kept for the test suites, and no seed ever draws it.
HELD_OUT_ONE_IN, CHECKSUM_BASE, CHECKSUM_MODULUS = 64, 1_000_003, 2**31 - 1
_FEWEST_COURSES_TO_SPARE_SOME = 100_000


class RandomStream:
    """Seeded random numbers that depend on nothing but integer arithmetic."""

    def __init__(self, *seeds: int) -> None:
        self.state = 0
        for seed in seeds:
            seed = whole_number_in(seed, "the seed", 0)
            for shift in range(0, max(1, seed.bit_length()), 64):
                self.state ^= (seed >> shift) & _MASK
                self.state = self.next()

    def next(self) -> int:
        self.state = value = (self.state + INCREMENT) & _MASK
        value = (value ^ value >> 30) * MULTIPLIERS[0] & _MASK
        value = (value ^ value >> 27) * MULTIPLIERS[1] & _MASK
        return value ^ value >> 31

    def below(self, count: int) -> int:
        return self.next() % count

    def fraction(self) -> float:
        return (self.next() >> 11) / 2**53

    def choice(self, options: Sequence[int]) -> int:
        return options[self.below(len(options))]


def checked_shape(dimension: int, n_cities: int, size: int) -> tuple[int, int, int]:
    return (
        whole_number_in(dimension, "dimension", 1, MAX_DIMENSION),
        whole_number_in(n_cities, "n_cities", 2, MAX_CITIES),
        whole_number_in(size, "size", 2, MAX_COORDINATE + 1),
    )


def holds_some_out(dimension: int, n_cities: int, size: int) -> bool:
    """Whether there are enough courses of this shape to set some aside."""
    return bool((size**dimension - 1) ** min(20, n_cities - 1) >= _FEWEST_COURSES_TO_SPARE_SOME)


def is_held_out(cities: Sequence[Point]) -> bool:
    """Depends on the legs alone, as observations do, so a shifted copy of a held-out course is held out too."""
    checksum = 1
    for here, there in itertools.pairwise(cities):
        for before, after in zip(here, there, strict=True):
            checksum = (checksum * CHECKSUM_BASE + after - before) % CHECKSUM_MODULUS
    return checksum % HELD_OUT_ONE_IN == 0


def draw_cities(stream: RandomStream, dimension: int, n_cities: int, size: int) -> list[Point]:
    """Uniform in [0, size)^d, with no city equal to the one before it."""
    cities: list[Point] = []
    while len(cities) < n_cities:
        city = tuple(stream.below(size) for _ in range(dimension))
        if not cities or city != cities[-1]:
            cities.append(city)
    return cities


def random_course(seed: int, dimension: int = 2, n_cities: int = 5, size: int = 20) -> CityCourse:
    """The course that `Racetrack-v0` gives on `reset(seed=seed)`."""
    shape, stream = checked_shape(dimension, n_cities, size), RandomStream(seed)
    cities = draw_cities(stream, *shape)
    while holds_some_out(*shape) and is_held_out(cities):
        cities = draw_cities(stream, *shape)
    return CityCourse(cities, f"Random {seed}")
