"""Train PPO and DAgger with three seeds on each task, and score them up its ladder. Needs the sb3 and plots extras.

Runs that are in the folder already are not trained again. The plot, and the scores for rliable, go there too.
"""

import argparse
import runpy
import statistics
import subprocess
import sys
import time
from pathlib import Path

from harness import show

from racetrack_env import Runs, evaluate
from racetrack_env.evaluation.plots import plot_runs
from racetrack_env.evaluation.runs import matrices_text
from racetrack_env.evaluation.tasks import ladder_above

EXAMPLES = Path(__file__).parents[1] / "examples"
SEEDS = range(3)
DAGGER_OPTIONS = {
    "small": "--labels 2000000 --updates 60000",
    "winding": "--labels 500000 --updates 40000",
    "laps": "--grid --labels 400000 --updates 14000",
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
folder = parser.parse_args().folder
folder.mkdir(exist_ok=True)


def trained(script, suite, seed, suffix, options=""):
    path = folder / f"{script}-{suite}-{seed}{suffix}"
    if not path.exists():
        started = time.monotonic()
        command = [sys.executable, EXAMPLES / f"{script}.py", "--suite", suite, "--seed", str(seed), "--out", path]
        with path.with_suffix(".log").open("w") as log:
            subprocess.run(command + options.split(), stdout=log, check=True)
        print(f"{path.name}: {time.monotonic() - started:.0f} s", file=sys.stderr)
    return path


models = {
    (suite, seed): (trained("ppo", suite, seed, ".zip"), trained("dagger", suite, seed, ".pt", options))
    for seed in SEEDS
    for suite, options in DAGGER_OPTIONS.items()
}
Agent = runpy.run_path(str(EXAMPLES / "dagger.py"))["Agent"]

groups, rows = [], []
for task, options in DAGGER_OPTIONS.items():
    settings = {"observation": "grid"} if "--grid" in options else {}
    for suite in (task, *ladder_above(task)):
        methods = {
            "PPO": [evaluate(str(models[task, seed][0]), suite, regret=False) for seed in SEEDS],
            "DAgger": [
                evaluate(Agent(models[task, seed][1]), suite, env_arguments=settings, regret=False) for seed in SEEDS
            ],
            "greedy": [evaluate("greedy", suite, regret=False)],
        }
        rows.append([f"`{suite}`"])
        for name, evaluations in methods.items():
            groups.append(Runs(name, evaluations))
            score, low, high = groups[-1].iqm()
            rows[-1].append(f"{score:.3f}" + (f" ({low:.3f} to {high:.3f})" if len(evaluations) > 1 else ""))
            rows[-1].append(f"{statistics.mean(one.success_rate for one in evaluations):.0%}")
        print(*rows[-1], file=sys.stderr, flush=True)
show(rows, ["suite", *(heading for name in methods for heading in (name, "finished"))])
plot_runs(groups, folder / "baselines.png", overwrite=True)
(folder / "matrices.json").write_text(matrices_text(groups), encoding="utf-8")
