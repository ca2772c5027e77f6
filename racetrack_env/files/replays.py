"""The replay format. Loading one drives every racer again, and checks the result that it claims."""

from pathlib import Path
from typing import Any

import msgspec

from racetrack_env import gardners_rule
from racetrack_env.errors import FileError
from racetrack_env.files.bundled import bundled_replays, file_or_bundled
from racetrack_env.files.codes import is_a_code, looks_like_a_code, replay_from_code
from racetrack_env.files.content import Content
from racetrack_env.files.course_json import CourseFields, course_from, fields_of, version_for
from racetrack_env.files.documents import open_document, parse_json, write_document
from racetrack_env.files.storage import PathLike, errors_naming, read_bytes, read_text
from racetrack_env.replay import MAX_REPLAY_MOVES, Racer, Replay, start_at
from solvers import Course, Luck, RacetrackError
from solvers.arguments import brief

REPLAY_VERSION = 3
MAX_RACERS = 64


class RacerFields(msgspec.Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """A racer, as it is stored. docs/files.md describes each field."""

    name: str
    tags: list[str] = []
    starts_at: list[int] | None = None
    starts_after: int | None = None  # since version 2
    finished: bool
    ends_at: list[int]
    actions: list[int]
    slips: list[int] = []
    restarts: list[tuple[int, int]] = []
    turn: int | None = None  # since version 3
    blocked: list[tuple[int, list[int]]] = []  # since version 3, and only for a drive that is without the other cars


class ReplayFields(msgspec.Struct, forbid_unknown_fields=True):
    course: CourseFields
    racers: list[RacerFields]


def load_replay(source: PathLike) -> Replay:
    """Read a replay. Every racer is driven again, to check the result that the file claims.

    Args:
        source: A replay file, `-` for standard input, the name of a bundled replay, or a race's code.

    Returns:
        The course, with its racers.

    Raises:
        FileError: If the source is not a replay, or its results do not follow from its moves.
    """
    if is_a_code(source):
        return _with_a_drive(replay_from_code(str(source)))
    with errors_naming(source):
        text = read_text(file_or_bundled(source, bundled_replays(), "replay"))
        if text.lstrip().startswith("{"):
            return replay_in(parse_json(text))
        if looks_like_a_code(text):
            return _with_a_drive(replay_from_code(text))
        raise FileError("this is not a racetrack replay")


def _with_a_drive(replay: Replay) -> Replay:
    if not replay.racers:
        raise FileError("this code holds a course and no drive; race it with `racetrack play`")
    return replay


def replay_in(document: Any) -> Replay:
    """The replay that a parsed JSON document holds."""
    fields = open_document(document, "replay", REPLAY_VERSION, ReplayFields)
    _check_size([len(racer.actions) for racer in fields.racers])
    course = course_from(fields.course)
    racers = [driven_again(course, racer) for racer in fields.racers]
    if _is_a_race_in_turns(racers):
        gardners_rule.check_race(racers)
    return Replay(course, racers)


def _is_a_race_in_turns(racers: list[Racer]) -> bool:
    """Whether they raced under Gardner's rule, so that what blocked each follows from the others' moves."""
    return len(racers) > 1 and any(racer.turn is not None for racer in racers)


def replay_fields(replay: Replay) -> ReplayFields:
    _check_size([racer.moves for racer in replay.racers])
    if any(racer.course is not replay.course and racer.course != replay.course for racer in replay.racers):
        raise FileError("every racer of a replay must have driven its course")
    racers = list(map(racer_fields, replay.racers))
    if _is_a_race_in_turns(replay.racers):
        gardners_rule.check_turns(replay.racers)
        for racer in racers:
            racer.blocked = []
    return ReplayFields(fields_of(replay.course), racers)


def racer_fields(racer: Racer) -> RacerFields:
    start = racer.states[0]
    starts = racer.course.starts
    return RacerFields(
        name=racer.name,
        tags=sorted(racer.tags),
        finished=racer.finished,
        ends_at=list(racer.state.position),
        actions=list(racer.actions),
        starts_at=None if starts == (start,) else list(start.position),
        starts_after=None if start in starts else start.visited,
        slips=[step for step, luck in enumerate(racer.luck) if luck.slipped],
        restarts=[(step, luck.restart) for step, luck in enumerate(racer.luck) if luck.restart],
        turn=racer.turn,
        blocked=[(step, sorted(actions)) for step, actions in sorted(racer.blocked.items())],
    )


def save_replay(replay: Replay, path: PathLike, *, overwrite: bool = False) -> Path:
    """Write a replay as JSON, which `load_replay` reads. The file appears whole or not at all.

    Args:
        replay: A course with 1 to 64 racers, who all drove it.
        path: Where to write it. Missing folders are made.
        overwrite: Replace a file that is already there.

    Returns:
        The path of the file.

    Raises:
        FileError: If the file exists or cannot be written, or the replay is past the limits in docs/files.md.
    """
    with errors_naming(path):
        fields = replay_fields(replay)
        # The lowest version that can hold it, so that earlier releases open whatever they could have made.
        version = max(version_for(replay.course), *map(_version_for_racer, fields.racers))
        write_document(path, "replay", version, fields, overwrite)
    return Path(path)


def _version_for_racer(racer: RacerFields) -> int:
    if racer.turn is not None:
        return 3
    return 1 if racer.starts_after is None else 2


def _check_size(moves: list[int]) -> None:
    if not 1 <= len(moves) <= MAX_RACERS:
        raise FileError(f"a replay holds 1 to {MAX_RACERS} racers, not {len(moves):,}")
    if sum(moves) > MAX_REPLAY_MOVES:
        raise FileError(f"the replay has {sum(moves):,} moves; the limit is {MAX_REPLAY_MOVES:,}")


def driven_again(course: Course, fields: RacerFields) -> Racer:
    """Make a stored racer's moves, and check that they end as the file says."""
    start = course.start if fields.starts_at is None else start_at(course, fields.starts_at)
    if fields.starts_after is not None:
        start = start._replace(visited=fields.starts_after)
    elif start not in course.starts:
        raise FileError(f"a race on this course cannot begin at {brief(start.position)}")
    racer = Racer(course, fields.name, start=start, tags=fields.tags)
    slips = set(fields.slips)
    restarts = dict(fields.restarts)
    if not all(0 <= step < len(fields.actions) for step in (*slips, *restarts)):
        raise FileError(f"racer {brief(fields.name)} has a slip or a restart at a move that it does not make")
    try:
        for step, action in enumerate(fields.actions):
            racer.move(action, Luck(step in slips, restarts.get(step, 0)))
    except RacetrackError as error:
        raise FileError(f"racer {brief(fields.name)}, move {racer.moves + 1}: {error}") from None
    if (racer.finished, list(racer.state.position)) != (fields.finished, fields.ends_at):
        raise FileError(
            f"racer {brief(fields.name)} does not match its moves: they end at {list(racer.state.position)}, "
            f"{_finished_or_not(racer.finished)}, "
            f"but the file says {brief(fields.ends_at)}, {_finished_or_not(fields.finished)}"
        )
    if fields.blocked and fields.turn is None:
        raise FileError(f'racer {brief(fields.name)} has "blocked" moves, but no "turn"')
    racer.turn = fields.turn
    racer.blocked = {step: frozenset(actions) for step, actions in fields.blocked}
    gardners_rule.check_drive(racer)
    return racer


def _finished_or_not(finished: bool) -> str:
    return "finished" if finished else "not finished"


def is_replay_file(path: PathLike) -> bool:
    """Whether a file says that it is a replay, valid or not."""
    return Content(read_bytes(path)).own_format == "replay"
