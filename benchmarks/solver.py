"""The solver for cities and its oracle: warm, on one thread, with every result proven."""

import random
import statistics

import numpy as np
from harness import OUTSIDE_DATA, Effort, courses, in_new_process, median_seconds, seconds, show

from racetrack_env import load_course
from solvers import CityCourse, State, branching_costs, solve, solve_many
from solvers.threads import usable_cores

TSPLIB = OUTSIDE_DATA / "tsplib"
GROWTH = """
from harness import *
from solvers import solve
solve([(0, 0), (5, 3)])
print(seconds(solve, courses(1, {}, 100)[0]))
"""


def prove(cities, method="refine"):
    if not solve(cities, method=method).optimal:
        raise SystemExit("a result was not proven")


def show_the_papers_methods(effort):
    for method in ("refine", "dp", "astar"):
        prove(courses(1, 5, 20)[0], method)  # compiles
    cases = {"5 cities, 20 x 20": courses(effort.repeats(21), 5, 20), "10 cities, 100 x 100": courses(3, 10, 100)}
    rows = []
    for name, inputs in effort.rows(cases.items()):
        ours = median_seconds(prove, inputs * 5)
        program = statistics.median(seconds(prove, cities, "dp") for cities in inputs)
        search = statistics.median(seconds(prove, cities, "astar") for cities in inputs)
        rows.append([name, len(inputs), program * 1000, search * 1000, program / ours, search / ours])
    show(rows, ["course", "courses", "the paper's DP, ms", "its A*, ms", "DP / ours", "A* / ours"])


def show_times(effort):
    cases = {
        "5 cities, 20 x 20": courses(500, 5, 20),
        "10 cities, 100 x 100": courses(200, 10, 100),
        "100 cities, 100 x 100": courses(21, 100, 100),
        "1,000 cities, 100 x 100": courses(5, 1000, 100),
        "10 cities, 10,000 x 10,000": courses(31, 10, 10_000),
        "10 cities, 100 wide in 3D": courses(51, 10, 100, 3),
        "5 cities, 20 wide in 8D": courses(31, 5, 20, 8),
        "the 101 cities (7i, -i), which repay a run-up": [[(7 * i, -i) for i in range(101)]] * 5,
    }
    if TSPLIB.exists():
        in_order = load_course(TSPLIB / "kroA100.tsp", tour=TSPLIB / "kroA100.opt.tour")
        cases["TSPLIB's kroA100, along its shortest tour"] = [in_order] * 5
    rows = [[name, 1000 * median_seconds(prove, inputs)] for name, inputs in effort.rows(cases.items())]
    show(rows, ["course", "ms"])


def show_growth(effort):
    rows = [[f"{count:,}", *in_new_process(GROWTH.format(count))] for count in effort.rows((10, 10_000, 100_000))]
    show(rows, ["cities in 100 x 100", "s", "peak MB"])


def oracle_costs(cities):
    """In solves: labelling a whole optimal run, then one state far off it, and that state as a first question."""
    course = CityCourse(cities)
    one_solve = seconds(solve, course)
    states = [course.start]
    for action in solve(course).trajectory.actions()[:-1]:
        states.append(course.move(states[-1], action))
    oracle = course.oracle()
    labelling = seconds(lambda: [oracle.action_costs(state) for state in states])
    rng = random.Random(0)
    far = State((rng.randint(-300, -200), rng.randint(300, 400)), (-25, 30), 1)
    return (
        labelling / one_solve,
        seconds(oracle.moves_left, far) / one_solve,
        seconds(course.oracle().moves_left, far) / one_solve,
    )


def show_the_oracle(effort):
    costs = [oracle_costs(cities) for cities in courses(effort.repeats(51), 10, 100)]
    questions = [
        "every action at every state of an optimal run",
        "then the moves left from a state far off that run",
        "that state as a new oracle's first question",
    ]
    show(zip(questions, np.median(costs, axis=0).tolist(), strict=True), ["question", "times one solve"])


def show_batches(effort):
    million_pairs = 2
    pairs = [np.random.default_rng(0).integers(-limit, limit, (2_000_000, 2)) for limit in (100, 10, 101, 11)]
    for_all_pairs = median_seconds(lambda each: branching_costs(*each), [pairs] * effort.repeats(9))
    many = courses(effort.repeats(1000), 10, 100)
    speedups = [seconds(solve_many, many, workers=1) / seconds(solve_many, many) for _ in range(3)]
    rows = [
        ["`branching_costs` in 2D, in million pairs a second", million_pairs / for_all_pairs],
        [f"`solve_many` on {usable_cores()} cores, times its speed on one", statistics.median(speedups)],
    ]
    show(rows, ["many at once", "speed"])


effort = Effort(__doc__)
show_times(effort)
show_the_papers_methods(effort)
show_growth(effort)
show_the_oracle(effort)
show_batches(effort)
