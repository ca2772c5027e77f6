"""Saved replays and courses, as the lists describe them."""

import datetime
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from game.logic.editing.draft_files import draft_in
from game.logic.progress import saves
from game.logic.racing.race import Race
from game.logic.wording import GARDNERS_RULE, description
from racetrack_env import FileError, load_course, load_replay
from racetrack_env.files.storage import data_folder
from solvers import Course

_LARGEST_PREVIEWED = 100_000


class FileListing(NamedTuple):
    """What a list shows of one file."""

    title: str
    details: str
    course: Course | None = None
    unfinished: Race | None = None


def listing_for(path: Path, describe: Callable[[Path], FileListing]) -> FileListing:
    """What `describe` says of a file, unless the file is too large to read quickly or cannot be read."""
    try:
        if path.stat().st_size > _LARGEST_PREVIEWED:
            return FileListing(path.name, "A large file")
        with warnings.catch_warnings(action="ignore"):  # they are shown if the file is opened
            return describe(path)
    except (FileError, OSError) as error:
        return FileListing(path.name, f"Cannot be read: {getattr(error, 'cause', error)}")


def replay_listing(path: Path) -> FileListing:
    replay = load_replay(path)
    results = []
    for racer in replay.racers:
        outcome = "" if racer.finished else f" ({racer.outcome})"
        results.append(f"{racer.name}: {racer.moves}{outcome}")
    title = replay.course.name or path.stem
    if replay.racers[0].turn is not None:
        title += f" ({GARDNERS_RULE})"
    return FileListing(title, ",  ".join(results), replay.course, saves.unfinished_race(replay, path))


def course_listing(path: Path) -> FileListing:
    if draft := draft_in(path):
        return FileListing(draft.name, "An unfinished draft")
    course = load_course(path)
    return FileListing(course.name or path.stem, description(course), course)


def date_of(path: Path) -> str:
    if path.parent.parent != data_folder():
        return "Sample"
    try:
        return f"{datetime.datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}"
    except OSError:
        return ""
