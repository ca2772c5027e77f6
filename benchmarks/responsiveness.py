"""Start-up, time limits, memory limits and Ctrl-C. Needs Linux."""

import signal
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

import numpy as np
from harness import Effort, in_new_process, seconds, show

from solvers import solve

COMMAND = [sys.executable, "-m", "racetrack_cli"]
HARD = {"100,000 cities in 2D": (100_000, 2), "100,000 cities in 8D": (100_000, 8), "200 cities in 8D": (200, 8)}
LIMITED = """
from harness import *
import numpy as np
from solvers import solve
solve([(0, 0), (5, 3)], 1)
print(seconds(solve, np.random.default_rng(0).integers(0, 3000, {}), 20, memory_limit={} * 2**20))
"""
FAR_APART = """
from harness import *
import numpy as np
from solvers import solve
solve([(0, 0), (5, 9), (3, 1), (9, 9), (1, 7)], 1, any_order={any_order})
cities = np.random.default_rng(0).integers(-10**6, 10**6 + 1, ({count}, {dimension}))
print(seconds(solve, cities, {limits.seconds}, any_order={any_order}, memory_limit={limits.megabytes} * 2**20))
"""


class Limits(NamedTuple):
    seconds: float
    megabytes: float


LOW = Limits(seconds=1, megabytes=50)
LEAST = Limits(seconds=1e-9, megabytes=1)


def process(*arguments):
    return seconds(subprocess.run, [*COMMAND, *arguments], capture_output=True, check=True)


def heed_ctrl_c():
    """A shell's background jobs ignore it, and so would the command."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def interrupted(course):
    with subprocess.Popen([*COMMAND, "solve", course], stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c) as running:
        next(line for line in running.stderr if b"optimum" in line)  # the first report of the bounds
        running.send_signal(signal.SIGINT)
        started = time.perf_counter()
        running.communicate()
    if running.returncode != 128 + signal.SIGINT:
        sys.exit("The command did not end by Ctrl-C.")
    return time.perf_counter() - started


def show_commands(effort):
    rows = [["`racetrack --help`", statistics.median(process("--help") for _ in range(effort.repeats(7)))]]
    process("solve", "star")  # compiles
    rows.append(["from Ctrl-C to exit, on 20,000 cities in 8D", interrupted("random:0:20000:3000:8")])
    show(rows, ["wait", "s"])


def show_limits(effort):
    solve([(0, 0), (5, 3)], time_limit=1)
    _, idle = in_new_process(LIMITED.format((2, 2), 1))
    rows = []
    for name, shape in effort.rows(HARD.items()):
        cities = np.random.default_rng(0).integers(0, 3000, shape)
        solution = solve(cities, 1)  # also compiles
        short = statistics.median(seconds(solve, cities, 0.1) for _ in range(3))
        long = seconds(solve, cities, 1)
        _, peak = in_new_process(LIMITED.format(shape, 200))
        rows.append([name, short, long, f"{1 - solution.lower_bound / solution.length:.0%}", peak - idle])
    headers = ["s under a limit of 0.1 s", "s under 1 s", "gap between the bounds after 1 s", "MB under 200 MB"]
    show(rows, ["course", *headers])


def show_the_largest(effort):
    rows = []
    for count, any_order in effort.rows([(100_000, False), (10_000, True)]):
        solve(np.random.default_rng(0).integers(-(10**6), 10**6, (count, 2)), 1, any_order=any_order)  # compiles
        _, idle = in_new_process(FAR_APART.format(count=2, dimension=2, any_order=any_order, limits=LOW))
        for dimension in effort.rows((2, 8)):
            order = "any order" if any_order else "order"
            row = [f"{count:,} cities in {order}, in {dimension}D"]
            for limits in (LOW, LEAST):
                code = FAR_APART.format(count=count, dimension=dimension, any_order=any_order, limits=limits)
                elapsed, peak = in_new_process(code)
                row += [elapsed, peak - idle]
            rows.append(row)
    show(rows, ["course", "s under 1 s", "MB under 50 MB", "s at the least", "MB at the least"])


effort = Effort(__doc__)
show_commands(effort)
show_limits(effort)
show_the_largest(effort)
