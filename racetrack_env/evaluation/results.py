"""The results of an evaluation, their statistics, and the table that shows them."""

import html
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import msgspec
from tabulate import tabulate

from racetrack_env.evaluation.intervals import Interval, mean_interval, rate_interval
from racetrack_env.replay import Racer
from racetrack_env.text import printable

_HEAD_FIELDS = (
    "policy",
    "given",
    "group",
    "suite",
    "edition",
    "suite_checksum",
    "rules",
    "seed",
    "planned",
    "complete",
)
_SWITCH_WORDS = {"sample": ("deterministic", "sampled"), "masks": ("unmasked", "masked")}
_UNNAMED = "with no name"  # as a course that was made in Python may be
# Each score's name, with its header in the table.
_USUAL_SCORES = {
    "success_rate": "success",
    "optimal_rate": "optimal",
    "mean_gap": "mean gap",
    "mean_gap_finished": "gap if finished",
}
_OPTIONAL_SCORES = {
    "value_error": "value error",
    "action_value_error": "action value error",
    "order_loss": "lost to order",
    "driving_loss": "lost to driving",
}
_REPLY_NOTE = (
    "unreadable replies: {unreadable_replies:,} of {replies:,}; plans that ran out: {plans_ran_out:,}; "
    "failures by driving alone: {driving_failures:,}."
)


class Episode(msgspec.Struct):
    """One drive in an evaluation."""

    course: str
    """The course's name."""
    optimum: int | float
    """The fewest moves from this episode's start. With chance, the least expected number."""
    moves: int
    """The number of moves that the car made."""
    finished: bool
    """Whether it completed the course."""
    time_limit: int
    """The number of moves after which the episode was, or would have been, cut off."""
    regrets: list[int | float | None] | None = None
    """What each move lost, if that was measured. None is a move after which the race could not be finished."""
    course_number: int | None = None
    """Its place in the suite. Files of version 1 do not have it."""
    value_error: float | None = None
    """The mean absolute error of the policy's values, over the states that it met."""
    action_value_error: float | None = None
    """The same for its action values."""
    order_loss: int | float | None = None
    """On a finished tour: the moves that its order would have lost with perfect driving."""
    crash_cost: int | float | None = None
    """If a crash ended a race with chance: the moves that the optimum, too, counts such a crash as."""
    replies: int | None = None
    """How often a `TextPolicy` asked. This and the next two are None for any other policy."""
    unreadable_replies: int | None = None
    """In how many of those replies no move was found."""
    plan_ran_out: bool | None = None
    """Whether its plan ended before the race did."""

    @property
    def length(self) -> float:
        """The moves that it is charged. A failure is charged the time limit, so giving up cannot improve a score."""
        if self.crash_cost is not None:
            return self.moves + self.crash_cost
        return self.moves if self.finished else self.time_limit

    @property
    def gap(self) -> float:
        """Its length / the optimum - 1."""
        return self.length / self.optimum - 1

    @property
    def driving_loss(self) -> float | None:
        """On a finished tour: the moves that it lost beyond its `order_loss`."""
        return None if self.order_loss is None else self.moves - self.optimum - self.order_loss

    @property
    def score(self) -> float:
        """1 for an optimal run, and less for a longer one."""
        return self.optimum / max(1, self._length_without_luck)

    @property
    def _length_without_luck(self) -> float:
        """The optimum plus the regrets. Without chance that is the length, and with chance it has the same mean.

        A ratio to the length itself would gain more from good luck than it loses to bad, and lift optimal play above 1.
        """
        if self.regrets is None or None in self.regrets:
            return self.length
        expected = self.optimum + math.fsum(lost or 0 for lost in self.regrets)
        if self.crash_cost is not None:
            return expected
        return min(expected, max(self.optimum, self.time_limit))

    @property
    def is_optimal(self) -> bool:
        """Whether it finished with nothing but best moves. With chance, that need not give a short race."""
        if self.regrets is None:
            return self.finished and self.moves <= self.optimum
        return self.finished and all(regret == 0 for regret in self.regrets)


