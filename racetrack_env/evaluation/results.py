"""The results of an evaluation, their statistics, and their file format."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import msgspec
import numpy as np

from racetrack_env.errors import FileError
from racetrack_env.files.documents import document_text, open_document, parse_json
from racetrack_env.files.storage import PathLike, errors_naming, read_text
from racetrack_env.replay import Racer

RESULTS_VERSION = 1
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
        from racetrack_env.evaluation.tables import summary_table

        return summary_table([self])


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


class _Stored(msgspec.Struct):
    """The summary in a file is for readers; loading works it out again from the episodes."""

    policy: str
    suite: str
    edition: int
    seed: int
    planned: int
    episodes: list[Episode]


def results_text(evaluations: list[Evaluation]) -> str:
    """One JSON object for one policy, and a list of them for several."""
    documents = [document_text("results", RESULTS_VERSION, evaluation.fields()) for evaluation in evaluations]
    return documents[0] if len(documents) == 1 else "[\n" + ",\n".join(text.rstrip() for text in documents) + "\n]\n"


def load_results(path: PathLike) -> list[Evaluation]:
    with errors_naming(path):
        parsed = parse_json(read_text(path))
        stored = [
            open_document(one, "results", RESULTS_VERSION, _Stored)
            for one in (parsed if isinstance(parsed, list) else [parsed])
        ]
        if not all(
            0 < episode.optimum < 1e12 and max(abs(episode.moves), abs(episode.time_limit)) < 1e12
            for one in stored
            for episode in one.episodes
        ):
            raise FileError("an episode has an impossible optimum or length")
        return [Evaluation(**msgspec.structs.asdict(one)) for one in stored]
