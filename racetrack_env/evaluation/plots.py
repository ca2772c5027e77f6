"""A plot that compares policies. Needs the `plots` extra."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.errors import FileError, import_extra
from racetrack_env.evaluation.results import Evaluation
from racetrack_env.files.storage import PathLike, check_writable, replacing
from racetrack_env.text import printable

_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(path: PathLike, overwrite: bool) -> None:
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise FileError(f"the name must end in one of {', '.join(_SUFFIXES)}", path)
    import_extra("matplotlib", "plots")
    check_writable(path, overwrite)


def _literal(text: str) -> str:
    """matplotlib reads text between dollar signs as mathematics."""
    return printable(text)[-28:].replace("$", r"\$")


def plot_evaluations(evaluations: Sequence[Evaluation], path: PathLike, *, overwrite: bool = False) -> Path:
    check_plot(path, overwrite)
    shown = [evaluation for evaluation in evaluations if evaluation.episodes]
    figure = import_extra("matplotlib.figure", "plots").Figure(figsize=(11, 4.6), layout="constrained")
    bars, curves = figure.subplots(1, 2)
    for row, evaluation in enumerate(shown):
        color = [channel / 255 for channel in theme.racer_color(row)]
        gap, low, high = (100 * number for number in evaluation.intervals()["mean_gap"])
        bars.barh(row, gap, xerr=[[max(0, gap - low)], [max(0, high - gap)]], color=color, capsize=4)
        bars.annotate(f"  {gap:.1f}%", (high, row), va="center")
        gaps = np.sort([100 * episode.gap for episode in evaluation.episodes if episode.finished])
        shares = 100 * np.arange(len(gaps) + 1) / len(evaluation.episodes)
        line = ("-", "--", "-.", ":")[row % 4]
        curves.step([min([0, *gaps]), *gaps, 1e4], [*shares, shares[-1]], line, where="post", color=color, lw=2)
    names = [_literal(evaluation.policy) for evaluation in shown]
    widest = max((100 * episode.gap for one in shown for episode in one.episodes if episode.finished), default=0)
    bars.set(yticks=range(len(shown)), yticklabels=names, xlabel="mean gap to the optimum (%), with 95% interval")
    bars.invert_yaxis()
    bars.margins(x=0.22)
    curves.set(
        xlim=(-2, max(10, 1.05 * widest)),
        ylim=(-2, 102),
        xlabel="gap (%)",
        ylabel="episodes finished within the gap (%)",
    )
    figure.legend(curves.lines, [f" {name}" for name in names], loc="outside lower center", ncols=4)
    figure.suptitle("Suite " + ", ".join(dict.fromkeys(_literal(evaluation.suite) for evaluation in evaluations)))
    with replacing(path, overwrite) as draft:
        figure.savefig(draft, dpi=110)
    return Path(path)
