"""Draw the CSV that ppo.py prints, against the optimal line. Needs the `plots` extra.

python examples/learning_curve.py curve.csv curve.png
"""

import argparse

import numpy as np
from matplotlib.figure import Figure

parser = argparse.ArgumentParser(description="Draw a learning curve against the optimal line.")
parser.add_argument("curve")
parser.add_argument("out")
arguments = parser.parse_args()

curve = np.genfromtxt(arguments.curve, delimiter=",", names=True)
figure = Figure(figsize=(9, 3.2), layout="constrained")
success, gap = figure.subplots(1, 2)
for panel, column, optimal in ((success, "success_rate", 100), (gap, "mean_gap", 0)):
    panel.plot(curve["steps"] / 1e6, 100 * curve[column], color="#0072b2", label="PPO")
    panel.axhline(optimal, color="#d55e00", linestyle="--", label="optimal")
success.set(xlabel="million steps", ylabel="courses finished (%)", ylim=(0, 105))
gap.set(xlabel="million steps", ylabel="mean gap (%)", ylim=(-1, 25))
gap.legend()
figure.savefig(arguments.out, dpi=90)
