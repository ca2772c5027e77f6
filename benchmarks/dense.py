"""Cities close together along lines and curves: the proof, and both bounds after one second."""

import json
import math
import tempfile
from pathlib import Path

import numpy as np
from harness import OUTSIDE_DATA, Effort, courses, in_new_process, seconds, show

from racetrack_env import load_course, save_course
from solvers import CityCourse, solve


def traced(count, point):
    return CityCourse([[round(value) for value in point(index)] for index in range(count)])


DENSE = {
    "1,000 on a diagonal": traced(1000, lambda i: (10 * i, -10 * i)),
    "600 on a slope of 2 in 5": traced(600, lambda i: (5 * i, 2 * i)),
    "400 on two sides of a square": traced(400, lambda i: (10 * min(i, 200), 10 * max(0, i - 200))),
    "400 on a spiral": traced(400, lambda i: (40 * i**0.5 * math.cos(i**0.5), 40 * i**0.5 * math.sin(i**0.5))),
    "400 on a figure of eight": traced(
        400, lambda i: (2000 * math.sin(i * math.pi / 200), 900 * math.sin(i * math.pi / 100))
    ),
}
OUTSIDE_SHAPES = {
    "slope": "on a slope of 1 in 7",
    "sine": "on a sine wave",
    "parabola": "on a parabola",
    "noisy line": "within 2 of a line",
    "helix": "on a helix in 3D",
    "wide circle": "on a circle 200,000 across",
    "fine circle": "on a circle 20,000 across",
    "far apart": "at random in 1,000,000 x 1,000,000",
}
if (listed := OUTSIDE_DATA / "dense_courses.jsonl").exists():
    for one in map(json.loads, listed.read_text().splitlines()):
        if shape := OUTSIDE_SHAPES.get(one["name"]):
            DENSE[f"{len(one['cities']):,} {shape}"] = CityCourse(one["cities"])
if (racing_line := OUTSIDE_DATA / "wild" / "monza-raceline.csv").exists():
    DENSE["Monza's racing line, in centimetres"] = load_course(racing_line, scale=100, round=True)

PROVE = """
from harness import *
from racetrack_env import load_course
from solvers import solve
course = load_course({!r})
solutions = []
solve([(3 * x, 0) for x in range(1000)], time_limit=1)  # loads the compiled code that only long courses need
solve([(0, 0), (5, 3), (1, 9)])
elapsed = seconds(lambda: solutions.append(solve(course)))
state = course.start
for action in solutions[0].trajectory.actions():
    state = course.move(state, action)
assert solutions[0].optimal and course.is_finished(state)
open({!r}, "w").write(str(solutions[0].length))
print(elapsed)
"""

effort = Effort(__doc__)
solve(np.outer(range(500), (7, -1)), time_limit=0.5)  # compiles
rows = []
with tempfile.TemporaryDirectory() as folder:
    course_path = Path(folder, "course.json")
    length_path = Path(folder, "length")
    for name, course in effort.rows(DENSE.items()):
        save_course(course, course_path, overwrite=True)
        elapsed, peak = in_new_process(PROVE.format(str(course_path), str(length_path)))
        scattered = seconds(solve, courses(1, len(course.cities), 100, course.dimension)[0])
        optimum = int(length_path.read_text())
        early = solve(course, time_limit=1)
        bounds = (f"+{early.length / optimum - 1:.1%}", f"{early.lower_bound / optimum:.0%}")
        rows.append([name, f"{optimum:,}", elapsed, elapsed / scattered, round(peak), *bounds])
show(rows, ["cities", "optimum", "proof, s", "times a random course", "peak MB", "run after 1 s", "bound after 1 s"])
