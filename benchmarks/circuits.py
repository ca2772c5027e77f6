"""The solver for circuits: warm, on one thread."""

from pathlib import Path

from harness import Units, in_new_process, median_seconds, show

from racetrack_env import load_course
from solvers import solve

HANSEN = Path(__file__).resolve().parents[2] / "shared" / "data" / "circuits" / "hansen-bigger.track"
LARGE = {
    "a generated 200 x 200 lap with four gates": "random_circuit(0, 200, 200)",
    "an open 200 x 200 field, with no walls": 'Circuit(["." * 199 + "F", *["." * 200] * 198, "S" + "." * 199])',
}
SOLVE = """
from harness import *
from racetrack_env import random_circuit
from solvers import Circuit
solve(Circuit(["S..F"]))
print(seconds(solve, {}))
"""

units, times = Units(__doc__), {}
for source in ["grand-prix", *[HANSEN] * HANSEN.exists()]:
    for slip in (0, 0.1):
        circuits = [load_course(source, slip=slip) for _ in range(7)]
        times[f"{Path(source).stem}, slip {slip}"] = median_seconds(solve, circuits)
large = {name: in_new_process(SOLVE.format(code)) for name, code in LARGE.items()}
units.show(times | {name: elapsed for name, (elapsed, _) in large.items()})
show([[name, peak] for name, (_, peak) in large.items()], ["", "peak MB"])
