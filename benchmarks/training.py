"""What the scripts that train baselines share."""

import os
import statistics
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
SEEDS = range(3)


def trained(command, seed, path):
    """Run a training script unless its result is there already. What it prints goes to a file beside that."""
    if not path.exists():
        before = os.times().children_user
        with path.with_suffix(".log").open("w") as log:
            subprocess.run([*command, "--seed", str(seed), "--out", path], stdout=log, stderr=log, check=True)
        print(f"{path.name}: {os.times().children_user - before:.0f} s of one core", file=sys.stderr)
    return path


def score_with_interval(runs):
    score, low, high = runs.iqm()
    if len(runs.evaluations) == 1:
        return f"{score:.3f}"
    return f"{score:.3f} ({low:.3f} to {high:.3f})"


def share_finished(runs):
    return f"{statistics.mean(evaluation.success_rate for evaluation in runs.evaluations):.0%}"