@dataclass
class Evaluation:
    """What `evaluate` returns: one policy's episodes on one suite. Printed, it is a table of its scores."""

    policy: str
    """The policy's name."""
    suite: str
    """The suite's name."""
    edition: int
    """The suite's edition."""
    seed: int
    """The seed that `evaluate` was given."""
    planned: int
    """How many episodes there are once it is complete."""
    episodes: list[Episode] = field(default_factory=list)
    """An `Episode` for each drive so far."""
    racers: list[Racer] = field(default_factory=list, compare=False, repr=False)
    """The drive of each episode. Not kept in files."""
    notes: list[str] = field(default_factory=list)
    """What was inferred about the policy."""
    group: str | None = None
    """The method that this is one training run of."""
    suite_checksum: str | None = None
    """The checksum of the suite's courses. Files from before version 3 do not have it."""
    given: dict[str, Any] | None = None
    """A user's policy's observation, wrappers and other settings. Files from before version 3 do not have them."""
    cautions: list[str] = field(default_factory=list)
    """Reasons to doubt that the policy was scored as it was trained."""
    rules: list[str] = field(default_factory=list)
    """Each set of rules that the suite's circuits have, in words."""

    @property
    def label(self) -> str:
        """The policy's name. One model may stand in a table twice, once sampled."""
        return f"{self.policy} (sampled)" if self.given and self.given.get("sample") else self.policy

    @property
    def complete(self) -> bool:
        """Whether every planned episode was driven. A fault or Ctrl-C leaves it incomplete."""
        return len(self.episodes) == self.planned

    @property
    def success_rate(self) -> float:
        """The share of episodes that finished within the time limit."""
        return self.intervals()["success_rate"].value

    @property
    def optimal_rate(self) -> float:
        """The share of episodes that finished with nothing but best moves."""
        return self.intervals()["optimal_rate"].value

    @property
    def mean_gap(self) -> float:
        """The mean of length / optimum - 1."""
        return self.intervals()["mean_gap"].value

    @property
    def mean_gap_finished(self) -> float:
        """The mean gap of the episodes that finished. It is NaN if none did."""
        return self.intervals()["mean_gap_finished"].value

    def by_course(self) -> list[list[Episode]]:
        """Group the episodes.

        Returns:
            A list of episodes for each course, in the suite's order.
        """
        courses = itertools.groupby(self.episodes, lambda episode: (episode.course, episode.course_number))
        return [list(episodes) for _, episodes in courses]

    def intervals(self) -> dict[str, Interval]:
        """Work out each score with its 95% interval: Wilson's for the rates, and a bootstrap for the means.

        Returns:
            By name, the value and the two ends. They are NaN where there is nothing to average.
        """
        # An interval is over independent draws. Those are the courses, but on a single course only luck is uncertain.
        draws = self.by_course()
        episodes_differ = any(episode != self.episodes[0] for episode in self.episodes)
        if len(draws) == 1 and episodes_differ:
            draws = [[episode] for episode in self.episodes]

        finished = [_finished_among(draw) for draw in draws]
        intervals = {
            "success_rate": rate_interval(_measured(draws, "finished")),
            "optimal_rate": rate_interval(_measured(draws, "is_optimal")),
            "mean_gap": mean_interval(_measured(draws, "gap")),
            "mean_gap_finished": mean_interval(_measured(finished, "gap")),
        }
        for name in _OPTIONAL_SCORES:
            values = _measured(draws, name)
            if any(values):
                intervals[name] = mean_interval(values)
        return intervals

    def fields(self) -> dict[str, Any]:
        """Gather all that a file of results holds.

        Returns:
            What was scored, each score with its interval, the remarks and the episodes, by their names in the file.
        """
        fields = {name: getattr(self, name) for name in _HEAD_FIELDS}
        for name, (value, low, high) in self.intervals().items():
            is_known = not math.isnan(value)
            fields[name] = value if is_known else None
            fields[f"{name}_interval"] = [low, high] if is_known else None
        fields["failures"] = len(self.episodes) - len(_finished_among(self.episodes))
        fields |= reply_totals(self.episodes)
        fields["cautions"] = self.cautions
        fields["notes"] = self.notes
        fields["episodes"] = self.episodes
        return fields

    def __repr__(self) -> str:
        return summary_table([self])

    def _repr_html_(self) -> str:
        return summary_table([self], "html")


def _finished_among(episodes: Sequence[Episode]) -> list[Episode]:
    return [episode for episode in episodes if episode.finished]


def reply_totals(episodes: Sequence[Episode]) -> dict[str, int]:
    """A `TextPolicy`'s faults of form, apart from its bad driving. Nothing, for any other policy."""
    if not any(episode.replies for episode in episodes):
        return {}
    in_good_form = [episode for episode in episodes if not (episode.unreadable_replies or episode.plan_ran_out)]
    return {
        "replies": sum(episode.replies or 0 for episode in episodes),
        "unreadable_replies": sum(episode.unreadable_replies or 0 for episode in episodes),
        "plans_ran_out": sum(bool(episode.plan_ran_out) for episode in episodes),
        "driving_failures": len(in_good_form) - len(_finished_among(in_good_form)),
    }


