"""The recipe of a dataset whose episodes come from replays, and the drives that it takes from them."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from racetrack_env.datasets.manifest import Recipe, WeightedPolicy
from racetrack_env.datasets.recipes import sized_recipe
from racetrack_env.envs.batch import RaceBatch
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
from racetrack_env.text import counted
from solvers import ArgumentError, Course, CourseError
from solvers.arguments import brief, number_in


class _StartError(FileError, CourseError):
    """It names the replay's file. Programs written against a release catch it as a `CourseError`."""


class FoundRacer(NamedTuple):
    """A drive to import."""

    racer: Racer
    file: str | None
    """Where it was read, for messages. None if its replay was given as an object."""


def imported_recipe(
    found: Sequence[FoundRacer], arguments: dict[str, Any], labels: bool, memory_limit: float
) -> Recipe:
    """The recipe of a dataset with an episode for each racer, in an environment that has all their courses."""
    racers = [one.racer for one in found]
    courses = [racer.course for racer in racers]
    starts = [racer.states[0] for racer in racers]
    kind = common_kind(courses)
    for name in arguments:
        if name in kind.arguments.OF_THE_COURSES:
            raise ArgumentError(f"{name} comes from the replays; leave it out")
    arguments = kind.arguments.for_driving(courses, starts) | arguments

    races = make_batch(kind.env_id, 1, arguments | {"time_limit_factor": 1})
    for one in found:
        _check_start(one, races)

    # The time limit is raised until it cuts off no one.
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


def _check_start(found: FoundRacer, races: RaceBatch) -> None:
    """A dataset stores a start as an index into the environment's own, and a replay may begin in other states too."""
    racer = found.racer
    start = racer.states[0]
    if start in racer.course.starts:
        return
    try:
        races.options_for(racer.course, start)
    except CourseError:
        raise _StartError(
            f"racer {brief(racer.name)} begins at {start.position} with {counted(start.visited, 'gate')} behind it, "
            "but a dataset holds only starts that its environment can draw; leave this replay out",
            found.file,
        ) from None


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


def racers_in(sources: Iterable[PathLike | Replay], env_id: str | None, dimension: int | None) -> list[FoundRacer]:
    """Everyone who moved, except the game's computer rivals, on the one kind of course that is asked for."""
    if env_id:
        kind_of_env(env_id)  # refuses an unknown id
    groups: dict[tuple[str, int], list[FoundRacer]] = {}
    for replay, file in _replays_in(sources):
        replay_env_id = kind_of(replay.course).env_id
        replay_dimension = replay.course.dimension
        found = [FoundRacer(racer, file) for racer in replay.racers if racer.moves and RIVAL not in racer.tags]
        if found and env_id in (None, replay_env_id) and dimension in (None, replay_dimension):
            groups.setdefault((replay_env_id, replay_dimension), []).extend(found)
    if len(groups) > 1:
        choices = (f"{_options_choosing(found[0].racer.course)} ({len(found)})" for _, found in sorted(groups.items()))
        raise ArgumentError(f"a dataset holds one kind of course; choose among the replays with {' or '.join(choices)}")
    if not groups:
        raise FileError("found no replay with a drive to import")
    (found,) = groups.values()
    return found


def _replays_in(sources: Iterable[PathLike | Replay]) -> Iterator[tuple[Replay, str | None]]:
    """Each replay, with its file if it has one."""
    for source in sources:
        if isinstance(source, Replay):
            yield source, None
        else:
            for file in _replay_files(source):
                yield load_replay(file), str(file)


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
