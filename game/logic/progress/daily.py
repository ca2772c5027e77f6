"""The course of each day, the result of the first attempt at it, the streak, and a line to share."""

import contextlib
import datetime
import functools
from typing import NamedTuple

from game.logic.progress.records import Best, DayRecord, Records
from racetrack_env import Racer, load_course
from racetrack_env.evaluation.medals import medal_for
from racetrack_env.files.course_json import course_key, renamed
from racetrack_env.text import counted
from solvers import Course

_ONE_DAY = datetime.timedelta(days=1)
_EMOJI = {"Gold": "\N{FIRST PLACE MEDAL}", "Silver": "\N{SECOND PLACE MEDAL}", "Bronze": "\N{THIRD PLACE MEDAL}"}


@functools.lru_cache(maxsize=32)
def daily_course(day: datetime.date) -> Course:
    """Circuits and cities take turns."""
    seed = f"{day:%Y%m%d}"
    course = load_course(f"circuit:{seed}" if day.toordinal() % 2 else f"random:{seed}:7:24")
    return renamed(course, _name(day))


def day_of(course: Course) -> datetime.date | None:
    """The day whose course this is, if it is one. An edited copy keeps the name, and is not."""
    with contextlib.suppress(ValueError):
        day = datetime.date.fromisoformat(course.name.removeprefix("Daily "))
        if course == daily_course(day):
            return day
    return None


def awaits_first_attempt(records: Records, course: Course) -> bool:
    return day_of(course) is not None and records.day(course.name) is None


class DayResult(NamedTuple):
    run: Best
    optimum: float | None
    was_late: bool

    @property
    def margin(self) -> str:
        """How near the run came, in words that give away neither the optimum nor the way to drive."""
        words = "finished" if self.optimum is None else f"+{self.run.moves - self.optimum:.0f}"
        if words == "+0":
            words = "perfect"
        return f"{words}, with help" if self.run.help else words

    @property
    def verdict(self) -> str:
        """The margin, spelled out for the player's own screen."""
        if self.optimum is None or self.run.moves <= self.optimum:
            return self.margin.capitalize()
        words = f"{self.run.moves - self.optimum:.0f} over the optimum"
        return f"{words}, with help" if self.run.help else words


class Diary:
    """A player's results on the daily courses."""

    def __init__(self, records: Records, today: datetime.date) -> None:
        self._records = records
        self.today = today

    def result(self, day: datetime.date) -> DayResult | None:
        attempt = self._records.day(_name(day))
        if attempt is None:
            return None
        optimum = self._records.optimum(attempt.course)
        run = Best(attempt.moves, attempt.help, medal_for(attempt.moves, optimum))
        return DayResult(run, optimum, attempt.was_late)

    def enter(self, day: datetime.date, player: Racer) -> bool:
        """Make a finished run the day's result, unless it has one. Return whether it did."""
        attempt = DayRecord(course_key(player.course), player.moves, sorted(player.tags), was_late=self.today > day)
        return self._records.enter_day(_name(day), attempt)

    @property
    def streak(self) -> int:
        """The days in a row whose course was finished on the day. Today does not break it until the day is over."""
        last = self.today if self._was_kept(self.today) else self.today - _ONE_DAY
        days = 0
        while self._was_kept(last - days * _ONE_DAY):
            days += 1
        return days

    @property
    def streak_in_words(self) -> str:
        return f"Streak: {counted(self.streak, 'day')}"

    def history(self, days: int) -> list[tuple[datetime.date, DayResult | None]]:
        """So many days up to today, the earliest first, each with its result."""
        dates = [self.today - back * _ONE_DAY for back in reversed(range(days))]
        return [(day, self.result(day)) for day in dates]

    def line_to_share(self, day: datetime.date) -> str | None:
        result = self.result(day)
        if result is None:
            return None
        medal = f"{_EMOJI[result.run.medal]} {result.run.medal}, " if result.run.medal else ""
        line = f"Racetrack daily {day}: {medal}{result.margin}."
        if result.was_late:
            return f"{line} Played on a later day."
        return f"{line} {self.streak_in_words}." if day >= self.today else line

    def _was_kept(self, day: datetime.date) -> bool:
        attempt = self._records.day(_name(day))
        return attempt is not None and not attempt.was_late


def _name(day: datetime.date) -> str:
    return f"Daily {day}"
