"""Personal bests and preferences, in one file that is never overwritten unless it was read whole."""

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import Annotated, Any, NamedTuple

import filelock
import msgspec

from game.logic.rivals.opponents import LADDER, REGULARS
from game.logic.wording import without_folders
from racetrack_env.errors import FileError, NewerFileError
from racetrack_env.evaluation.medals import medal_for
from racetrack_env.files.documents import open_document, read_collection, write_document
from racetrack_env.files.replays import RacerFields, driven_again, racer_fields
from racetrack_env.files.storage import data_folder, errors_naming, unused_path
from racetrack_env.replay import Racer
from solvers import Course, RacetrackError

RECORDS_VERSION = 3
SOLUTION_SEEN = ""
"""In place of a course's latest race, once the game has shown how to drive that course."""
_FIELDS_OF_VERSION_2 = {
    *("preferences", "courses", "puzzles"),
    *("opponents", "coaching", "tutorial_done", "wins", "reduced_motion", "warns_before_help", "introduced"),
    *("rating", "tried", "solved", "seen"),
}
_LARGEST_OPTIMUM = 1e12
_SECONDS_TO_WAIT = 10
_SECONDS_BETWEEN_TRIES = 0.005


class Preferences(msgspec.Struct, forbid_unknown_fields=True):
    opponents: list[str] = msgspec.field(default_factory=lambda: [LADDER[0]])
    coaching: list[str] = msgspec.field(default_factory=lambda: ["braking", "preview"])
    tutorial_done: bool = False
    wins: int = 0
    """Over the present rival on the ladder."""
    reduced_motion: bool = False
    warns_before_help: bool = True
    introduced: list[str] = []
    name: str = ""
    """What the player is called on a page that they send."""
    losses: int = 0
    """In a row, to the present rival on the ladder."""
    won_on: list[str] = []
    """The keys of the courses whose wins have counted on the ladder."""
    next_lesson: Annotated[int, msgspec.Meta(ge=0)] = 0
    """Where the tutorial goes on, counted from 0."""


class PuzzleRecord(msgspec.Struct, forbid_unknown_fields=True):
    rating: Annotated[int, msgspec.Meta(ge=0, le=10_000)] = 800
    tried: Annotated[int, msgspec.Meta(ge=0)] = 0
    solved: int = 0
    seen: list[str] = []
    """The latest of those from the player's own races."""


