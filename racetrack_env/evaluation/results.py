"""The results of an evaluation, their statistics, and the table that shows them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import msgspec
import numpy as np
from tabulate import tabulate

from racetrack_env.replay import Racer
from racetrack_env.text import printable

_Z_95, _RESAMPLES = 1.959964, 2000


class Episode(msgspec.Struct):
    course: str
    optimum: int | float
    moves: int
    finished: bool
    time_limit: int
    regrets: list[int | float | None] | None = None
    """Per move, if they were measured. None stands for a move after which the race could not be finished."""

    @property
    def gap(self) -> float:
        """A failure is charged the time limit, which no finish exceeds: giving up cannot improve a score."""
        return (self.moves if self.finished else self.time_limit) / self.optimum - 1

    @property
    def is_optimal(self) -> bool:
        """Every move was a best one. With chance, that need not give a short race."""
        if self.regrets is None:
            return self.finished and self.moves <= self.optimum
        return self.finished and all(regret == 0 for regret in self.regrets)


class Interval(NamedTuple):
    """An estimate with its 95% confidence interval."""

    value: float
    low: float
    high: float


@dataclass
class Evaluation:
    policy: str
    suite: str
    edition: int
    seed: int
    planned: int
    episodes: list[Episode] = field(default_factory=list)
    racers: list[Racer] = field(default_factory=list, compare=False, repr=False)
    """The drive of each episode. Not kept in files."""
    notes: list[str] = field(default_factory=list)
    """What was inferred about the policy."""

    @property
    def complete(self) -> bool:
        return len(self.episodes) == self.planned

    @property
    def success_rate(self) -> float:
        return self.intervals()["success_rate"].value

    @property
    def optimal_rate(self) -> float:
        return self.intervals()["optimal_rate"].value

    @property
    def mean_gap(self) -> float:
        """The mean of length / optimum - 1."""
        return self.intervals()["mean_gap"].value

    def intervals(self) -> dict[str, Interval]:
        """Wilson intervals for the rates, and bootstrap ones for the means. NaN where there is nothing to average."""
        episodes = self.episodes
        return {
            "success_rate": _share(sum(episode.finished for episode in episodes), len(episodes)),
            "optimal_rate": _share(sum(episode.is_optimal for episode in episodes), len(episodes)),
            "mean_gap": _mean([episode.gap for episode in episodes]),
            "mean_gap_finished": _mean([episode.gap for episode in episodes if episode.finished]),
        }

    def fields(self) -> dict[str, Any]:
        summary: dict[str, Any] = {}
        for name, (value, low, high) in self.intervals().items():
            summary |= {
                name: None if math.isnan(value) else value,
                f"{name}_interval": None if math.isnan(value) else [low, high],
            }
        head = {key: getattr(self, key) for key in ("policy", "suite", "edition", "seed", "planned", "complete")}
        failures = sum(not episode.finished for episode in self.episodes)
        return {**head, **summary, "failures": failures, "episodes": self.episodes}

    def __str__(self) -> str:
        return summary_table([self])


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
    return "\n".join(
        [f"Suite {suites}", tabulate(rows, headers, disable_numparse=True), note, *note_lines(evaluations)]
    )


def note_lines(evaluations: Sequence[Evaluation]) -> list[str]:
    return list(dict.fromkeys(printable(f"{one.policy}: {note}.") for one in evaluations for note in one.notes))


def _percent(interval: Interval) -> str:
    value, low, high = (100 * number for number in interval)
    return "-" if math.isnan(value) else f"{value:.1f}%\n({low:.1f} to {high:.1f})"


def _share(count: int, total: int) -> Interval:
    if not total:
        return Interval(math.nan, math.nan, math.nan)
    middle, weight = count + _Z_95**2 / 2, total + _Z_95**2
    spread = _Z_95 * math.sqrt(count * (total - count) / total + _Z_95**2 / 4)
    return Interval(count / total, max(0, (middle - spread) / weight), min(1, (middle + spread) / weight))


def _mean(values: list[float]) -> Interval:
    if not values:
        return Interval(math.nan, math.nan, math.nan)
    sample, generator = np.array(values), np.random.default_rng(0)
    means = [sample[generator.integers(len(sample), size=len(sample))].mean() for _ in range(_RESAMPLES)]
    return Interval(float(sample.mean()), *np.percentile(means, (2.5, 97.5)).tolist())
