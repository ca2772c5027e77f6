"""How long on paper the optimal runs are: as `solve` finds them, and as they are shown. Times are CPU seconds."""

import math
import time

import numpy as np
from harness import Effort, show

from game.logic.progress.campaign import campaign
from racetrack_env import load_course
from solvers import solve

SMALL = {
    "the campaign's": campaign(),
    "10 cities in 100 x 100": [load_course(f"random:{seed}:10:100") for seed in range(8)],
    "5 cities in 20 x 20 x 20": [load_course(f"random:{seed}:5:20:3") for seed in range(5)],
    "tours of 8 cities in 30 x 30": [load_course(f"tour:{seed}:8:30") for seed in range(8)],
    "generated circuits": [load_course(f"circuit:{seed}") for seed in range(5)],
}
LARGE = {
    "1,000 cities in 100 x 100": "random:0:1000:100",
    "10 cities in 1,000 x 1,000": "random:0:10:1000",
    "5 cities in 100,000 x 100,000": "random:0:5:100000",
    "10 cities in 100 x 100 x 100": "random:0:10:100:3",
    "a tour of 14 cities in 100 x 100": "tour:0:14:100",
}


def timed(course, direct):
    """The run's length on paper, and the seconds that it took to find."""
    started = time.process_time()
    solution = solve(course, start=course.start, direct=direct)
    seconds = time.process_time() - started
    assert solution.optimal
    return np.linalg.norm(np.diff(solution.trajectory.positions(), axis=0), axis=1).sum(), seconds


def shortest_on_paper(course):
    """Follows every best move from every state that best moves reach."""
    oracle = course.oracle()
    paper = {course.start: 0.0}
    for _ in range(oracle.moves_left(course.start)):
        following = {}
        for state, so_far in paper.items():
            for action in oracle.optimal_actions(state):
                end, crashes = course.travel(state, action)
                if not crashes:
                    after = course.move(state, action)
                    following[after] = min(following.get(after, math.inf), so_far + math.dist(state.position, end))
        paper = following
    return min(paper.values())


effort = Effort(__doc__)
for name in ("first-steps", "salesman", "oval"):
    timed(load_course(name), direct=True)

rows = []
for name, courses in effort.rows(SMALL.items()):
    courses = effort.rows(courses)
    shortest = np.array([shortest_on_paper(course) for course in courses])
    row = [name, len(courses)]
    for direct in (False, True):
        lengths, seconds = np.array([timed(course, direct) for course in courses]).T
        row += [f"{(lengths / shortest).max() - 1 + 1e-12:.1%}", float(seconds.max())]
    rows.append(row)
show(rows, ["courses", "how many", "plain run is longer by", "plain, s", "direct run is longer by", "direct, s"])

rows = []
for name, source in effort.rows(LARGE.items()):
    course = load_course(source)
    plain, plain_seconds = timed(course, direct=False)
    direct, direct_seconds = timed(course, direct=True)
    rows.append([name, f"{1 - direct / plain:.1%}", plain_seconds, direct_seconds, direct_seconds / plain_seconds])
show(rows, ["course", "direct run is shorter by", "plain, s", "direct, s", "direct / plain"])
