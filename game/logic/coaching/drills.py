"""Finding best moves, one position after another: rated puzzles, or the mistakes of one race."""

import math
from functools import partial

from game.logic.coaching import puzzles
from game.logic.coaching.puzzles import Puzzle
from game.logic.progress import saves
from game.logic.progress.records import PuzzleRecord, Records
from game.logic.rivals.solver_process import Job, SolverProcess
from game.logic.wording import sentence
from racetrack_env.policies.regret import harm_of
from racetrack_env.replay import Racer
from racetrack_env.text import counted, figure
from solvers import CityCourse, State

_MOST_AT_STAKE = 48
_LOWEST_RATING = 100
_OWN_ONE_IN = 3
_OWN_RACES_SEARCHED = 8
_MOST_SEEN = 500
_ANY_COURSE = CityCourse([(0,), (1,)])  # every job needs a course, even one that draws its own


class Drill:
    """Sets positions, and judges the attempts at each. A subclass says where the positions come from."""

    title: str

    def __init__(self, solver: SolverProcess) -> None:
        self._solver = solver
        self._job: Job[Puzzle] | None = None
        self._wrong_line_job: Job[Racer] | None = None
        self.go_on()

    def _ask(self) -> Job[Puzzle]:
        """Ask the solver for the next position."""
        raise NotImplementedError

    def _first_answer(self, puzzle: Puzzle, is_right: bool) -> None:
        """Called once for each position, at the first attempt or on giving up."""

    @property
    def has_more(self) -> bool:
        return True

    @property
    def request(self) -> str:
        raise NotImplementedError

    @property
    def status(self) -> str:
        raise NotImplementedError

    @property
    def puzzle(self) -> Puzzle | None:
        """None while it is being worked out."""
        return self._job.answer if self._job else None

    @property
    def words(self) -> str:
        if self._job and self._job.error:
            return sentence(self._job.error)
        if self._verdict:
            return self._verdict
        return self.request if self.puzzle else "The solver is looking for a position."

    @property
    def wrong_line(self) -> Racer | None:
        """What the latest wrong answer leads to, once that is worked out."""
        return self._wrong_line_job.answer if self._wrong_line_job else None

    @property
    def consequence(self) -> str:
        """`wrong_line` in words. A crash is left to `words`, which gives the reason."""
        puzzle = self.puzzle
        line = self.wrong_line
        if puzzle is None or line is None:
            return ""
        step = puzzle.racer.moves
        total = puzzle.total + puzzle.losses[line.actions[step]]
        is_only_the_move = line.moves == step + 1
        shown = "The orange line is your move." if is_only_the_move else "The orange line is the best that can follow."
        if total == math.inf:
            return shown
        average = " on average" if line.course.has_chance else ""
        return f"{shown} The race then takes {counted(total, 'move')}{average}, and not {figure(puzzle.total)}."

    def go_on(self) -> None:
        self.close()
        self._wrong_line_job = None
        self.wrong: set[int] = set()
        self.is_done = False
        self._verdict = ""
        self.found: int | None = None
        self._job = self._ask()

    def attempt(self, action: int) -> None:
        puzzle = self.puzzle
        if puzzle is None or self.is_done:
            return
        lost = puzzle.losses[action]
        reason = puzzle.reasons[action]
        if not self.wrong:
            self._first_answer(puzzle, is_right=not lost)
        if lost:
            self.wrong.add(action)
            self._verdict = f"That {harm_of(lost)}, so try again. {reason}".strip()
            if self._wrong_line_job:
                self._wrong_line_job.cancel()
            self._wrong_line_job = self._solver.ask(puzzle.racer.course, puzzles.line_after, puzzle.racer, action)
        else:
            self.is_done = True
            self.found = action
            praise = "That is a best move." if self.wrong else "Right first time."
            is_on_the_line = _leads_to(puzzle, action) == puzzle.line.states[puzzle.racer.moves + 1]
            self._verdict = f"{praise} {_the_way_on(puzzle) if is_on_the_line else 'The black line is as fast.'}"

    def reveal(self) -> None:
        puzzle = self.puzzle
        if puzzle and not self.is_done:
            if not self.wrong:
                self._first_answer(puzzle, is_right=False)
            self.is_done = True
            self.found = puzzle.line.actions[puzzle.racer.moves]
            self._verdict = _the_way_on(puzzle)

    def close(self) -> None:
        for job in (self._job, self._wrong_line_job):
            if job:
                job.cancel()


def _leads_to(puzzle: Puzzle, action: int) -> State:
    return puzzle.racer.course.move(puzzle.racer.state, action)


def _the_way_on(puzzle: Puzzle) -> str:
    line = "The black line shows the best way on."
    return f"{puzzle.idea.value} {line}" if puzzle.idea else line


class Retries(Drill):
    title = "Fix mistakes"

    def __init__(self, solver: SolverProcess, racer: Racer, steps: list[int]) -> None:
        self._racer = racer
        self._steps = steps
        self._number = 0
        super().__init__(solver)

    @property
    def has_more(self) -> bool:
        return self._number < len(self._steps)

    @property
    def request(self) -> str:
        average = ", on average" if self._racer.course.has_chance else ""
        return f"Time was lost here. Find a best move: one that lets you finish the race in the fewest moves{average}."

    @property
    def status(self) -> str:
        return f"Mistake {self._number} of {len(self._steps)}, at move {self._steps[self._number - 1] + 1}"

    def _ask(self) -> Job[Puzzle]:
        step = self._steps[self._number]
        self._number += 1
        return self._solver.ask(self._racer.course, puzzles.position_to_retry, self._racer, step)


class RatedPuzzles(Drill):
    title = "Puzzles"

    def __init__(self, solver: SolverProcess, records: Records) -> None:
        self._records = records
        super().__init__(solver)

    @property
    def request(self) -> str:
        source = "From one of your own races. " if self.puzzle and self.puzzle.own_key else ""
        return f"{source}Find the best move: the only one that lets you finish the whole race in the fewest moves."

    @property
    def status(self) -> str:
        record = self._records.puzzles
        change = f" ({record.rating - self._rating_before:+})" if record.rating != self._rating_before else ""
        return f"Your rating: {record.rating}{change}"

    def _ask(self) -> Job[Puzzle]:
        record = self._records.puzzles
        self._rating_before = record.rating
        is_own = record.tried % _OWN_ONE_IN == _OWN_ONE_IN - 1
        own_races = saves.saved_files(saves.REPLAYS)[:_OWN_RACES_SEARCHED] if is_own else []
        secret = self._records.courses_with_a_race_left()
        return self._solver.ask(
            _ANY_COURSE, puzzles.next_puzzle, record.tried, record.rating, own_races, record.seen, secret
        )

    def _first_answer(self, puzzle: Puzzle, is_right: bool) -> None:
        self._records.change_puzzles(partial(rated, puzzle=puzzle, is_right=is_right))


def rated(record: PuzzleRecord, puzzle: Puzzle, is_right: bool) -> PuzzleRecord:
    """The record after a first answer, by Elo's rule with the puzzle as the opponent."""
    score = 1 if is_right else 0
    expected_score = 1 / (1 + 10 ** ((puzzle.rating - record.rating) / 400))
    change = round(_MOST_AT_STAKE * (score - expected_score))
    seen = record.seen
    if puzzle.own_key:
        seen = [*seen, puzzle.own_key][-_MOST_SEEN:]
    return PuzzleRecord(
        rating=max(_LOWEST_RATING, record.rating + change),
        tried=record.tried + 1,
        solved=record.solved + score,
        seen=seen,
    )
