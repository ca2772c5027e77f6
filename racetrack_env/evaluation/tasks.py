"""The bundled suites, each with the registered environment to train for it."""

from typing import Any, NamedTuple

import gymnasium as gym

_CITIES = "Racetrack-v0"
_CIRCUITS = "RacetrackCircuit-v0"
RUNGS = (2, 4, 8)
VALIDATION = "-validation"


class Task(NamedTuple):
    """A bundled suite: how many courses it has, and the environment that draws others like them."""

    courses: int
    env_id: str
    env_arguments: dict[str, Any]
    repeats: int | None = None


def _scattered(courses: int, dimension: int, n_cities: int, size: int, **more: int) -> Task:
    return Task(courses, _CITIES, {"dimension": dimension, "n_cities": n_cities, "size": size, **more})


def _winding(courses: int, n_cities: int) -> Task:
    return Task(courses, _CITIES, {"layout": "winding", "n_cities": n_cities, "lookahead": 10})


_TESTS = {
    "small": _scattered(500, 2, 5, 20),
    "paper": _scattered(100, 2, 10, 100),
    "long": _scattered(10, 2, 100, 100),
    "line": _scattered(200, 1, 8, 100),
    "space": _scattered(100, 3, 5, 20),
    "traps": _scattered(28, 2, 10, 100, lookahead=9),
    "circuits": Task(9, _CIRCUITS, {"track": [f"circuit:{seed}" for seed in range(32)]}),
    "winding": _winding(200, 30),
    "laps": Task(200, _CIRCUITS, {"n_courses": 200}),
    "wet-laps": Task(200, _CIRCUITS, {"n_courses": 200, "slip": 0.1}, repeats=5),
    "tours": Task(200, "RacetrackTour-v0", {"dimension": 2, "n_cities": 8, "size": 30}),
    "goals": Task(500, "RacetrackGoal-v0", {"dimension": 2, "size": 20, "max_speed": 3, "hold_out": True}),
    # The ladders. A rung has the observations of its first suite, so one policy can climb them all.
    **{f"small-x{times}": _scattered(200 // times, 2, 5 * times, 20 * times, lookahead=4) for times in RUNGS},
    **{f"winding-x{times}": _winding(160 // times, 30 * times) for times in RUNGS},
    "laps-x2": Task(25, _CIRCUITS, {"n_courses": 100, "size": [112, 76]}),
    "laps-x4": Task(8, _CIRCUITS, {"n_courses": 32, "size": [224, 152]}),
}

# To tune on: other courses of the same sort. `traps` and `circuits` are not drawn at random, so they have none.
_VALIDATION_COURSES = {
    "small": 200,
    "paper": 100,
    "long": 10,
    "line": 100,
    "space": 100,
    "winding": 100,
    "laps": 50,
    "wet-laps": 50,
    "tours": 100,
    "goals": 200,
}
TASKS = _TESTS | {
    name + VALIDATION: _TESTS[name]._replace(courses=count) for name, count in _VALIDATION_COURSES.items()
}

# Environments on one bundled course, which has its own rules.
_EXERCISES = {name: Task(1, _CIRCUITS, {"track": name}) for name in ("sutton-barto-left", "sutton-barto-right")}
_REGISTERED = _TESTS | _EXERCISES


def training_id(name: str) -> str:
    """A validation suite shares the environment of its test suite."""
    return f"racetrack/{name.removesuffix(VALIDATION)}-v0"


def ladder_above(name: str) -> list[str]:
    """The larger sizes of a bundled suite, if it has any."""
    rungs = [f"{name}-x{times}" for times in RUNGS]
    return [rung for rung in rungs if rung in TASKS]


def spelled_out(env_id: str | None, arguments: dict[str, Any]) -> tuple[str | None, dict[str, Any]]:
    """A suite's training environment as its kind's, with the arguments that the id stands for."""
    for name, task in _REGISTERED.items():
        if env_id == training_id(name):
            return task.env_id, task.env_arguments | arguments
    return env_id, arguments


def register_training_environments() -> None:
    for name, task in _REGISTERED.items():
        own = gym.spec(task.env_id)
        gym.register(
            training_id(name), own.entry_point, vector_entry_point=own.vector_entry_point, kwargs=task.env_arguments
        )
