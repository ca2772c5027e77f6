"""A dataset in words, and the list of the named ones."""

from collections import defaultdict

import numpy as np
from tabulate import tabulate

from racetrack_env.datasets.named.catalogue import CATALOGUE, SPLITS, Part
from racetrack_env.datasets.named.checksums import published_contents
from racetrack_env.datasets.named.loading import cache_folder, looks_finished
from racetrack_env.datasets.reading import Dataset
from racetrack_env.text import counted, printable
from solvers.arguments import brief

_HEADERS = ("policy", "episodes", "moves", "finished", "optimal", "gap if finished", "not proven")
_MOST_RULE_SETS = 4


def summary_lines(dataset: Dataset) -> list[str]:
    """A dataset's size and settings, and then a table of how each policy did."""
    shards = dataset.manifest.shards
    recipe = dataset.manifest.recipe
    megabytes = sum(entry.bytes for entry in shards) / 2**20
    sizes = (counted(len(dataset), "episode"), counted(dataset.steps, "step"), counted(len(shards), "shard"))
    settings = [_setting(name, value) for name, value in recipe.env_arguments.items()]
    source = "imported from replays" if recipe.imported else f"seed {recipe.seed}"
    lines = [
        f"{dataset.folder}: {', '.join(sizes)}, {megabytes:,.1f} MB",
        f"{' '.join((recipe.env_id, *settings))}; {source}; {'with' if recipe.labels else 'no'} labels",
    ]
    if recipe.piece_moves:
        lines.append(f"Each episode is a piece of up to {counted(recipe.piece_moves, 'move')}.")
    if not dataset.complete:
        lines.append(f"Unfinished: {recipe.episodes:,} episodes are planned, and the same command resumes.")
    totals = _totals_by_policy(dataset)
    rows = [
        _row(policy.name, policy_totals)
        for policy, policy_totals in zip(recipe.policies, totals, strict=True)
        if policy_totals
    ]
    return lines + tabulate(rows, _HEADERS, disable_numparse=True).splitlines()


def catalogue_lines() -> list[str]:
    """A table of the named datasets, with the size of each one's training part, and the parts that are in the cache."""
    rows = []
    for name, named in CATALOGUE.items():
        training = Part(name, "train")
        cached = [split for split in SPLITS if looks_finished(Part(name, split))]
        steps = published_contents(training).steps
        rows.append([name, training.episodes, steps, named.about, ", ".join(cached) or "-"])
    table = tabulate(rows, ("name", "episodes", "steps", "holds", "in the cache"), intfmt=",")
    return [*table.splitlines(), f"`racetrack dataset --name NAME` makes one, and keeps it in {cache_folder()}"]


def _totals_by_policy(dataset: Dataset) -> list[dict[str, float]]:
    totals: list[dict[str, float]] = [defaultdict(float) for _ in dataset.manifest.recipe.policies]
    for arrays in dataset.shards():
        has_a_gap = arrays["finished"] & arrays["proven"]
        per_episode = {
            "episodes": np.ones_like(arrays["lengths"]),
            "moves": arrays["lengths"],
            "finished": arrays["finished"],
            "optimal": arrays["optimal"],
            "not proven": ~arrays["proven"],
            "with a gap": has_a_gap,
            "gaps": np.where(has_a_gap, arrays["lengths"] / np.maximum(1, arrays["optima"]) - 1, 0),
        }
        for policy in np.unique(arrays["policies"]).tolist():
            for name, values in per_episode.items():
                totals[policy][name] += values[arrays["policies"] == policy].sum()
    return totals


def _row(policy: str, totals: dict[str, float]) -> list[str]:
    episodes = totals["episodes"]
    return [
        printable(policy),
        f"{episodes:,.0f}",
        f"{totals['moves'] / episodes:.1f}",
        f"{totals['finished'] / episodes:.1%}",
        f"{totals['optimal'] / episodes:.1%}",
        f"{totals['gaps'] / totals['with a gap']:.1%}" if totals["with a gap"] else "-",
        f"{totals['not proven']:,.0f}",
    ]


def _setting(name: str, value: object) -> str:
    """One of the environment's arguments, briefly. A list of courses is counted, and only their rules are shown."""
    if not isinstance(value, list):
        return f"{name}={brief(value)}"
    courses = [item for item in value if isinstance(item, dict)]
    if len(value) == len(courses) == 1:
        return _plain_fields(courses[0])
    rules = list(dict.fromkeys(_plain_fields(course, left_out="name") for course in courses))
    listed = f"{name}=[{len(value)} listed]"
    if len(rules) <= 1:
        return f"{listed} {rules[0]}" if any(rules) else listed
    shown = [rule_set or "the default rules" for rule_set in rules[:_MOST_RULE_SETS]]
    if len(rules) > _MOST_RULE_SETS:
        shown.append(f"{len(rules) - _MOST_RULE_SETS:,} more")
    return f"{listed} under {' or '.join(shown)}"


def _plain_fields(course: dict[str, object], left_out: str = "") -> str:
    """Its name and the rules that are not the defaults, without its shape."""
    plain = {key: value for key, value in course.items() if key != left_out and not isinstance(value, list)}
    return " ".join(f"{key}={brief(value)}" for key, value in plain.items())
