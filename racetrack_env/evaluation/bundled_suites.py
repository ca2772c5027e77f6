"""How each bundled suite is made. A test holds the stored files equal to these recipes."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

from racetrack_env.evaluation.suite import Suite, make_suite
from racetrack_env.files.bundled import bundled_courses
from racetrack_env.files.courses import load_course
from racetrack_env.kinds.cities.random_courses import draw_cities, is_held_out
from racetrack_env.randomness.stream import RandomStream
from solvers import CityCourse, Course
from solvers.arguments import Point, one_of
from solvers.budget import DEFAULT_MEMORY_LIMIT

# name: (courses, dimension, n_cities, size)
_RANDOM = {
    "small": (500, 2, 5, 20),
    "paper": (100, 2, 10, 100),
    "long": (10, 2, 100, 100),
    "line": (200, 1, 8, 100),
    "space": (100, 3, 5, 20),
}
_CIRCUITS = "oval kidney chicane figure-eight long-straight speedway hairpins harbour grand-prix"
NAMES = (*_RANDOM, "traps", "circuits")


def _held_out(name: str, count: int, *shape: int) -> Iterator[Course]:
    stream = RandomStream(int.from_bytes(name.encode()))
    drawn = (draw_cities(stream, *shape) for _ in itertools.count())
    for index, cities in enumerate(itertools.islice(filter(is_held_out, drawn), count)):
        yield CityCourse(cities, f"{name}-{index}")


def _traps() -> Iterator[Course]:
    """None has ten cities, so the training environment cannot draw any of them."""
    for step, count in ((4, 24), (5, 36), (7, 20), (7, 60), (7, 100)):
        yield CityCourse([(step * i, -i) for i in range(count + 1)], f"slope-{step}-{count}")
    square = [(4, 2), (9, 4), (9, 9), (0, 9), (0, 0)]
    yield CityCourse([(8, 3), (8, 7), (3, 8), (0, 6)], "faster-than-sqrt-8")
    yield CityCourse((square * 2)[:-1], "faster-than-sqrt-9")
    for across, up, count in ((2, 0, 25), (3, 3, 20), (4, 2, 16)):
        yield CityCourse([(across * i, up * i) for i in range(count)], f"straight-{across}-{up}")
    # Each sweep is the path of a fast car. Its cities are one move apart, but only at just the right speed.
    stream = RandomStream(0)
    for index in range(18):
        cities: list[Point] = [(0, 0)]
        velocity = (5 + stream.below(3), stream.below(7) - 3)
        for _ in range(15 + index):
            velocity = (max(3, velocity[0] + stream.below(3) - 1), velocity[1] + stream.below(3) - 1)
            cities.append((cities[-1][0] + velocity[0], cities[-1][1] + velocity[1]))
        yield CityCourse(cities, f"sweep-{index}")


def rebuild(
    name: str, progress: Callable[[int], object] = lambda _: None, memory_limit: float = DEFAULT_MEMORY_LIMIT
) -> Suite:
    arguments: dict[str, Any]
    if one_of(name, "the suite", NAMES) in _RANDOM:
        count, *shape = _RANDOM[name]
        courses, arguments = (
            list(_held_out(name, count, *shape)),
            dict(zip(("dimension", "n_cities", "size"), shape, strict=True)),
        )
    elif name == "traps":
        courses, arguments = list(_traps()), {"dimension": 2, "n_cities": 10, "size": 100, "lookahead": 9}
    else:
        courses = [load_course(bundled_courses()[circuit]) for circuit in _CIRCUITS.split()]
        arguments = {"track": [f"circuit:{seed}" for seed in range(32)]}
    return make_suite(name, courses, arguments, progress, memory_limit)
