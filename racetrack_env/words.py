"""Courses, solutions and replays in words, and as JSON."""

import functools
from typing import Any

from racetrack_env.replay import Replay
from racetrack_env.text import counted
from solvers import Circuit, CityCourse, Course, Solution

_MOST_LISTED_CITIES = 20
_CRASH_WORDING = {"end": "a crash ends the race", "stop": "a crash stops you", "restart": "a crash restarts the lap"}


@functools.singledispatch
def summary(course: Course) -> str:
    raise NotImplementedError


@summary.register
def _city_summary(course: CityCourse) -> str:
    return f"{counted(course.n_cities, 'city', 'cities')} in {course.dimension}D"


@summary.register
def _circuit_summary(course: Circuit) -> str:
    parts = [f"{course.width} x {course.height} circuit", _CRASH_WORDING[course.crash]]
    parts[1:1] = [counted(course.laps, "lap")] * (len(course.targets) > 1)
    parts += [f"slip {course.slip:g}"] * bool(course.slip) + [f"maximum speed {course.max_speed}"] * bool(
        course.max_speed
    )
    return ", ".join(parts)


def best_moves(course: Course, moves: float) -> str:
    """An oracle's answer, which with chance is no promise."""
    return counted(moves, "move") + " on average" * course.has_chance


def described(course: Course) -> str:
    return f"{course.name}: {summary(course)}" if course.name else summary(course)


def solution_lines(course: Course, solution: Solution) -> list[str]:
    lines = [described(course), str(solution)]
    if isinstance(course, Circuit) and course.slip:
        lines[-1] += ", if the car never slips"
        crashes = f", counting a crash as {course.crash_cost:,} more" * (course.crash == "end")
        expected = solution.expected_length
        lines.append(
            "Time ran out before the expected length was known"
            if expected is None
            else f"{expected:.6f} moves expected under the best policy{crashes}"
        )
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


def solution_fields(course: Course, solution: Solution) -> dict[str, Any]:
    return {
        "format": "racetrack-solution",
        "version": 1,
        "length": solution.length,
        "optimal": solution.optimal,
        "lower_bound": solution.lower_bound,
        **({"expected_length": solution.expected_length} if isinstance(course, Circuit) and course.slip else {}),
        "positions": solution.trajectory.positions().tolist(),
        "visit_steps": list(solution.visit_steps),
    }


def replay_lines(replay: Replay) -> list[str]:
    lines = [described(replay.course)]
    for racer in replay.racers:
        notes = [racer.outcome, *sorted(racer.tags)]
        lines.append(f"  {racer.name}: {counted(racer.moves, 'move')}, {', '.join(notes)}")
    return [*lines, "Valid: every move follows the rules, and every result matches."]
