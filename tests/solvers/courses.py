"""Seeded small courses of the kinds that trip solvers up."""

import random

from solvers import State


def scattered(rng, dimension, size):
    return [tuple(rng.randint(0, size) for _ in range(dimension)) for _ in range(rng.randint(2, 5))]


def collinear(rng, dimension, size, ordered=True):
    step = [rng.randint(-2, 2) if axis else 1 for axis in range(dimension)]
    places = [rng.randint(0, size) for _ in range(rng.randint(3, 6))]
    return [tuple(place * unit for unit in step) for place in (sorted(places) if ordered else places)]


def doubling_back(rng, dimension, size):
    return collinear(rng, dimension, size, ordered=False)[:5]


def repeated(rng, dimension, size):
    pool = scattered(rng, dimension, size)[:3]
    return [rng.choice(pool) for _ in range(5)]


def recorded(rng, dimension, size):
    """Close points along a drive: on lines, slopes and gentle bends, some of them inside a move."""
    position, velocity, cities = [0] * dimension, [rng.randint(-1, 2) for _ in range(dimension)], []
    for _ in range(rng.randint(4, 7 if dimension < 3 else 4)):
        cities.append(tuple(position))
        position = [place + speed for place, speed in zip(position, velocity, strict=True)]
        velocity = [max(-2, min(2, speed + rng.choice((-1, 0, 0, 0, 1)))) for speed in velocity]
    return cities


KINDS = (scattered, collinear, doubling_back, repeated, recorded)
SIZES = {1: 25, 2: 7, 3: 3}


def small_courses(kind, dimension, count):
    rng = random.Random(f"{kind.__name__} {dimension}")
    return [kind(rng, dimension, SIZES[dimension]) for _ in range(count)]


def random_state(rng, course, spread, speed):
    position = tuple(coordinate + rng.randint(-spread, spread) for coordinate in rng.choice(course.cities))
    velocity = tuple(rng.randint(-speed, speed) for _ in position)
    return course.checked_state(State(position, velocity, rng.randint(0, course.n_cities)))
