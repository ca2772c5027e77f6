"""Results as a table for people, or as CSV."""

import csv
import io
import math
from collections.abc import Sequence

from tabulate import tabulate

from racetrack_env.evaluation.results import RESULTS_VERSION, Evaluation, Interval
from racetrack_env.text import printable, spreadsheet_text

_COLUMNS = "version,policy,suite,edition,course,optimum,moves,finished,optimal,gap,regrets".split(",")  # noqa: SIM905


def _percent(interval: Interval) -> str:
    value, low, high = (100 * number for number in interval)
    return "-" if math.isnan(value) else f"{value:.1f}%\n({low:.1f} to {high:.1f})"


def summary_table(evaluations: Sequence[Evaluation]) -> str:
    rows = []
    for evaluation in evaluations:
        count = f"{len(evaluation.episodes)}" + ("" if evaluation.complete else f" of {evaluation.planned}")
        failed = sum(not episode.finished for episode in evaluation.episodes)
        figures = map(_percent, evaluation.intervals().values())
        rows.append([printable(evaluation.policy), f"{count}\n({failed} failed)", *figures])
    headers = ["policy", "episodes", "success", "optimal", "mean gap", "gap if finished"]
    suites = ", ".join(dict.fromkeys(f"{printable(one.suite)} (edition {one.edition})" for one in evaluations))
    note = "Ranges are 95% confidence. In the mean gap, a failed episode counts as its whole time limit."
    return f"Suite {suites}\n{tabulate(rows, headers, disable_numparse=True)}\n{note}"


def costliest_moves(evaluation: Evaluation, count: int = 3) -> list[str]:
    """Where the worst finished episodes lost their time."""
    lossy = [episode for episode in evaluation.episodes if episode.finished and any(episode.regrets or ())]
    lines = []
    for episode in sorted(lossy, key=lambda episode: -episode.gap)[:count]:
        losses = sorted(((lost, step) for step, lost in enumerate(episode.regrets or (), 1) if lost), reverse=True)
        moves = ", ".join(f"move {step} lost {lost:.3g}" for lost, step in losses[:4])
        lines.append(f"  {episode.course}: {episode.moves} moves against {episode.optimum:.4g}; {moves}")
    return lines


def results_csv(evaluations: Sequence[Evaluation]) -> str:
    """One row per episode."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for evaluation in evaluations:
        head = (
            RESULTS_VERSION,
            spreadsheet_text(evaluation.policy),
            spreadsheet_text(evaluation.suite),
            evaluation.edition,
        )
        for episode in evaluation.episodes:
            regrets = " ".join("inf" if lost is None else f"{lost:g}" for lost in episode.regrets or ())
            outcome = (episode.optimum, episode.moves, episode.finished, episode.is_optimal, f"{episode.gap:.6f}")
            writer.writerow((*head, spreadsheet_text(episode.course), *outcome, regrets))
    return text.getvalue()
