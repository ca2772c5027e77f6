"""A dataset in words."""

import numpy as np
from tabulate import tabulate

from racetrack_env.datasets.reading import Dataset
from racetrack_env.text import counted, printable
from solvers.arguments import brief


def summary_lines(dataset: Dataset) -> list[str]:
    manifest = dataset.manifest
    recipe = manifest.recipe
    totals = np.zeros((7, len(recipe.policies)))
    for arrays in dataset.shards():
        measured = arrays["finished"] & arrays["proven"]
        gaps = np.where(measured, arrays["lengths"] / np.maximum(1, arrays["optima"]) - 1, 0)
        columns = (None, arrays["lengths"], arrays["finished"], arrays["optimal"], ~arrays["proven"], measured, gaps)
        totals += [np.bincount(arrays["policies"], column, len(recipe.policies)) for column in columns]
    rows = [
        (
            printable(weighted.name),
            f"{count:,.0f}",
            f"{steps / count:.1f}",
            f"{finished / count:.1%}",
            f"{optimal / count:.1%}",
            f"{gap / measured:.1%}" if measured else "-",
            f"{unproven:,.0f}",
        )
        for weighted, (count, steps, finished, optimal, unproven, measured, gap) in zip(
            recipe.policies, totals.T, strict=True
        )
        if count
    ]
    headers = ("policy", "episodes", "moves", "finished", "optimal", "gap if finished", "not proven")
    size = sum(entry.bytes for entry in manifest.shards) / 2**20
    settings = [_setting(name, value) for name, value in recipe.env_arguments.items()]
    source = "imported from replays" if recipe.imported else f"seed {recipe.seed}"
    return [
        f"{dataset.folder}: {counted(len(dataset), 'episode')}, {counted(dataset.steps, 'step')}, "
        f"{counted(len(manifest.shards), 'shard')}, {size:,.1f} MB",
        f"{' '.join((recipe.env_id, *settings))}; {source}; {'with' if recipe.labels else 'no'} labels",
        *[f"Unfinished: {recipe.episodes:,} episodes are planned, and the same command resumes."]
        * (not dataset.complete),
        *tabulate(rows, headers, disable_numparse=True).splitlines(),
    ]


def _setting(name: str, value: object) -> str:
    if isinstance(value, list) and len(value) == 1 and isinstance(course := value[0], dict):
        return " ".join(f"{key}={brief(own)}" for key, own in course.items() if not isinstance(own, list))
    return f"{name}=[{len(value)} listed]" if isinstance(value, list) else f"{name}={brief(value)}"
