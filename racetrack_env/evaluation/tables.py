"""Results episode by episode: the costliest moves, or CSV."""

import csv
import io
from collections.abc import Sequence

from racetrack_env.evaluation.results import Episode, Evaluation, given_lines, reply_totals
from racetrack_env.evaluation.results_file import RESULTS_VERSION
from racetrack_env.text import spreadsheet_text

_COLUMNS = [
    "version",
    "policy",
    "suite",
    "edition",
    "course",
    "optimum",
    "moves",
    "finished",
    "optimal",
    "gap",
    "regrets",
    "group",
    "suite_checksum",
    "given",
]
_REPLY_COLUMNS = ["replies", "unreadable_replies", "plan_ran_out"]
_MOVES_NAMED = 4


def costliest_moves(evaluation: Evaluation, count: int = 3) -> list[str]:
    """Where the worst finished episodes lost their time."""
    lossy = [episode for episode in evaluation.episodes if episode.finished and any(episode.regrets or ())]
    worst_first = sorted(lossy, key=lambda episode: -episode.gap)
    lines = []
    for episode in worst_first[:count]:
        losses = [(lost, move) for move, lost in enumerate(episode.regrets or (), 1) if lost]
        costliest = sorted(losses, reverse=True)[:_MOVES_NAMED]
        moves = ", ".join(f"move {move} lost {lost:.3g}" for lost, move in costliest)
        lines.append(f"  {episode.course}: {episode.moves} moves against {episode.optimum:.4g}; {moves}")
    return lines


def results_csv(evaluations: Sequence[Evaluation]) -> str:
    """One row per episode."""
    text = io.StringIO()
    has_replies = any(reply_totals(evaluation.episodes) for evaluation in evaluations)
    columns = _COLUMNS + _REPLY_COLUMNS if has_replies else _COLUMNS
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for evaluation in evaluations:
        in_every_row = {
            "version": RESULTS_VERSION,
            "policy": spreadsheet_text(evaluation.policy),
            "suite": spreadsheet_text(evaluation.suite),
            "edition": evaluation.edition,
            "group": spreadsheet_text(evaluation.group or ""),
            "suite_checksum": spreadsheet_text(evaluation.suite_checksum or ""),
            "given": spreadsheet_text("; ".join(given_lines([evaluation]))),
        }
        for episode in evaluation.episodes:
            writer.writerow(in_every_row | _cells_of(episode))
    return text.getvalue()


def _cells_of(episode: Episode) -> dict[str, object]:
    regrets = ["inf" if lost is None else f"{lost:g}" for lost in episode.regrets or ()]
    return {
        "course": spreadsheet_text(episode.course),
        "optimum": episode.optimum,
        "moves": episode.moves,
        "finished": episode.finished,
        "optimal": episode.is_optimal,
        "gap": f"{episode.gap:.6f}",
        "regrets": " ".join(regrets),
        "replies": episode.replies,
        "unreadable_replies": episode.unreadable_replies,
        "plan_ran_out": episode.plan_ran_out,
    }
