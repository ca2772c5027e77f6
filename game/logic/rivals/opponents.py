"""Who a player can race."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from game.logic.rivals.driving import LEVELS
from racetrack_env import load_replay
from racetrack_env.files.bundled import bundled_replays
from racetrack_env.files.codes import GHOST_NAME, is_a_code
from racetrack_env.files.course_json import course_key
from racetrack_env.policies.built_in import BUILT_IN
from racetrack_env.policies.models.files import model_file
from racetrack_env.policies.settings import checked_arguments
from racetrack_env.policies.user_policy import SPEC_HELP
from racetrack_env.replay import Racer
from solvers import ArgumentError, Course
from solvers.arguments import brief, whole_number_in

MOST_PLAYERS = 4
MOST_RIVALS = 6
OPTIMAL = "optimal"
GHOST = "ghost"
LADDER = (*LEVELS, OPTIMAL)
REGULARS = (*LADDER, GHOST)

Opponent = str | Racer


class Lineup(NamedTuple):
    players: int = 1
    opponents: tuple[Opponent, ...] = ()
    settings: dict[str, Any] | None = None
    """For opponents that are users' policies."""

    def toggled(self, choice: Opponent) -> "Lineup":
        """With this rival added or taken out. When the race is full, the one who was chosen first makes room."""
        if choice in self.opponents:
            return self._replace(opponents=tuple(opponent for opponent in self.opponents if opponent != choice))
        return self._replace(opponents=(*self.opponents, choice)[-MOST_RIVALS:])

    def with_rung(self, rival: str) -> "Lineup":
        """With this rival of the ladder first, in place of any other."""
        others = (opponent for opponent in self.opponents if opponent not in LADDER)
        return self._replace(opponents=(rival, *others))

    def against(self, rival: Racer) -> "Lineup":
        """With this recorded drive first, in place of any other."""
        by_name: list[Opponent] = [opponent for opponent in self.opponents if isinstance(opponent, str)]
        return self._replace(opponents=(rival, *by_name[: MOST_RIVALS - 1]))


def as_rival(racer: Racer) -> Racer:
    """A copy of a recorded drive, under a name that says that it is one."""
    if racer.name == GHOST_NAME or racer.name.endswith(" (replay)"):
        return racer.copy(racer.name)
    return racer.copy(f"{racer.name} (replay)")


def choices_on(course: Course, guests: Sequence[Opponent]) -> list[Opponent]:
    """A recorded drive can race only on its own course."""
    fitting = (guest for guest in guests if isinstance(guest, str) or course_key(guest.course) == course_key(course))
    return [*REGULARS, *fitting]


def name_of(opponent: Opponent) -> str:
    if isinstance(opponent, Racer):
        return opponent.name
    return opponent.capitalize() if opponent in (*REGULARS, *BUILT_IN) else Path(opponent).name


def about(opponent: Opponent) -> str:
    if isinstance(opponent, str) and opponent in LEVELS:
        return f"Drives with caution, and takes about {LEVELS[opponent].share_lost:.0%} more moves than the optimum."
    tips: dict[Opponent, str] = {OPTIMAL: "Proven never to waste a move.", GHOST: "Your own best run on this course."}
    return tips.get(opponent, "A guest: a recorded drive, or a policy.")


def checked_lineup(
    course: Course | None, players: int, specs: Sequence[str], settings: dict[str, Any] | None
) -> tuple[Lineup, Course | None]:
    """Replays are loaded now, and give the course if there is none. Policies are loaded by the solver's process."""
    opponents: list[Opponent] = []
    for spec in map(os.fspath, [specs] if isinstance(specs, str) else specs):
        is_policy = spec in (*REGULARS, *BUILT_IN) or model_file(spec) is not None
        if not is_policy and _names_a_replay(spec):
            replay = load_replay(spec)
            course = course or replay.course
            if course_key(course) != course_key(replay.course):
                what = "code" if is_a_code(spec) else f"replay {spec}"
                raise ArgumentError(f"the {what} is of another course")
            opponents.append(as_rival(replay.racers[0]))
        elif is_policy or ":" in spec:
            opponents.append(spec)
        else:
            raise ArgumentError(
                f"unknown opponent {brief(spec)}; give {', '.join(LEVELS)}, ghost, a replay, {SPEC_HELP}"
            )
    if len(opponents) > MOST_RIVALS:
        raise ArgumentError(f"a race has room for {MOST_RIVALS} opponents")
    players = whole_number_in(players, "players", 1, MOST_PLAYERS)
    return Lineup(players, tuple(opponents), checked_arguments(settings)), course


def _names_a_replay(spec: str) -> bool:
    return is_a_code(spec) or spec in bundled_replays() or spec.endswith(".json") or os.path.lexists(spec)
