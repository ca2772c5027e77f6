"""The solver for circuits: warm, on one thread."""

from pathlib import Path

from harness import OUTSIDE_DATA, Units, in_new_process, median_seconds, show

from racetrack_env import load_course
from solvers import solve

HANSEN = OUTSIDE_DATA / "circuits" / "hansen-bigger.track"
MONZA = OUTSIDE_DATA / "wild" / "monza-widths.csv"
LARGE = {
    "a generated 200 x 200 lap with four gates": "random_circuit(0, 200, 200)",
    "the same lap in the corner of a 2,048 x 2,048 grid": (
        'Circuit([row.ljust(2048, "#") for row in ("",) * 1848 + random_circuit(0, 200, 200).grid])'
    ),
    "an open 200 x 200 field, with no walls": 'Circuit(["." * 199 + "F", *["." * 200] * 198, "S" + "." * 199])',
}
if MONZA.exists():
    LARGE["Monza with 2 m cells, reading included"] = f"load_course({str(MONZA)!r}, kind='circuit', cell=2)"
SOLVE = """
from harness import *
from racetrack_env import load_course, random_circuit
from solvers import Circuit
solve(Circuit(["S..F"]))
print(seconds(lambda: solve({}).optimal or sys.exit('not proven')))
"""

units, times = Units(__doc__), {}
for source in ["grand-prix", HANSEN] if HANSEN.exists() else ["grand-prix"]:
    for slip in (0, 0.1):
        circuits = [load_course(source, slip=slip) for _ in range(7)]
        times[f"{Path(source).stem}, slip {slip}"] = median_seconds(solve, circuits)
for laps in (1, 5, 500):
    times[f"hairpins, laps={laps}"] = median_seconds(solve, [load_course("hairpins", laps=laps) for _ in range(5)])
large = {name: in_new_process(SOLVE.format(code)) for name, code in LARGE.items()}
units.show(times | {name: elapsed for name, (elapsed, _) in large.items()})
show([[name, peak] for name, (_, peak) in large.items()], ["", "peak MB"])
