"""Looks after one race: brings in its rivals, saves it as it goes, and enters its result."""

import datetime
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from game.logic.progress import fair_play
from game.logic.progress.daily import Diary, awaits_first_attempt, day_of
from game.logic.progress.ladder import LadderStep, count_result
from game.logic.progress.records import SOLUTION_SEEN, Records
from game.logic.racing.gardners_race import GardnersRace, RivalsTurns
from game.logic.racing.race import ASSISTED, PLAYED_ON, Race
from game.logic.rivals import solver_jobs
from game.logic.rivals.driving import LEVELS
from game.logic.rivals.opponents import GHOST, OPTIMAL, Lineup, Opponent, name_of
from game.logic.rivals.solver_process import Job, SolverProcess
from game.logic.wording import without_folders
from racetrack_env import FileError, save_replay
from racetrack_env.files.course_json import course_key
from racetrack_env.files.storage import unused_path
from racetrack_env.replay import RIVAL, Racer
from solvers import State

_QUIET_SECONDS_BEFORE_SAVING = 1.0


class _Fingerprint(NamedTuple):
    """It changes whenever there is something new to save."""

    drives: list[tuple[int, State]]
    tags: int


class RaceManager:
    def __init__(
        self,
        race: Race,
        path: Path | None,
        lineup: Lineup,
        solver: SolverProcess,
        records: Records,
        tell: Callable[[str], object],
    ) -> None:
        """Without a path the race is practice: it is neither saved nor entered."""
        self.race = race
        self._path = path
        self._records = records
        self._tell = tell
        self.solver = solver
        self._lineup = lineup
        self._settings = lineup.settings or {}
        self.key = course_key(race.course)
        self.solver_run = solver.ask(race.course, solver_jobs.solver_run, race.seed)
        has_its_rivals = bool(race.rivals) or race.is_in_turns  # as a continued race does
        self._expected = [] if has_its_rivals else list(lineup.opponents)
        self.rivals_turns = RivalsTurns(race, solver) if isinstance(race, GardnersRace) else None
        self._job: Job[Racer] | None = None
        self._solver_run_seen = False

        # What the result did to the records.
        self._entered = False
        self.is_new_best = False
        self.is_first_finish = False
        self.has_followed_a_rival = False
        self._is_on_the_ladder = False
        self.ladder_step: LadderStep | None = None

        # A daily course. A race that runs past midnight belongs to the day on which it was opened.
        self.day = day_of(race.course) if path else None
        self.diary = Diary(records, datetime.date.today())
        self.is_first_attempt = (
            self.day is not None and self._sets_records and awaits_first_attempt(records, race.course)
        )
        if self.day and records.day(race.course.name):
            race.mark(ASSISTED)

        # When to save.
        self._saved_fingerprint = self._fingerprint()
        self._seen_fingerprint = self._fingerprint()
        self._changed_at = 0.0
        self._stamp = _stamp_of(path) if path else None

        self._moves_at_first = self._players_moves()
        self._is_the_latest = False
        self._must_be_the_latest = self._stamp is not None or self.day is not None
        """False while a new race has not begun: whatever was seen until then was only study."""
        if self._must_be_the_latest:
            records.refresh()

    @property
    def optimum(self) -> float | None:
        """The fewest moves, once that is proven."""
        run = self.solver_run.answer
        return run.moves if run and run.proven else None

    @property
    def awaited(self) -> list[str]:
        """The rivals whose drives are still being worked out."""
        if self._holds_rivals_back:
            return []
        return [name_of(opponent) for opponent in self._expected if opponent != GHOST]

    @property
    def _holds_rivals_back(self) -> bool:
        """The first attempt at a daily course is the same for everyone: there is no line to follow."""
        return self.is_first_attempt and self.race.current is not None

    @property
    def _sets_records(self) -> bool:
        first, *others = self.race.players
        return not others and not self.race.is_in_turns and PLAYED_ON not in first.tags

    def note_advice(self) -> None:
        """The solver's advice is on the screen."""
        self.race.mark(ASSISTED)
        if self._path:
            self._records.note_latest_race(self.key, SOLUTION_SEEN)

    def update(self) -> bool:
        """Do whatever has become due. Return whether anything that is shown has changed."""
        expected_before = len(self._expected)
        rivals_moved = self.rivals_turns is not None and self.rivals_turns.update()
        is_over = self.race.current is None
        if is_over and not self._entered:  # before the arrival of rivals that the players have not seen
            self._mark_followers()

        if self.solver_run.done and not self._solver_run_seen:
            self._solver_run_seen = True
            if self.solver_run.error:
                self._tell(f"The solver cannot help here: {self.solver_run.error}")
        while self._expected and not self._holds_rivals_back and self._arrives(self._expected[0]):
            self._expected.pop(0)

        if self._path:
            if not self._entered:
                self._keep_it_fair(is_over)
            if is_over:
                self._record_result()
            if self.optimum:
                self._records.learn_optimum(self.key, self.optimum)

        fingerprint = self._fingerprint()
        if fingerprint != self._seen_fingerprint:
            self._seen_fingerprint = fingerprint
            self._changed_at = time.monotonic()
        is_quiet = time.monotonic() - self._changed_at > _QUIET_SECONDS_BEFORE_SAVING
        # Ending the process must not take back a mark, or a move of the day's result.
        is_urgent = self.is_first_attempt or fingerprint.tags != self._saved_fingerprint.tags
        if is_over or is_quiet or is_urgent:
            self.save()
        return rivals_moved or expected_before != len(self._expected)

    def save(self) -> None:
        """Write the race to its file, if it has changed. One that was never begun gets no file."""
        if self._path is None:
            return
        fingerprint = self._fingerprint()
        if fingerprint == self._saved_fingerprint or not (self.race.has_begun or self._stamp):
            return
        self._saved_fingerprint = fingerprint
        if _stamp_of(self._path) != self._stamp:  # another game has saved its race there
            self._path = unused_path(self._path)
            self._stamp = None
        try:
            save_replay(self.race.replay(), self._path, overwrite=self._stamp is not None)
            self._stamp = _stamp_of(self._path)
        except FileError as error:
            self._tell(f"The race was not saved: {without_folders(error)}")

    def close(self) -> None:
        """Enter and save the race as it stands, without waiting for any more rivals."""
        self._expected.clear()
        self.update()
        self._expected.clear()  # a result that was entered just now has invited the optimal rival
        self.save()
        self.solver_run.cancel()
        if self.rivals_turns:
            self.rivals_turns.close()
        if self._job:
            self._job.cancel()

    def _keep_it_fair(self, is_over: bool) -> None:
        """Mark the race if it has had help from outside. From its first move on, it is its course's latest."""
        if is_over:
            self.save()  # which notices if another game has continued the same race
            self._records.refresh()
        assert self._path is not None
        is_unmarked = not any(player.tags for player in self.race.players)
        tag = fair_play.help_from_outside(self._records, self.key, self._path.name)
        if tag and is_unmarked and self._must_be_the_latest and not self.race.is_in_turns:
            self._tell(fair_play.WHY_HOLLOW[tag])
            for player in self.race.players:
                player.tags.add(tag)
        if not self._is_the_latest and self._players_moves() != self._moves_at_first:
            self._is_the_latest = True
            self._must_be_the_latest = True
            self._records.note_latest_race(self.key, self._path.name)

    def _mark_followers(self) -> None:
        if self.race.is_in_turns:
            return
        for player in self.race.players:
            if not player.tags and any(fair_play.has_followed(player, rival) for rival in self.race.rivals):
                player.tags.add(ASSISTED)
                self.has_followed_a_rival = True

    def _players_moves(self) -> int:
        return sum(player.moves for player in self.race.players)

    def _record_result(self) -> None:
        """Enter the run at once, and count it on the ladder when every rival has arrived. Each is done only once."""
        player = self.race.players[0]
        if not self._entered:
            self._entered = True
            if self._sets_records and player.finished:
                self.is_first_finish = not self._records.bests(self.key)
                is_the_best = self._records.enter(self.key, player)
                self.is_new_best = is_the_best and not self.is_first_finish
                if self.day:
                    self.is_first_attempt = self.diary.enter(self.day, player)
            self._records.note_latest_race(self.key, SOLUTION_SEEN)
            self.bring_in_the_optimal()
        if not self._expected and not self._is_on_the_ladder:
            self._is_on_the_ladder = True
            if self._sets_records:
                self.ladder_step = count_result(self.race, self._lineup, self._records)

    def bring_in_the_optimal(self) -> None:
        has_arrived = any(rival.name in ("Optimal", "Solver") for rival in self.race.rivals)
        if not has_arrived and OPTIMAL not in self._expected and not self.race.is_in_turns:
            self._expected.append(OPTIMAL)

    def _fingerprint(self) -> _Fingerprint:
        drives = [(racer.moves, racer.state) for racer in self.race.replay().racers]
        return _Fingerprint(drives, sum(len(player.tags) for player in self.race.players))

    def _arrives(self, opponent: Opponent) -> bool:
        """Return whether the wait for it is over, with or without a drive."""
        course = self.race.course
        racer = None
        if isinstance(opponent, Racer):
            racer = opponent.alone() if course_key(opponent.course) == self.key else None
        elif opponent == GHOST:
            racer = self._records.ghost(self.key, course)
        elif not self.solver_run.done:
            return False
        elif opponent == OPTIMAL:
            racer = self.solver_run.answer.racer.copy() if self.solver_run.answer else None
        elif self.optimum or opponent not in LEVELS:  # a level is measured against a proven optimum
            if self._job is None:
                self._job = self.solver.ask(course, solver_jobs.rival, opponent, self._settings, self.race.seed)
            if not self._job.done:
                return False
            if self._job.error:
                self._tell(f"{name_of(opponent)} cannot race: {self._job.error}")
            racer = self._job.answer
            self._job = None
        if racer:
            racer.course = course
            racer.tags.add(RIVAL)
            self.race.rivals.append(racer)
        return True


def _stamp_of(path: Path) -> tuple[int, ...] | None:
    """It changes whenever the file is replaced. None if there is no file."""
    try:
        status = path.lstat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
