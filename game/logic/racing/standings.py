"""Who is ahead during a race. Only the rules are asked, so a place gives away nothing that the aids would."""

import bisect
from typing import NamedTuple

from game.logic.progress.records import Best
from racetrack_env.evaluation.medals import medal_limits
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Racer
from racetrack_env.text import counted

_FINISHED, _DRIVING, _CRASHED = range(3)


class Standing(NamedTuple):
    racer: Racer
    place: int
    gap: int
    """How many moves it is behind the leader."""
    ending: str
    """How its drive ended, once that has been shown."""

    @property
    def note(self) -> str:
        if not self.gap:
            return self.ending
        return f"{self.ending} (+{self.gap:,})" if self.ending else f"{counted(self.gap, 'move')} behind"


def standings(racers: list[Racer], moves_shown: float) -> list[Standing]:
    """The leader first. How a drive ends is given away only once its last move has been shown."""
    steps = {racer: int(min(moves_shown, racer.moves)) for racer in racers}
    ranks = {racer: _rank(racer, step) for racer, step in steps.items()}
    in_order = sorted(racers, key=lambda racer: ranks[racer])
    rows = []
    for racer in in_order:
        racers_ahead = sum(other < ranks[racer] for other in ranks.values())
        leader = in_order[0]
        gap = _gap(racer, steps[racer], leader, steps[leader]) if racers_ahead else 0
        rows.append(Standing(racer, racers_ahead + 1, gap, _ending(racer, steps[racer])))
    return rows


def ordinal(place: int) -> str:
    ending = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending}"


def targets(optimum: float | None, bests: list[Best]) -> str:
    """The lengths to aim for, on one line."""
    parts = []
    if optimum:
        limits = medal_limits(optimum)
        parts += [f"{medal} {limits[medal]:,}" for medal in ("Gold", "Silver")]
    if bests:
        parts.append(f"Your best {bests[0].moves:,}")
    return "    ".join(parts)


def _rank(racer: Racer, step: int) -> tuple[int, int, float]:
    """Lower is better. Finishers go by their moves; the others by targets reached, and then by the way to the next."""
    course = racer.course
    state = racer.states[step]
    if course.is_finished(state):
        return _FINISHED, step, 0
    group = _CRASHED if state.crashed else _DRIVING
    return group, -state.visited, kind_of(course).policies.way_to_go(course, state)


def _gap(racer: Racer, step: int, leader: Racer, leaders_step: int) -> int:
    """As in motor racing: how long ago the leader passed the place where this car is now, in whole moves."""
    course = racer.course
    state = racer.states[step]
    if course.is_finished(state):
        return step - leaders_step
    if state.crashed:
        return 0
    rank = _rank(racer, step)
    passing_move = bisect.bisect_left(range(leaders_step), True, key=lambda earlier: _rank(leader, earlier) < rank)
    return max(1, step - max(0, passing_move - 1))


def _ending(racer: Racer, step: int) -> str:
    state = racer.states[step]
    if racer.course.is_finished(state):
        return f"done in {step:,}"
    return "crashed out" if state.crashed else ""
