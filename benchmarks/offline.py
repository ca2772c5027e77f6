"""Train behaviour cloning and CQL with three seeds on each named dataset, and score them. Needs torch and pyarrow.

Runs that are in the folder already are not trained again.
"""

import argparse
import runpy
import statistics
from pathlib import Path

from harness import show
from training import EXAMPLES, SEEDS, score_with_interval, share_finished, trained

from racetrack_env import Runs, evaluate, exact_score, load_dataset, state_observations, write_parquet

SCRIPT = EXAMPLES / "offline.py"
METHODS = ("bc", "cql")
SLIPPERY_CIRCUIT = "sutton-barto-left"
TASKS = ("small", "winding", "laps", "tours")
DATASETS = [f"{task}-{driver}" for task in TASKS for driver in ("expert", "medium", "mixed")]
DATASETS += ["goals-mixed", "slippery-stitch", "slippery-races"]


def scored_on_a_suite(agents, suite):
    runs = Runs(suite, [evaluate(agent, suite, regret=False) for agent in agents])
    return [score_with_interval(runs), share_finished(runs)]


def scored_exactly(agents):
    """The median and the range of optimum / expected length. That is 0 for a policy that may never finish."""
    observations = state_observations(SLIPPERY_CIRCUIT)
    exact = [exact_score(agent(observations), SLIPPERY_CIRCUIT) for agent in agents]
    scores = [score.optimum / score.expected_length for score in exact]
    finished = statistics.mean(score.finish_probability for score in exact)
    return [f"{statistics.median(scores):.3f} ({min(scores):.3f} to {max(scores):.3f})", f"{finished:.0%}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("python", help="the Python of a virtual environment that has d3rlpy and pyarrow")
    parser.add_argument("--datasets", nargs="+", choices=DATASETS, default=DATASETS)
    arguments = parser.parse_args()
    arguments.folder.mkdir(exist_ok=True)
    load_agent = runpy.run_path(str(SCRIPT))["Agent"]

    rows = []
    for name in arguments.datasets:
        parquet = arguments.folder / f"{name}.parquet"
        if not parquet.exists():
            write_parquet(load_dataset(name), parquet)
        task = name.partition("-")[0]
        row = [f"`{name}`"]
        for method in METHODS:
            command = [arguments.python, SCRIPT, parquet, "--method", method]
            paths = [trained(command, seed, arguments.folder / f"{method}-{name}-{seed}.pt") for seed in SEEDS]
            agents = [load_agent(path) for path in paths]
            row += scored_exactly(agents) if task == "slippery" else scored_on_a_suite(agents, task)
        rows.append(row)
    show(rows, ["dataset", "cloning", "finished", "CQL", "finished"])


if __name__ == "__main__":
    main()
