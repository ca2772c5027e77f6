"""Where the game keeps races, courses and exports."""

import contextlib
import datetime
import re
import subprocess
import sys
import threading
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from game.logic.racing.gardners_race import GardnersRace
from game.logic.racing.race import Race
from racetrack_env import FileError, Replay, load_replay
from racetrack_env.files.storage import data_folder, unused_path
from racetrack_env.replay import RIVAL
from racetrack_env.text import file_name_part
from solvers import Course

REPLAYS = "replays"
COURSES = "courses"
EXPORTS = "exports"


class SavedRace(NamedTuple):
    race: Race
    path: Path


def new_path(kind: str, course: Course) -> Path:
    name = f"{datetime.datetime.now():%Y-%m-%d-%H%M%S}-{file_name_part(course.name)}.json"
    return unused_path(data_folder() / kind / name)


def export_path(course: Course, medal: str | None, suffix: str) -> Path:
    """It is meant to be sent on, so its name says what it is."""
    stem = f"racetrack-{file_name_part(course.name)}"
    if medal:
        stem += f"-{medal.lower()}"
    return unused_path(data_folder() / EXPORTS / f"{stem}{suffix}")


def course_path(name: str) -> Path:
    return data_folder() / COURSES / f"{file_name_part(name)}.json"


def seed_of(path: Path) -> int:
    """A race's luck follows from its file's name, so that it goes on unchanged when the race is continued."""
    return zlib.crc32(path.name.encode(errors="replace"))


def saved_files(kind: str) -> list[Path]:
    """The newest first."""
    times = {}
    with contextlib.suppress(OSError):
        for path in (data_folder() / kind).glob("[!.]*.*"):
            with contextlib.suppress(OSError):
                times[path] = (path.stat().st_mtime_ns, path.name)
    return sorted(times, key=lambda path: times[path], reverse=True)


def unfinished_race(replay: Replay, path: Path) -> Race | None:
    players = [racer for racer in replay.racers if RIVAL not in racer.tags]
    if all(player.is_over for player in players):
        return None
    if players[0].turn is not None:
        has_the_other_cars = len(replay.racers) > 1
        return GardnersRace(replay.course, replay.racers, seed_of(path)) if has_the_other_cars else None
    race = Race(replay.course, players, seed_of(path))
    race.rivals = [racer for racer in replay.racers if RIVAL in racer.tags]
    return race


def race_to_continue() -> SavedRace | None:
    """The last race, if it was left unfinished. Older ones can be continued from the list of replays."""
    paths = saved_files(REPLAYS)
    return _unfinished_in(paths[0]) if paths else None


def race_named(file_name: str) -> SavedRace | None:
    """The unfinished race in the saved replay of this name, if there is one."""
    return _unfinished_in(data_folder() / REPLAYS / file_name)


def races_to_continue(courses: Iterable[Course]) -> dict[str, SavedRace]:
    """By the course's name: its last race, if that was begun and left unfinished."""
    paths = saved_files(REPLAYS)
    found = {}
    for course in courses:
        # As `new_path` names them: the time, the course, and perhaps a number.
        stem = re.compile(rf"[\d-]+-{re.escape(file_name_part(course.name))}(-\d+)?")
        latest = next((path for path in paths if stem.fullmatch(path.stem)), None)
        saved = _unfinished_in(latest) if latest else None
        if saved and saved.race.has_begun and saved.race.course == course:
            found[course.name] = saved
    return found


def _unfinished_in(path: Path) -> SavedRace | None:
    try:
        race = unfinished_race(load_replay(path), path)
    except FileError:
        return None
    return SavedRace(race, path) if race else None


def open_folder(folder: Path) -> bool:
    """Show a folder in the system's file manager. Return whether there is one."""
    program = {"win32": "explorer", "darwin": "open"}.get(sys.platform, "xdg-open")
    try:
        opener = subprocess.Popen([program, folder.absolute()], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except OSError:
        return False
    threading.Thread(target=opener.wait, daemon=True).start()
    return True