class DayRecord(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """The first attempt at a daily course."""

    course: str
    """Its key."""
    moves: Annotated[int, msgspec.Meta(ge=0)]
    help: list[str] = []
    was_late: bool = False
    """Whether it was driven after its day."""


class _CourseRecord(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    name: str
    optimum: float | None = None
    unaided: RacerFields | None = None
    helped: RacerFields | None = None


class _RecordsFile(msgspec.Struct, forbid_unknown_fields=True):
    preferences: Preferences = msgspec.field(default_factory=Preferences)
    courses: dict[str, _CourseRecord] = {}
    puzzles: PuzzleRecord = msgspec.field(default_factory=PuzzleRecord)
    days: dict[str, DayRecord] = {}
    """By the name of the day's course."""
    latest_races: dict[str, str] = {}
    """By the course's key: the name of the race's file, or `SOLUTION_SEEN`."""


class Best(NamedTuple):
    moves: int
    help: list[str]
    """The run's tags. There are none if it was unaided."""
    medal: str | None


def _beats(moves: int, run: RacerFields | None) -> bool:
    return run is None or moves < len(run.actions)


def _in_the_lowest_version(file: _RecordsFile) -> tuple[int, dict[str, Any]]:
    """The version, and the fields to write. Those that came with version 3 are left out while they are unused."""
    fields = msgspec.to_builtins(file)
    blank = msgspec.to_builtins(_RecordsFile())
    version = 2
    parts = [(fields, blank), *((fields[part], blank[part]) for part in ("preferences", "puzzles"))]
    for part, blank_part in parts:
        for name in set(part) - _FIELDS_OF_VERSION_2:
            if part[name] == blank_part[name]:
                del part[name]
            else:
                version = 3
    return version, fields


def _days_among(courses: dict[str, _CourseRecord]) -> dict[str, DayRecord]:
    """Before version 3, a day's result was the best run on the course of its name."""
    days = {}
    for key, record in courses.items():
        run = record.unaided or record.helped
        if run and record.name.startswith("Daily "):
            days[record.name] = DayRecord(key, len(run.actions), run.tags)
    return days


class Records:
    """Courses are known by `course_key`.

    Every change reads the file and writes it again under one lock, so two games do not undo each other.
    """

    def __init__(self, tell: Callable[[str], object]) -> None:
        self._path = data_folder() / "records.json"
        self._tell = tell
        self._file = _RecordsFile()
        self._may_write = True
        self.refresh()

    def refresh(self) -> None:
        """Take in what another game has written."""
        if not self._may_write:
            return
        with contextlib.ExitStack() as lock:
            if os.path.lexists(self._path):
                with contextlib.suppress(FileError):  # records in a read-only folder can still be shown
                    lock.enter_context(self._locked())
            self._read()

    @property
    def preferences(self) -> Preferences:
        return self._file.preferences

    def prefer(self, **changes: object) -> None:
        with self._changing():
            self._file.preferences = msgspec.structs.replace(self.preferences, **changes)

    @contextlib.contextmanager
    def changing_preferences(self) -> Iterator[Preferences]:
        """Give the latest preferences, to be changed in place. For a change that depends on what they were."""
        with self._changing():
            yield self.preferences

    def note_introduction(self, name: str) -> None:
        with self.changing_preferences() as preferences:
            if name not in preferences.introduced:
                preferences.introduced.append(name)

    @property
    def puzzles(self) -> PuzzleRecord:
        return self._file.puzzles

    def change_puzzles(self, change: Callable[[PuzzleRecord], PuzzleRecord]) -> None:
        with self._changing():
            self._file.puzzles = change(self.puzzles)

    def day(self, name: str) -> DayRecord | None:
        return self._file.days.get(name)

    def enter_day(self, name: str, attempt: DayRecord) -> bool:
        """Keep it, unless the day has a result already. Return whether it was kept."""
        with self._changing():
            return self._file.days.setdefault(name, attempt) is attempt

    def latest_race(self, key: str) -> str | None:
        """The file name of the race that was driven last on a course, or `SOLUTION_SEEN`. None if it is untouched."""
        return self._file.latest_races.get(key)

    def courses_with_a_race_left(self) -> list[str]:
        """The keys of those whose latest race may still be continued for a solid medal."""
        return [key for key, name in self._file.latest_races.items() if name != SOLUTION_SEEN]

    def note_latest_race(self, key: str, name: str) -> None:
        if self.latest_race(key) != name:
            with self._changing():
                self._file.latest_races[key] = name

    def optimum(self, key: str) -> float | None:
        return self._file.courses.get(key, _CourseRecord("")).optimum

    def bests(self, key: str) -> list[Best]:
        """The best unaided run, and then the best with help if that is shorter."""
        record = self._file.courses.get(key, _CourseRecord(""))
        runs = []
        if record.unaided:
            runs.append(record.unaided)
        if record.helped and _beats(len(record.helped.actions), record.unaided):
            runs.append(record.helped)
        return [Best(len(run.actions), run.tags, medal_for(len(run.actions), record.optimum)) for run in runs]

    def ghost(self, key: str, course: Course) -> Racer | None:
        record = self._file.courses.get(key, _CourseRecord(""))
        with contextlib.suppress(RacetrackError):
            if run := record.unaided or record.helped:
                return driven_again(course, run).copy("Your best")
        return None

    def enter(self, key: str, racer: Racer) -> bool:
        """Keep a finished run if it is the best of its kind. Return whether it is a new personal best.

        A run with help is one only if it also beats the best without.
        """
        with self._changing():
            record = self._file.courses.setdefault(key, _CourseRecord(racer.course.name))
            is_new_best = _beats(racer.moves, record.unaided)
            if not racer.tags:
                if is_new_best:
                    record.unaided = racer_fields(racer)
            elif _beats(racer.moves, record.helped):
                record.helped = racer_fields(racer)
            else:
                is_new_best = False
        return is_new_best

    def learn_optimum(self, key: str, optimum: float) -> None:
        if key in self._file.courses and self._file.courses[key].optimum != optimum:
            with self._changing():
                if record := self._file.courses.get(key):
                    record.optimum = optimum

    @contextlib.contextmanager
    def _changing(self) -> Iterator[None]:
        """Lock the file, read it, let the caller change it, and write it. If that fails, the change stays in memory."""
        with contextlib.ExitStack() as lock:
            if self._may_write:
                with self._giving_up_on_errors():
                    lock.enter_context(self._locked())
                    self._read()
            yield
            if self._may_write:
                with self._giving_up_on_errors():
                    version, fields = _in_the_lowest_version(self._file)
                    write_document(self._path, "records", version, fields, overwrite=True)

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        """The system lets go of the lock when its process ends, however it does."""
        lock = filelock.FileLock(self._path.with_name(".records.lock"))
        with errors_naming(self._path):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(_SECONDS_TO_WAIT, _SECONDS_BETWEEN_TRIES)
            except filelock.Timeout:
                raise FileError("another game has locked the file, and does not let go") from None
            except NotImplementedError:  # a file system without locks: better to save without one than not at all
                pass
        try:
            yield
        finally:
            lock.release()

    @contextlib.contextmanager
    def _giving_up_on_errors(self) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            self._may_write = False
            self._tell(f"Records cannot be saved: {without_folders(error)}")

    def _read(self) -> None:
        try:
            with errors_naming(self._path):
                if not self._path.exists():
                    return
                self._path.open("rb").close()  # a file that we may not read is not a damaged one
        except FileError as error:
            self._leave_alone(error)
            return
        try:
            document = read_collection(self._path)
            file = open_document(document, "records", RECORDS_VERSION, _RecordsFile)
            if document["version"] < 3:
                file.days = _days_among(file.courses)
            for record in file.courses.values():
                if record.optimum is not None and not 0 < record.optimum < _LARGEST_OPTIMUM:
                    raise FileError("an optimum is impossible")
        except NewerFileError as error:
            self._leave_alone(error)
        except FileError as error:
            self._set_aside(error)
        else:
            # Only the game's own rivals: any other name would be a module to run.
            file.preferences.opponents = [name for name in REGULARS if name in file.preferences.opponents]
            self._file = file

    def _leave_alone(self, error: FileError) -> None:
        self._may_write = False
        self._tell(f"{self._path.name} is left as it is, and new records will not be saved: {error.cause}")

    def _set_aside(self, damage: FileError) -> None:
        aside = unused_path(self._path.with_name("records-damaged.json"))
        try:
            with errors_naming(self._path):
                self._path.rename(aside)
        except FileError as error:
            self._leave_alone(error)
        else:
            self._tell(f"Your records could not be read ({damage.cause}). The file is kept as {aside.name}.")
