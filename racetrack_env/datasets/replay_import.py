"""The recipe of a dataset whose episodes come from replays, and the drives that it takes from them."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from racetrack_env.datasets.manifest import Recipe, WeightedPolicy
from racetrack_env.datasets.recipes import sized_recipe
from racetrack_env.envs.starting import (
    argument_names,
    common_kind,
    make_batch,
    start_on,
)
from racetrack_env.errors import FileError
from racetrack_env.files.course_json import fields_for_checksums
from racetrack_env.files.replays import load_replay, racer_fields
from racetrack_env.files.storage import PathLike, errors_naming
from racetrack_env.kinds.registry import kind_of, kind_of_env
from racetrack_env.replay import RIVAL, Racer, Replay
from solvers import ArgumentError, Course
from solvers.arguments import number_in


def imported_recipe(racers: Sequence[Racer], arguments: dict[str, Any], labels: bool, memory_limit: float) -> Recipe:
    """The recipe of a dataset with an episode for each racer, in an environment that has all their courses."""
    courses = [racer.course for racer in racers]
    starts = [racer.states[0] for racer in racers]
    kind = common_kind(courses)
    for name in arguments:
        if name in kind.arguments.OF_THE_COURSES:
            raise ArgumentError(f"{name} comes from the replays; leave it out")
    arguments = kind.arguments.for_driving(courses, starts) | arguments

    # The time limit is raised until it cuts off no one.
    races = make_batch(kind.env_id, 1, arguments | {"time_limit_factor": 1})
    needed_factor = 0.0
    for racer in racers:
        start_on(races, [racer.course])
        slow_run = max(1, races.records["move_limit"].item() - 1)  # less one, because the limit was rounded up
        needed_factor = max(needed_factor, racer.moves / slow_run)
    given_factor = number_in(arguments.get("time_limit_factor", 3), "time_limit_factor", 1, 1e6)
    arguments["time_limit_factor"] = max(given_factor, math.ceil(needed_factor))

    names = dict.fromkeys(imported_name(racer) for racer in racers)
    return sized_recipe(
        kind.env_id,
        arguments,
        races,
        episodes=len(racers),
        episode_steps=max(racer.moves for racer in racers),
        seed=0,
        policies=[WeightedPolicy(name) for name in names],
        labels=labels,
        memory_limit=memory_limit,
        imported=_checksum_of(racers),
    )


def _checksum_of(racers: Sequence[Racer]) -> str:
    """Tells one set of drives from another. Stored manifests hold it, so the text behind it can never change."""

    def written(name: str, fields: dict[str, Any]) -> str:
        return f"{name}({', '.join(f'{key}={value!r}' for key, value in fields.items())})"

    digest = hashlib.sha256()
    for racer in racers:
        course = written("CourseFields", fields_for_checksums(racer.course))
        drive = written("RacerFields", _drive_for_checksums(racer))
        digest.update(f"ReplayFields(course={course}, racers=[{drive}])".encode(errors="replace"))
    return digest.hexdigest()


def _drive_for_checksums(racer: Racer) -> dict[str, Any]:
    """The fields are named here, so that one which replays gain later does not change a checksum."""
    stored = racer_fields(racer)
    names = ("name", "tags", "starts_at", "starts_after", "finished", "ends_at", "actions", "slips", "restarts")
    fields = {name: getattr(stored, name) for name in names}
    if stored.starts_after is None:
        del fields["starts_after"]
    return fields


def imported_name(racer: Racer) -> str:
    """What stands for a racer among the recipe's policies."""
    return f"replay:{racer.name}"


def racers_in(sources: Iterable[PathLike | Replay], env_id: str | None, dimension: int | None) -> list[Racer]:
    """Everyone who moved, except the game's computer rivals, on the one kind of course that is asked for."""
    if env_id:
        kind_of_env(env_id)  # refuses an unknown id
    groups: dict[tuple[str, int], list[Racer]] = {}
    for replay in _replays_in(sources):
        replay_env_id = kind_of(replay.course).env_id
        replay_dimension = replay.course.dimension
        racers = [racer for racer in replay.racers if racer.moves and RIVAL not in racer.tags]
        if racers and env_id in (None, replay_env_id) and dimension in (None, replay_dimension):
            groups.setdefault((replay_env_id, replay_dimension), []).extend(racers)
    if len(groups) > 1:
        choices = (f"{_options_choosing(racers[0].course)} ({len(racers)})" for _, racers in sorted(groups.items()))
        raise ArgumentError(f"a dataset holds one kind of course; choose among the replays with {' or '.join(choices)}")
    if not groups:
        raise FileError("found no replay with a drive to import")
    (racers,) = groups.values()
    return racers


def _replays_in(sources: Iterable[PathLike | Replay]) -> Iterator[Replay]:
    for source in sources:
        if isinstance(source, Replay):
            yield source
        else:
            yield from map(load_replay, _replay_files(source))


def _replay_files(source: PathLike) -> Sequence[PathLike]:
    """A folder's replay files, or the file itself. `glob` would take a folder that it may not read for an empty one."""
    with errors_naming(source):
        if not Path(source).is_dir():
            return [source]
        return sorted(path for path in Path(source).iterdir() if path.match("[!.]*.json"))


def _options_choosing(course: Course) -> str:
    """The options of the command that keep only the replays on courses like this one."""
    kind = kind_of(course)
    dimension = f" --env dimension={course.dimension}" if "dimension" in argument_names(kind) else ""
    return f"--env-id {kind.env_id}{dimension}"
