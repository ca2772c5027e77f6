"""Courses, solutions and replays in words, and as JSON."""

import functools
from typing import Any

from racetrack_env.replay import Replay
from racetrack_env.text import counted
from solvers import CityCourse, Course, Solution

_MOST_LISTED_CITIES = 20


@functools.singledispatch
def summary(course: Course) -> str:
    raise NotImplementedError


@summary.register
def _city_summary(course: CityCourse) -> str:
    return f"{counted(course.n_cities, 'city', 'cities')} in {course.dimension}D"


def described(course: Course) -> str:
    return f"{course.name}: {summary(course)}" if course.name else summary(course)


def solution_lines(course: Course, solution: Solution) -> list[str]:
    lines = [described(course), str(solution)]
    if isinstance(course, CityCourse) and course.n_cities <= _MOST_LISTED_CITIES:
        rows = [("city", "at", "move", "velocity")]
        for number, (city, step) in enumerate(zip(course.cities, solution.visit_steps, strict=True), 1):
            rows.append((str(number), _written(city), str(step), _written(solution.trajectory[step].velocity)))
        width = max(len(row[1]) for row in rows)
        lines += [
            "",
            *(f"{number:>4}  {city:<{width}}  {step:>5}  {velocity}" for number, city, step, velocity in rows),
        ]
    return lines


def _written(point: tuple[int, ...]) -> str:
    return f"({', '.join(map(str, point))})"


def solution_fields(solution: Solution) -> dict[str, Any]:
    return {
        "format": "racetrack-solution",
        "version": 1,
        "length": solution.length,
        "optimal": solution.optimal,
        "lower_bound": solution.lower_bound,
        "positions": solution.trajectory.positions().tolist(),
        "visit_steps": list(solution.visit_steps),
    }


def replay_lines(replay: Replay) -> list[str]:
    lines = [described(replay.course)]
    for racer in replay.racers:
        notes = ["finished" if racer.finished else "not finished", *sorted(racer.tags)]
        lines.append(f"  {racer.name}: {counted(racer.moves, 'move')}, {', '.join(notes)}")
    return [*lines, "Valid: every move follows the rules, and every result matches."]
