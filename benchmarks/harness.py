"""What the benchmarks share: options, timing, and tables in Markdown."""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

from tabulate import tabulate

from racetrack_env import random_course

OUTSIDE_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
MONZA = OUTSIDE_DATA / "wild" / "monza-widths.csv"


class Effort:
    """How much a timing script measures, from its command line."""

    def __init__(self, description):
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("--quick", action="store_true", help="measure only the first row of each table, once")
        parser.add_argument(
            "--yardstick",
            metavar="COMMAND",
            help="first report the median of the milliseconds that end this command's lines, to compare machines",
        )
        arguments = parser.parse_args()
        self.is_quick = arguments.quick
        if arguments.yardstick:
            done = subprocess.run(arguments.yardstick, shell=True, capture_output=True, text=True, check=True)
            milliseconds = statistics.median(float(line.split()[-1]) for line in done.stdout.splitlines())
            print(f"The yardstick takes {milliseconds:.0f} ms.", file=sys.stderr)

    def repeats(self, count):
        return 1 if self.is_quick else count

    def rows(self, cases):
        return list(cases)[:1] if self.is_quick else list(cases)


def seconds(function, *arguments, **keywords):
    started = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - started


def median_seconds(function, inputs):
    """After one untimed call, which compiles."""
    function(inputs[0])
    return statistics.median(seconds(function, one) for one in inputs)


def courses(count, n_cities, size, dimension=2):
    return [random_course(seed, dimension, n_cities, size).coordinates() for seed in range(count)]


def show(rows, headers):
    rows = [[rounded(cell) if isinstance(cell, float) else cell for cell in row] for row in rows]
    print(f"\n{tabulate(rows, headers, 'github', disable_numparse=True)}", flush=True)


def rounded(number):
    """To three significant digits."""
    number = float(f"{number:.3g}")
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:g}"


def in_new_process(code):
    """The seconds that the code prints, and the peak memory of its process in MB. Needs Linux."""
    peak = "print([line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')][0])"
    done = subprocess.run(
        [sys.executable, "-c", f"{code}\n{peak}"], stdout=subprocess.PIPE, text=True, check=True, cwd=sys.path[0]
    )
    elapsed, kilobytes = done.stdout.split()[-2:]
    return float(elapsed), int(kilobytes) / 1024
