"""Train each method with three seeds on each task, and score it up the task's ladder. Needs the sb3 and plots extras.

Runs that are in the folder already are not trained again. The plot, and the scores for rliable, go there too.
To add a method, add a line to METHODS.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from harness import show
from training import EXAMPLES, SEEDS, share_finished, trained

from racetrack_env import Runs, evaluate
from racetrack_env.evaluation.plots import plot_runs
from racetrack_env.evaluation.runs import matrices_text
from racetrack_env.evaluation.tasks import ladder_above

TASKS = ("small", "winding", "laps", "tours")


def score_model(path, suite):
    return evaluate(str(path), suite, regret=False)


def score_scorer(path, suite):
    from move_scorer import Agent

    agent = Agent(path)
    return evaluate(agent, suite, env_arguments=agent.sight.env_arguments, regret=False)


class Method(NamedTuple):
    script: str
    """In examples/. It takes --suite, --seed and --out."""
    suffix: str
    score: Callable
    options: dict[str, str]
    """For each task, its budget."""


METHODS = {
    "plain PPO": Method("ppo", ".zip", score_model, dict.fromkeys(TASKS, "--steps 8000000")),
    "PPO with features": Method("ppo_scorer", ".pt", score_scorer, dict.fromkeys(TASKS, "--steps 1000000")),
    "DAgger": Method(
        "dagger",
        ".pt",
        score_scorer,
        {
            "small": "--labels 200000 --updates 4000",
            "winding": "--labels 200000 --updates 8000",
            "laps": "--labels 300000 --updates 6000",
            "tours": "--labels 200000 --updates 8000",
        },
    ),
}


def runs_of(name, task, folder):
    """The method's three runs, scored on each rung of the task's ladder."""
    method = METHODS[name]
    paths = []
    for seed in SEEDS:
        command = [sys.executable, EXAMPLES / f"{method.script}.py", "--suite", task, *method.options[task].split()]
        paths.append(trained(command, seed, folder / f"{method.script}-{task}-{seed}{method.suffix}"))
    return [Runs(name, [method.score(path, suite) for path in paths]) for suite in (task, *ladder_above(task))]


def margin_and_finishers(runs):
    """How far the interval reaches on its longer side, and the share of episodes that finish unless all do."""
    score, low, high = (round(number, 3) for number in runs.iqm())
    margin = f"±{max(score - low, high - score):.3f}"
    finished = share_finished(runs)
    return margin if finished == "100%" else f"{margin}, {finished}"


def show_by_suite(groups, methods, cell_of):
    """A table with a row for each suite, and a column for each of these methods."""
    rows = []
    for suite in dict.fromkeys(runs.suite for runs in groups):
        by_method = {runs.name: runs for runs in groups if runs.suite == suite}
        rows.append([f"`{suite}`", *(cell_of(by_method[name]) for name in methods)])
    show(rows, ["suite", *methods])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=TASKS)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    arguments = parser.parse_args()
    arguments.folder.mkdir(exist_ok=True)
    sys.path.append(str(EXAMPLES))

    groups = []
    for task in arguments.tasks:
        for name in arguments.methods:
            groups += runs_of(name, task, arguments.folder)
        for suite in (task, *ladder_above(task)):
            groups.append(Runs("greedy", [evaluate("greedy", suite, regret=False)]))

    show_by_suite(groups, ["greedy", *arguments.methods], lambda runs: f"{runs.iqm().value:.3f}")
    show_by_suite(groups, arguments.methods, margin_and_finishers)
    plot_runs(groups, arguments.folder / "baselines.png", overwrite=True)
    (arguments.folder / "matrices.json").write_text(matrices_text(groups), encoding="utf-8")


if __name__ == "__main__":
    main()
