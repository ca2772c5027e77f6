"""Courses, solutions and replays as the commands print them."""

import json
from collections.abc import Iterator

import msgspec

from racetrack_env.files.course_json import version_for
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Replay
from racetrack_env.text import counted
from solvers import Course, Solution, Trajectory


def described(course: Course) -> str:
    summary = kind_of(course).words.summary(course)
    return f"{course.name}: {summary}" if course.name else summary


def solution_lines(course: Course, solution: Solution) -> list[str]:
    return [described(course), *kind_of(course).words.solution_lines(course, solution)]


def solution_json(course: Course, solution: Solution) -> Iterator[str]:
    """One line of JSON, in pieces, so that the positions of a long run are never all in memory."""
    first_fields = {
        "format": "racetrack-solution",
        "version": version_for(course),
        "length": solution.length,
        "optimal": solution.optimal,
        "lower_bound": solution.lower_bound,
        **kind_of(course).stored.solution_fields(course, solution),
    }
    yield json.dumps(first_fields).removesuffix("}") + ', "positions": '
    yield from _positions_json(solution.trajectory)
    yield f', "visit_steps": {json.dumps(solution.visit_steps)}}}\n'


def _positions_json(trajectory: Trajectory) -> Iterator[str]:
    if trajectory.is_too_long_to_list:
        yield "null"
        return
    separator = "["
    for block in trajectory.position_blocks():
        rows = msgspec.json.encode(block.tolist()).decode()[1:-1]  # without the outer brackets
        yield separator + rows.replace(",", ", ")
        separator = ", "
    yield "]"


def replay_lines(replay: Replay) -> list[str]:
    lines = [described(replay.course)]
    for racer in replay.racers:
        notes = [racer.outcome, *sorted(racer.tags)]
        if racer.turn is not None:
            notes.append("under Gardner's rule")
        lines.append(f"  {racer.name}: {counted(racer.moves, 'move')}, {', '.join(notes)}")
    return [*lines, "Valid: every move follows the rules, and every result matches."]
