"""A race under Gardner's rule, in which the rivals take their turns as it goes. `gardners_rule` has the rule itself."""

import math
from collections.abc import Sequence

from game.logic.racing.race import USED_UNDO, Race
from game.logic.rivals.driving import LEVELS, Rival
from game.logic.rivals.opponents import LADDER, Opponent, name_of
from game.logic.rivals.solver_process import JobContext, LatestAnswer, SolverProcess
from racetrack_env import gardners_rule
from racetrack_env.kinds.registry import kind_of
from racetrack_env.policies.built_in import luck_at
from racetrack_env.replay import RIVAL, Racer
from solvers import ArgumentError, Course
from solvers.arguments import brief

_ROUNDS_AFTER_THE_PLAYERS = 200
"""For so long the rivals drive on, once every person has finished or crashed out."""


class GardnersRace(Race):
    """`current` is the next person to move, but they must wait while `awaits_a_rival`."""

    is_in_turns = True

    def __init__(self, course: Course, racers: Sequence[Racer], seed: int = 0) -> None:
        """The racers have their turns already, and may have made moves."""
        in_order = sorted(racers, key=lambda racer: racer.turn or 0)
        super().__init__(course, [racer for racer in in_order if RIVAL not in racer.tags], seed)
        self.rivals = [racer for racer in in_order if RIVAL in racer.tags]
        self._racers = in_order
        self._begin_turn()

    @property
    def current(self) -> Racer | None:
        driving = [player for player in self.players if not player.is_over]
        return min(driving, key=self._time_of_next_move, default=None)

    @property
    def mover(self) -> Racer | None:
        """Whoever's turn it is, person or rival. None once the race is over."""
        mover = gardners_rule.next_to_move(self._racers)
        if mover is None or mover.moves >= self.round + _ROUNDS_AFTER_THE_PLAYERS:
            return None
        return mover

    @property
    def awaits_a_rival(self) -> bool:
        return self.mover in self.rivals

    @property
    def turns_in_a_round(self) -> int:
        return len(self._racers)

    @property
    def progress(self) -> float:
        if self.current is None or self.mover is None:
            return self.round
        return self._time_of_next_move(self.mover) / self.turns_in_a_round

    def moves_shown(self, racer: Racer, progress: float) -> float:
        if progress == math.inf:
            return progress
        turns = round(progress * self.turns_in_a_round, 9)
        return gardners_rule.moves_made_by(racer, turns, self.turns_in_a_round)

    def order_of_play(self) -> list[Racer]:
        """The cars that move in this round, the first first."""
        step = self.round
        driving = [racer for racer in self._racers if not racer.is_over or racer.moves > step]
        return sorted(driving, key=lambda racer: gardners_rule.time_of(racer, step, self.turns_in_a_round))

    def move(self, action: int) -> None:
        """A person's move. It is ignored if it is blocked, or not their turn."""
        if not self.awaits_a_rival:
            self.take_turn(action)

    def take_turn(self, action: int) -> None:
        mover = self.mover
        if mover is None or action not in mover.free_actions(mover.moves):
            return
        luck = luck_at(self.course, self.seed, mover.moves)
        mover.move(action, gardners_rule.luck_in_traffic(mover, mover.moves, luck))
        self._begin_turn()

    def undo(self) -> None:
        """Take back the last move that a person made, and those of the rivals since."""
        if not self.has_begun:
            return
        cars = self.turns_in_a_round
        then = max(gardners_rule.time_of(player, player.moves - 1, cars) for player in self.players if player.moves)
        for racer in self._racers:
            racer.rewind(int(gardners_rule.moves_made_by(racer, then, cars)))
            racer.blocked.pop(racer.moves, None)
        self.mark(USED_UNDO)
        self._begin_turn()

    def _time_of_next_move(self, racer: Racer) -> int:
        return gardners_rule.time_of(racer, racer.moves, self.turns_in_a_round)

    def _begin_turn(self) -> None:
        if mover := self.mover:
            gardners_rule.note_blocked(self._racers, mover, mover.moves)


def allows_the_rule(course: Course) -> bool:
    return kind_of(course).allows_gardners_rule


def can_give_way(opponent: Opponent) -> bool:
    """A recorded drive cannot, and a policy does not see the other cars."""
    return opponent in LADDER


def check_the_rule_can_hold(course: Course | None, opponents: Sequence[Opponent]) -> None:
    """Raise `ArgumentError` if the rule is asked for together with something that cannot have it."""
    if course is not None and not allows_the_rule(course):
        raise ArgumentError("Gardner's rule is for circuits; among cities, every car must stop on the same point")
    for opponent in opponents:
        if not can_give_way(opponent):
            name = brief(name_of(opponent))
            raise ArgumentError(f"{name} cannot give way; under Gardner's rule the opponents are {', '.join(LADDER)}")


def new_gardners_race(
    course: Course, players: Sequence[Racer], opponents: Sequence[Opponent], seed: int
) -> GardnersRace | None:
    """People go first in the first round. None if a car would be alone on the track."""
    rivals = [Racer(course, name_of(opponent), tags=[RIVAL]) for opponent in opponents if can_give_way(opponent)]
    racers = [*players, *rivals]
    if len(racers) < 2:
        return None
    for turn, racer in enumerate(racers):
        racer.turn = turn
    return GardnersRace(course, racers, seed)


def rivals_moves(context: JobContext, racers: list[Racer], seed: int) -> list[int]:
    """A job: the rivals' actions, in turn, until a person is to move or the race is over."""
    race = GardnersRace(context.course, racers, seed)
    actions = []
    while (mover := race.mover) and race.awaits_a_rival:
        car = (seed, mover.turn)
        if car not in context.drivers:
            context.drivers[car] = Rival(context.course, context.oracle, LEVELS.get(mover.name.lower()))
        actions.append(context.drivers[car].action(mover, mover.free_actions(mover.moves)))
        race.take_turn(actions[-1])
    return actions


class RivalsTurns:
    """Has the solver's process choose the rivals' moves, and makes them."""

    def __init__(self, race: GardnersRace, solver: SolverProcess) -> None:
        self._race = race
        self._moves = LatestAnswer(solver, rivals_moves)
        self.error: str | None = None

    def update(self) -> bool:
        """Return whether any rival moved."""
        race = self._race
        if not race.awaits_a_rival:
            return False
        # Copies, since an undo may come before the job is sent.
        racers = [racer.copy() for racer in race.replay().racers]
        job = self._moves.about([tuple(racer.actions) for racer in racers], race.course, racers, race.seed)
        self.error = job.error if job else None
        if job is None or job.answer is None:
            return False
        for action in job.answer:
            race.take_turn(action)
        return True

    def close(self) -> None:
        self._moves.cancel()
