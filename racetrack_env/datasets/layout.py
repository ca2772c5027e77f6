"""Which arrays a shard holds. A reader checks this before it trusts a length or an index."""

from typing import Any

import numpy as np

from racetrack_env.datasets.manifest import Recipe, ShardEntry
from racetrack_env.datasets.simulation import Arrays
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.errors import FileError

STEP_ARRAYS = ("actions", "rewards", "terminations", "truncations")
LABELS = ("cost_to_go", "action_costs", "optimal_actions")

Layout = dict[str, tuple[Any, tuple[int, ...]]]


def _layout(recipe: Recipe, entry: ShardEntry, races: RaceBatch, cities: int) -> Layout:
    episodes, steps, seen = (entry.episodes,), (entry.steps,), races.observation_space
    layout: Layout = {
        **dict.fromkeys(("lengths", "seeds", "policies"), (np.int64, episodes)),
        **dict.fromkeys(("proven", "finished", "optimal"), (np.bool_, episodes)),
        **dict.fromkeys(("terminations", "truncations"), (np.bool_, steps)),
        "optima": (np.float64, episodes),
        "observations": (seen.dtype, (entry.steps + entry.episodes, *(seen.shape or ()))),
        "actions": (np.int64, (*steps, *(races.action_space.shape or ()))),
        "rewards": (np.float64, steps),
    }
    if recipe.env_id == "RacetrackCircuit-v0":
        layout |= dict.fromkeys(("tracks", "starts"), (np.int64, episodes))
        layout |= {"slips": (np.bool_, steps), "restarts": (np.int64, steps)}
    else:
        layout |= {"city_counts": (np.int64, episodes), "cities": (np.int64, (cities, races.dimension))}
    if recipe.labels:
        per_action = (*steps, 3**races.dimension)
        layout |= dict(
            zip(LABELS, ((np.float64, steps), (np.float64, per_action), (np.bool_, per_action)), strict=True)
        )
    return layout


def check_layout(arrays: Arrays, recipe: Recipe, entry: ShardEntry, races: RaceBatch) -> None:
    layout = _layout(recipe, entry, races, len(arrays.get("cities", ())))
    for name in {**layout, **arrays}:
        if name not in arrays or layout.get(name) != (arrays[name].dtype, arrays[name].shape):
            raise FileError(f"the array {name[:40]!r} is missing, or is not what the manifest describes")

    def require(name: str, lowest: int, limit: Any, total: int | None = None) -> None:
        values = arrays[name]
        if not ((lowest <= values) & (values < limit)).all() or total not in (None, values.sum()):
            raise FileError(f"the array {name!r} holds impossible values")

    require("lengths", 1, entry.steps + 1, entry.steps)
    require("policies", 0, len(recipe.policies))
    require("actions", 0, 3 if races.action_space.shape else 3**races.dimension)
    require("seeds", *((-1, 0) if recipe.imported else (0, np.inf)))
    if "tracks" in arrays:
        require("tracks", 0, len(races.fixed_courses))
        starts = np.array([len(course.starts) for course in races.fixed_courses])[arrays["tracks"]]
        require("starts", 0, np.array([len(races.starts(track)) for track in arrays["tracks"].tolist()]))
        require("restarts", 0, np.repeat(starts, arrays["lengths"]))
    else:
        require("city_counts", 2, len(arrays["cities"]) + 1, len(arrays["cities"]))
