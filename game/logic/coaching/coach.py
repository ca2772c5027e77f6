"""The aids: what a player may be told before a move, and about each move that they could make."""

import math
from typing import NamedTuple

from game.logic.racing.race import ASSISTED
from game.logic.rivals import solver_jobs
from game.logic.rivals.solver_jobs import StateValues
from game.logic.rivals.solver_process import LatestAnswer, SolverProcess
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Racer
from solvers import encode_action
from solvers.arguments import Point
from solvers.array_types import Floats

LOSSES = "losses"
BEST_FINISH = "best finish"
BRAKING = "braking"
PREVIEW = "preview"
AIDS = (LOSSES, BEST_FINISH, BRAKING, PREVIEW)
FREE_AIDS = {BRAKING, PREVIEW}
"""These never mark a run, so they alone carry over from one race to the next."""


class Coach:
    """Whatever comes from the oracle marks a run as assisted, once it is shown. The rules alone do not."""

    def __init__(self, solver: SolverProcess, aids: list[str]) -> None:
        self.aids = set(aids)
        self._answer = LatestAnswer(solver, solver_jobs.state_values)
        self._hint_for: tuple[Racer, int] | None = None
        self._hint_is_new = False

    def ask_for_hint(self, player: Racer) -> None:
        self._hint_for = (player, player.moves)
        self._hint_is_new = True

    def hint_is_new(self, player: Racer) -> bool:
        """True once for each hint that is asked for."""
        is_new = self._hint_is_new and self.owes_hint(player)
        self._hint_is_new = False
        return is_new

    def owes_hint(self, player: Racer) -> bool:
        return self._hint_for == (player, player.moves)

    def is_needed(self, player: Racer) -> bool:
        return bool(self.aids & {LOSSES, BEST_FINISH}) or self.owes_hint(player)

    def values(self, player: Racer) -> StateValues | None:
        """What the oracle says here, if an aid needs it and the answer is in. Getting it marks the run as assisted."""
        if not self.is_needed(player):
            return None
        question = (player.state, self.owes_hint(player), player.blocked.get(player.moves, frozenset()))
        job = self._answer.about(question, player.course, *question)
        if job is None or job.answer is None:
            return None
        player.tags.add(ASSISTED)
        return job.answer

    def close(self) -> None:
        self._answer.cancel()


class MovePreview(NamedTuple):
    """What a move would do, if the car does not slip."""

    end: tuple[float, ...]
    crashes: bool
    reached: list[Floats]
    words: str


def move_preview(player: Racer, acceleration: Point) -> MovePreview:
    course = player.course
    state = player.state
    action = encode_action(acceleration)
    after = course.move(state, action)
    end, crashes = course.travel(state, action)
    if crashes and course.is_finished(after):
        words = "This move hits a wall, and stops on the finish."
    elif crashes:
        words = "This move hits a wall."
    elif course.is_finished(after):
        words = "This move finishes the race."
    else:
        words = kind_of(course).words.about_move(course, state, after)
    return MovePreview(end, crashes, list(scenery_of(course).reached(state, after)), words)


def landing(racer: Racer, acceleration: Point) -> Point:
    """Where a move would end if nothing were in the way."""
    velocity = racer.course.steered(racer.state.velocity, acceleration)
    return tuple(place + speed for place, speed in zip(racer.state.position, velocity, strict=True))


def can_brake_to_rest(player: Racer) -> bool:
    """False if the car is at rest already, or the rules keep it moving."""
    if not any(player.state.velocity):
        return False
    crawling = tuple(max(-1, min(1, speed)) for speed in player.state.velocity)
    last_braking = tuple(-speed for speed in crawling)
    return not any(player.course.steered(crawling, last_braking))


def stopping_point(player: Racer) -> Point:
    """Where the car comes to rest if it brakes from now on."""
    position = player.state.position
    velocity = player.state.velocity
    # From a speed of n, it still goes (n - 1) + (n - 2) + ... + 1.
    return tuple(place + speed * (abs(speed) - 1) // 2 for place, speed in zip(position, velocity, strict=True))


class MoveChoice(NamedTuple):
    """What is shown about one move: only what the aids that are on give away."""

    is_hint: bool
    crashes: bool
    reaches_a_target: bool
    lost: float | None
    is_fatal: bool

    @property
    def note(self) -> str:
        """For the pad."""
        if self.is_hint:
            return "best"
        if self.lost is None:
            return "wall" if self.crashes else ""
        if self.crashes:
            return "wall" if self.lost == math.inf else f"wall {_loss_text(self.lost)}"
        return "doomed" if self.is_fatal and self.lost else _loss_text(self.lost)

    @property
    def short_note(self) -> str:
        """For the ring on the board."""
        if self.lost is None:
            return ""
        if self.is_fatal:
            return "!"
        return _loss_text(math.ceil(self.lost)) if self.lost <= 9 else "9+"


def move_choice(player: Racer, acceleration: Point, coach: Coach, values: StateValues | None) -> MoveChoice:
    course = player.course
    state = player.state
    action = encode_action(acceleration)
    after = course.move(state, action)
    shown = values if LOSSES in coach.aids else None
    return MoveChoice(
        is_hint=values is not None and coach.owes_hint(player) and action == values.best,
        crashes=course.travel(state, action).crashes,
        reaches_a_target=PREVIEW in coach.aids and (after.visited > state.visited or course.is_finished(after)),
        lost=shown.losses[action] if shown else None,
        is_fatal=shown is not None and action in shown.fatal,
    )


def _loss_text(lost: float) -> str:
    if lost == math.inf:
        return "out"
    if lost == 0:
        return "0"
    shows_tenths = lost < 9.95 and lost % 1 != 0  # from 9.95 on, they would take a third digit
    return f"+{lost:.1f}" if shows_tenths else f"+{lost:.0f}"
