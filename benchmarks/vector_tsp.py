"""Rerun the instances of the VectorTSP competition, and compare with the published lengths.

Each line of the file is JSON with `cities`, their number `n`, `best` (or null) and `proven`. It fails if a published
proof is not matched, or a published tour is shorter than ours.
"""

import argparse
import itertools
import json
import statistics
import sys
from pathlib import Path

from harness import OUTSIDE_DATA, show

from racetrack_env import Racer
from solvers import TourCourse, solve

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("instances", nargs="?", type=Path, default=OUTSIDE_DATA / "vector_tsp.jsonl")
parser.add_argument("--seconds", type=float, default=5, help="for each instance of more than 20 cities")
arguments = parser.parse_args()
instances = [json.loads(line) for line in arguments.instances.read_text(encoding="utf-8").splitlines()]

rows, faults = [], []
for count, group in itertools.groupby(sorted(instances, key=lambda one: one["n"]), lambda one: one["n"]):
    proofs, gains, theirs = [], [], []
    for one in group:
        course = TourCourse(one["cities"]).closed()
        solution = solve(course, arguments.seconds if count > 20 else None)
        racer = Racer(course, "", solution.trajectory.actions())
        is_matched = one["best"] is None or (
            racer.moves == one["best"] if one["proven"] else racer.moves <= one["best"]
        )
        if not (racer.finished and racer.moves == solution.length and is_matched):
            faults.append(f"{racer} on {one}")
        proofs.append(solution.optimal)
        theirs.append(one["proven"])
        if one["best"] is not None:
            gains.append(1 - racer.moves / one["best"])
    better = [gain for gain in gains if gain > 0]
    shares = [f"{statistics.mean(values):.0%}" if values else "" for values in (theirs, proofs, [g > 0 for g in gains])]
    sizes = [f"{statistics.mean(better):.1%}", f"{max(better):.1%}"] if better else ["", ""]
    rows.append([count, len(proofs), *shares, *sizes])
    print(rows[-1], file=sys.stderr, flush=True)
show(rows, ["cities", "instances", "proven before", "proven here", "improved", "by, on average", "at most"])
sys.exit("\n".join(faults) or None)