def _measured(draws: Sequence[Sequence[Episode]], name: str) -> list[list[Any]]:
    """For each draw, this attribute of those episodes that have it."""
    measured = []
    for draw in draws:
        values = [getattr(episode, name) for episode in draw]
        measured.append([value for value in values if value is not None])
    return measured


def summary_table(evaluations: Sequence[Evaluation], form: str = "simple") -> str:
    """A row for each evaluation, with the remarks around them. `form` is "simple" or "html"."""
    rows = [_cells_of(evaluation) for evaluation in evaluations]
    used = set().union(*rows)
    headers = ["policy", "episodes", *_USUAL_SCORES.values(), *_OPTIONAL_SCORES.values(), "given"]
    headers = [header for header in headers if header in used]
    cells = []
    for row in rows:
        cells.append([row.get(header, "" if header == "given" else "-") for header in headers])

    suites = dict.fromkeys(f"{printable(one.suite or _UNNAMED)} (edition {one.edition})" for one in evaluations)
    note = "Ranges are 95% confidence. In the mean gap, a failed episode counts as its whole time limit."
    above = paragraphs([f"Suite {', '.join(suites)}", *rule_lines(evaluations), *caution_lines(evaluations)], form)
    below = paragraphs([note, *note_lines(evaluations)], form)
    return "\n".join([*above, tabulate(cells, headers, form, disable_numparse=True), *below])


def _cells_of(evaluation: Evaluation) -> dict[str, str]:
    """By their headers."""
    count = len(evaluation.episodes)
    failed = count - len(_finished_among(evaluation.episodes))
    of_planned = "" if evaluation.complete else f" of {evaluation.planned}"
    cells = {"policy": printable(evaluation.label), "episodes": f"{count}{of_planned}\n({failed} failed)"}
    for name, interval in evaluation.intervals().items():
        if name in _USUAL_SCORES:
            cells[_USUAL_SCORES[name]] = _percent(interval)
        else:
            cells[_OPTIONAL_SCORES[name]] = f"{interval.value:.2f}\n({interval.low:.2f} to {interval.high:.2f})"
    if evaluation.given:
        cells["given"] = "\n".join(given_lines([evaluation]))
    return cells


def paragraphs(lines: Sequence[str], form: str) -> list[str]:
    return [f"<p>{html.escape(line)}</p>" if form == "html" else line for line in lines]


def rule_lines(evaluations: Sequence[Evaluation]) -> list[str]:
    phrases = dict.fromkeys(phrase for evaluation in evaluations for phrase in evaluation.rules)
    return [printable(f"Rules: {phrase}") for phrase in phrases]


def given_lines(evaluations: Sequence[Evaluation]) -> list[str]:
    """Each setting that any of them was given, once."""
    lines = []
    for evaluation in evaluations:
        for name, value in (evaluation.given or {}).items():
            if name in _SWITCH_WORDS:
                if_off, if_on = _SWITCH_WORDS[name]
                lines.append(if_on if value else if_off)
            elif isinstance(value, list):
                lines += [f"{name.removesuffix('s')}={one}" for one in value]
            else:
                lines.append(f"{name}={value}")
    return [printable(line) for line in dict.fromkeys(lines)]


def caution_lines(evaluations: Sequence[Evaluation]) -> list[str]:
    lines = []
    for one in evaluations:
        lines += [f"Caution: {one.label} {caution}." for caution in one.cautions]
        if one.episodes and not any(episode.finished for episode in one.episodes):
            may_be_given_other_observations = one.given and not reply_totals(one.episodes)  # a prompt explains itself
            advice = " Check that it is given the observations that it was made for."
            suite = one.suite or f"the suite {_UNNAMED}"
            lines.append(
                f"Caution: {one.label} finished no episode on {suite}, so its score shows only the time limit."
                + (advice if may_be_given_other_observations else "")
            )
    return [printable(line) for line in dict.fromkeys(lines)]


def note_lines(evaluations: Sequence[Evaluation]) -> list[str]:
    lines = []
    for evaluation in evaluations:
        lines += [printable(f"{evaluation.label}: {note}.") for note in evaluation.notes]
        if totals := reply_totals(evaluation.episodes):
            lines.append(printable(f"{evaluation.label}: {_REPLY_NOTE.format(**totals)}"))
    return list(dict.fromkeys(lines))


def _percent(interval: Interval) -> str:
    value, low, high = (100 * number for number in interval)
    return "-" if math.isnan(value) else f"{value:.1f}%\n({low:.1f} to {high:.1f})"
