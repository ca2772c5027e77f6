"""What the solver has to say about a replay. A page holds no solver, so this is all worked out beforehand."""

import contextlib
import functools
import time
from dataclasses import dataclass, field

from racetrack_env.policies.built_in import direct_policy, drive
from racetrack_env.policies.regret import each_regret
from racetrack_env.replay import Racer, Replay, replay_of
from solvers import Oracle, RacetrackError, Solution, solve

SECONDS_TO_THINK = 30


@dataclass
class Review:
    racers: list[Racer]
    """Those of the replay, and after them the solver's, unless one of them is as good."""
    best: int | None = None
    """Which of them stands for the solver."""
    optimum: float | None = None
    """From the first racer's start, and only if it is proven."""
    is_mean: bool = False
    """Whether luck can beat the optimum."""
    mistakes: dict[int, dict[int, float]] = field(default_factory=dict)
    """For each racer that there was time for: the moves lost, by step."""


def review_of(replay: Replay, seconds: float = SECONDS_TO_THINK, solution: Solution | None = None) -> Review:
    """The solver gets `seconds`, unless the replay is of its own `solution`, and so does the search for mistakes.

    A name in a replay proves nothing, so a racer that is called Optimal is checked like any other.
    """
    reviewer = _Reviewer(replay)
    with contextlib.suppress(RacetrackError):  # a course past the solver's limits can still be watched
        reviewer.run(seconds, solution)
    review = reviewer.review
    for index, racer in enumerate(review.racers):
        if racer.name == "Optimal" and (index != review.best or review.optimum is None):
            review.racers[index] = racer.copy("Called optimal, unproven")
    return review


def _named_for_its_race(racer: Racer) -> Racer:
    """Under Gardner's rule the best free moves need not make an optimal run."""
    was_in_traffic = racer.name == "Optimal" and racer.turn is not None
    return racer.copy("Solver, in traffic") if was_in_traffic else racer


class _Reviewer:
    """Fills in a review step by step, so that what it has found is kept if the solver gives up."""

    def __init__(self, replay: Replay) -> None:
        self._course = replay.course
        self._start = replay.racers[0].states[0]
        self.review = Review(list(map(_named_for_its_race, replay.racers)))

    @functools.cached_property
    def _oracle(self) -> Oracle:
        return self._course.oracle()

    def run(self, seconds: float, solution: Solution | None) -> None:
        course = self._course
        review = self.review
        is_the_solvers_own = solution is not None
        solution = solution or solve(course, seconds, start=self._start, direct=True)
        (best,) = replay_of(course, solution).racers
        if not solution.optimal:
            self._enter(best, [racer.finished and racer.actions == best.actions for racer in review.racers])
            return
        if course.has_chance:
            best = drive(Racer(course, "Optimal", start=self._start), direct_policy(course, self._oracle))
            review.optimum = self._oracle.moves_left(self._start)
            review.is_mean = review.optimum != solution.length
            if is_the_solvers_own:  # that run counts on the best luck, so it is not the best way to drive
                review.racers = [best]
        else:
            review.optimum = solution.length
        deadline = time.monotonic() + seconds
        with contextlib.suppress(RacetrackError, TimeoutError):
            for index, racer in enumerate(review.racers):
                review.mistakes[index] = self._mistakes_of(racer, deadline)
        self._enter(best, [review.mistakes.get(index) == {} for index in range(len(review.racers))])

    def _mistakes_of(self, racer: Racer, deadline: float) -> dict[int, float]:
        mistakes: dict[int, float] = {}
        is_as_short = racer.finished and racer.states[0] == self._start and racer.moves == self.review.optimum
        if is_as_short and not self._course.has_chance:
            return mistakes
        for step, lost in enumerate(each_regret(self._oracle, racer)):
            if time.monotonic() > deadline:
                raise TimeoutError
            if lost:
                mistakes[step] = lost
        return mistakes

    def _enter(self, best: Racer, are_as_good: list[bool]) -> None:
        """Let a racer of the same name stand for the solver's, if it is as good. Otherwise add the solver's."""
        review = self.review
        for index, racer in enumerate(review.racers):
            if racer.name == best.name and are_as_good[index] and racer.is_over and racer.states[0] == self._start:
                review.best = index
                return
        if review.optimum is None and any(racer.name == best.name for racer in review.racers):
            best.name = "Solver, again"
        review.best = len(review.racers)
        review.racers.append(best)
        if review.optimum is not None:
            review.mistakes[review.best] = {}
