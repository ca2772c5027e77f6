"""A replay's mistakes, one racer at a time, as the solver's process finds them."""

import math
from typing import NamedTuple

from game.logic.rivals import solver_jobs
from game.logic.rivals.solver_process import LatestAnswer, SolverProcess
from racetrack_env import Racer, Replay
from racetrack_env.evaluation.medals import medal_for
from racetrack_env.policies.regret import harm_of, verdict
from racetrack_env.replay import RIVAL
from racetrack_env.text import counted, figure

_LONGEST_NAME = 24


class MistakesFound(NamedTuple):
    mistakes: dict[int, float]
    """The moves lost, by the step from which each mistake was made."""
    verdict: str


class MoveReview(NamedTuple):
    best_line: Racer | None
    words: str
    explanation: str = ""
    """For a mistake: what it lost and why, to stand on the board."""


class Analysis:
    def __init__(self, replay: Replay, solver: SolverProcess) -> None:
        self.replay = replay
        self.subject = 0
        """The index of the racer who is analysed."""
        self._losses_job = LatestAnswer(solver, solver_jobs.losses_of)
        self._line_job = LatestAnswer(solver, solver_jobs.best_line)
        self._losses: dict[int, solver_jobs.Losses] = {}

    @property
    def racer(self) -> Racer:
        return self.replay.racers[self.subject]

    def next_racer(self) -> None:
        self.subject = (self.subject + 1) % len(self.replay.racers)

    def findings(self) -> MistakesFound:
        if self.subject not in self._losses:
            job = self._losses_job.about(self.subject, self.replay.course, self.racer)
            if job is None or job.answer is None:
                return MistakesFound({}, f"No analysis: {job.error}" if job else "Analysing…")
            self._losses[self.subject] = job.answer
        mistakes, to_the_order, _ = self._losses[self.subject]
        order = f" The order of the cities cost {figure(to_the_order)}." if to_the_order else ""
        so_far = "" if mistakes or self.racer.is_over else " so far"
        return MistakesFound(mistakes, f"{self.racer.name[:_LONGEST_NAME]} {verdict(mistakes)}{so_far}.{order}")

    def medal(self) -> tuple[str | None, bool]:
        """The drive's medal, once the findings are in, and whether the drive had help."""
        optimum = None
        wins_medals = self.racer.finished and self.racer.turn is None
        if wins_medals and self.subject in self._losses:
            optimum = self._losses[self.subject].optimum
        had_help = bool(self.racer.tags - {RIVAL})
        return medal_for(self.racer.moves, optimum), had_help

    def review(self, step: int) -> MoveReview:
        """Judge the move from this step. The review is empty until the findings are in, and its line comes later."""
        if step >= self.racer.moves or self.subject not in self._losses:
            return MoveReview(None, "")
        lost = self._losses[self.subject].mistakes.get(step)
        job = self._line_job.about((self.subject, step), self.replay.course, self.racer, step, lost is not None)
        if lost is None:
            among = " of those that were free" if step in self.racer.blocked else ""
            words = f"Move {step + 1} is a best move{among}."
            explanation = ""
        else:
            words = "The green ring is better."
            explanation = f"Move {step + 1} {harm_of(lost)}."
        if job is None or job.answer is None:
            return MoveReview(None, "" if explanation else words, explanation)
        line, best_finish, reason = job.answer
        if best_finish == math.inf:
            fate = "a crash is certain" if line.state.crashed else "no way is sure to finish"
            return MoveReview(line, f"From here {fate}.")
        average = " on average" if self.replay.course.has_chance else ""
        alone = "" if self.racer.turn is None else " on a clear track"
        best = f"Best play, in black, totals {counted(best_finish, 'move')}{average}{alone}."
        return MoveReview(line, f"{words} {best}", f"{explanation} {reason}".strip())

    def stop(self) -> None:
        """An analysis may take minutes, and must not hold up other jobs."""
        self._losses_job.cancel()
        self._line_job.cancel()
