"""The jobs that the advisor's process runs."""

from typing import NamedTuple

from game.advisor import Desk
from racetrack_env.replay import Racer, replay_of
from solvers import solve

_SECONDS_TO_THINK = 30


class Par(NamedTuple):
    """The solver's drive, and what is proven about the optimum."""

    racer: Racer
    moves: float
    proven: bool


def par(desk: Desk) -> Par:
    solution = solve(desk.course, _SECONDS_TO_THINK)
    return Par(replay_of(desk.course, solution).racers[0], solution.length, solution.optimal)
