"""The solver for circuits: warm, on one thread."""

from harness import MONZA, OUTSIDE_DATA, Effort, in_new_process, median_seconds, show

from racetrack_env import load_course
from solvers import solve

HANSEN = OUTSIDE_DATA / "circuits" / "hansen-bigger.track"
SMALL = {
    "`grand-prix`, two laps": ("grand-prix", {}),
    "`grand-prix`, with slip 0.1": ("grand-prix", {"slip": 0.1}),
    "`hairpins`, one lap": ("hairpins", {"laps": 1}),
    "`hairpins`, 500 laps": ("hairpins", {"laps": 500}),
}
if HANSEN.exists():
    SMALL["racetrackgym's hansen-bigger"] = (HANSEN, {})
    SMALL["the same, with slip 0.1"] = (HANSEN, {"slip": 0.1})
LARGE = {
    "a generated 200 x 200 lap with four gates": "random_circuit(0, 200, 200)",
    "the same lap in the corner of a 2,048 x 2,048 grid": (
        'Circuit([row.ljust(2048, "#") for row in ("",) * 1848 + random_circuit(0, 200, 200).grid])'
    ),
    "an open 200 x 200 field, with no walls": 'Circuit(["." * 199 + "F", *["." * 200] * 198, "S" + "." * 199])',
}
if MONZA.exists():
    LARGE["Monza with 2 m cells (642 x 1,100), reading included"] = (
        f"load_course({str(MONZA)!r}, kind='circuit', cell=2)"
    )
SOLVE = """
from harness import *
from racetrack_env import load_course, random_circuit
from solvers import Circuit, solve
solve(Circuit(["S..F"]))
print(seconds(lambda: solve({}).optimal or sys.exit('not proven')))
"""

effort = Effort(__doc__)
rows = []
for name, (source, rules) in effort.rows(SMALL.items()):
    circuits = [load_course(source, **rules) for _ in range(effort.repeats(5))]
    rows.append([name, 1000 * median_seconds(solve, circuits)])
show(rows, ["circuit", "ms"])

rows = [[name, *in_new_process(SOLVE.format(code))] for name, code in effort.rows(LARGE.items())]
show(rows, ["circuit", "s", "peak MB"])
