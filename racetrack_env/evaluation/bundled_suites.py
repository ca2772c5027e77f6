"""How each bundled suite is made. A test holds the stored files equal to these recipes."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator
from typing import Any

from racetrack_env.envs.course_pool import FIRST_TEST_SEED
from racetrack_env.envs.goal_problems import Area, held_out_problem
from racetrack_env.evaluation.suite import Suite, make_suite
from racetrack_env.evaluation.tasks import TASKS, VALIDATION
from racetrack_env.files.bundled import bundled_courses
from racetrack_env.files.courses import load_course
from racetrack_env.kinds.circuits.random_courses import random_circuit
from racetrack_env.kinds.cities.random_courses import draw_cities, draw_winding, is_held_out
from racetrack_env.kinds.tours.random_courses import draw_tour
from racetrack_env.randomness.stream import RandomStream
from solvers import CityCourse, Course, GoalCourse
from solvers.arguments import Point, one_of
from solvers.budget import DEFAULT_MEMORY_LIMIT

_CIRCUITS = "oval kidney chicane figure-eight long-straight speedway hairpins harbour grand-prix"
_FIRST_VALIDATION_SEED = 2 * FIRST_TEST_SEED


def _held_out(name: str, draw: Callable[[RandomStream], list[Point]]) -> Iterator[Course]:
    """Courses that no training environment draws."""
    stream = RandomStream(int.from_bytes(name.encode()))
    for index in itertools.count():
        cities = draw(stream)
        while not is_held_out(cities):
            cities = draw(stream)
        yield CityCourse(cities, f"{name}-{index}")


def _laps(name: str, arguments: dict[str, Any]) -> Iterator[Course]:
    """Wet and dry, they are the same roads."""
    first_seed = _FIRST_VALIDATION_SEED if name.endswith(VALIDATION) else FIRST_TEST_SEED
    for index in itertools.count():
        circuit = random_circuit(first_seed + index, *arguments.get("size", ()))
        yield circuit.replace(name=f"{name}-{index}", slip=arguments.get("slip", 0.0))


def _goals(name: str, arguments: dict[str, Any]) -> Iterator[Course]:
    """Problems that the environment never draws with `hold_out=True`."""
    stream = RandomStream(int.from_bytes(name.encode()))
    area = Area(arguments["dimension"], arguments["size"], arguments["max_speed"])
    for index in itertools.count():
        yield GoalCourse(*held_out_problem(area, stream), name=f"{name}-{index}")


def _traps() -> Iterator[Course]:
    """None has ten cities, so the training environment cannot draw any of them."""
    for step, count in ((4, 24), (5, 36), (7, 20), (7, 60), (7, 100)):
        yield CityCourse([(step * i, -i) for i in range(count + 1)], f"slope-{step}-{count}")
    square = [(4, 2), (9, 4), (9, 9), (0, 9), (0, 0)]
    yield CityCourse([(8, 3), (8, 7), (3, 8), (0, 6)], "faster-than-sqrt-8")
    yield CityCourse((square * 2)[:-1], "faster-than-sqrt-9")
    for across, up, count in ((2, 0, 25), (3, 3, 20), (4, 2, 16)):
        yield CityCourse([(across * i, up * i) for i in range(count)], f"straight-{across}-{up}")
    yield from _sweeps()


def _sweeps() -> Iterator[Course]:
    """Each is the path of a fast car. Its cities are one move apart, but only at just the right speed."""
    stream = RandomStream(0)
    for index in range(18):
        x, y = 0, 0
        across = 5 + stream.below(3)
        up = stream.below(7) - 3
        cities: list[Point] = [(x, y)]
        for _ in range(15 + index):
            across = max(3, across + stream.below(3) - 1)
            up += stream.below(3) - 1
            x += across
            y += up
            cities.append((x, y))
        yield CityCourse(cities, f"sweep-{index}")


def courses_of(name: str) -> Iterator[Course]:
    """The suite has the first of these."""
    arguments = TASKS[name].env_arguments
    if name == "traps":
        return _traps()
    if name == "circuits":
        return (load_course(bundled_courses()[circuit]) for circuit in _CIRCUITS.split())
    if "n_courses" in arguments:
        return _laps(name, arguments)
    if "hold_out" in arguments:
        return _goals(name, arguments)
    if "layout" in arguments:
        return _held_out(name, lambda stream: draw_winding(stream, arguments["n_cities"]))
    shape = [arguments[key] for key in ("dimension", "n_cities", "size")]
    if name.removesuffix(VALIDATION) == "tours":
        return (course.in_any_order() for course in _held_out(name, lambda stream: draw_tour(stream, *shape)))
    return _held_out(name, lambda stream: draw_cities(stream, *shape))


def rebuild(
    name: str, progress: Callable[[int], object] = lambda _: None, memory_limit: float = DEFAULT_MEMORY_LIMIT
) -> Suite:
    task = TASKS[one_of(name, "the suite", TASKS)]
    courses = list(itertools.islice(courses_of(name), task.courses))
    suite = make_suite(name, courses, task.env_arguments, progress, memory_limit)
    return dataclasses.replace(suite, repeats=task.repeats)
