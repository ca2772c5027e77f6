"""Gardner's rule: cars move in turn, and no two may stand on one point.

The rule only takes choices away, so each drive is still one that the car could have made alone.

- Each round begins with the car that went second in the round before.
- A move is blocked if it would leave the car on a point where another stands. It may pass over one.
- Start cells are never taken, and a car whose race is over has left the track.
- A car does not slip onto a taken point: that once, it does as it was told.
- If every move is blocked, none is.
"""

from collections.abc import Sequence

from racetrack_env.replay import Racer
from solvers import ActionError, Luck, encode_action
from solvers.arguments import Point, brief


def time_of(racer: Racer, step: int, cars: int) -> int:
    """How many turns come before the one in which this car moves from this step. Cars that are out keep theirs."""
    assert racer.turn is not None
    return step * cars + (racer.turn - step) % cars


def moves_made_by(racer: Racer, time: float, cars: int) -> float:
    """How many moves a car has made once so many turns are over. Part of a turn gives part of a move."""
    step = int(time // cars)
    share_of_its_turn = max(0, min(1, time - time_of(racer, step, cars)))
    return min(racer.moves, step + share_of_its_turn)


def next_to_move(racers: Sequence[Racer]) -> Racer | None:
    """None once the race is over for all."""
    driving = [racer for racer in racers if not racer.is_over]
    return min(driving, key=lambda racer: time_of(racer, racer.moves, len(racers)), default=None)


def note_blocked(racers: Sequence[Racer], mover: Racer, step: int) -> None:
    """Work out which actions the others rule out when this car's turn comes at this step, and keep that with it."""
    course = mover.course
    state = mover.states[step]
    reach = 1 + max(map(abs, state.velocity))
    in_reach = {point for point in _taken_points(racers, mover, step) if _distance(point, state.position) <= reach}
    actions = range(3**course.dimension)
    blocked = set()
    if in_reach:
        for action in actions:
            after = course.move(state, action)
            if after.position in in_reach and not course.is_over(after):
                blocked.add(action)
    if 0 < len(blocked) < len(actions):
        mover.blocked[step] = frozenset(blocked)
    else:
        mover.blocked.pop(step, None)


def luck_in_traffic(racer: Racer, step: int, luck: Luck) -> Luck:
    """The same luck, unless a slip would carry the car onto a taken point."""
    coasting = encode_action((0,) * racer.course.dimension)
    return luck._replace(slipped=False) if coasting in racer.blocked.get(step, ()) else luck


def check_drive(racer: Racer) -> None:
    """Raise `ActionError` if the car made a move that it knows to be blocked."""
    for step, blocked in sorted(racer.blocked.items()):
        if not 0 <= step <= racer.moves or not blocked < set(range(3**racer.course.dimension)):
            raise ActionError(f"racer {brief(racer.name)} has blocked moves that cannot be")
        if step == racer.moves:
            continue
        luck = racer.luck[step]
        if racer.actions[step] in blocked or luck != luck_in_traffic(racer, step, luck):
            raise ActionError(f"racer {brief(racer.name)}, move {step + 1}: that point is taken by another car")


def check_turns(racers: Sequence[Racer]) -> None:
    """Raise `ActionError` unless these are all the cars of one race, and each has waited for its turn."""
    cars = len(racers)
    if {racer.turn for racer in racers} != set(range(cars)):
        raise ActionError(f"under Gardner's rule, the racers must have the turns 0 to {cars - 1}, one each")
    if waiting := next_to_move(racers):
        now = time_of(waiting, waiting.moves, cars)
        for racer in racers:
            if racer.moves > moves_made_by(racer, now, cars):
                raise ActionError(f"racer {brief(racer.name)} moves out of turn")


def check_race(racers: Sequence[Racer]) -> None:
    """Work out what blocked each car, and raise `ActionError` if any broke the rule."""
    check_turns(racers)
    for racer in racers:
        for step in range(racer.moves):
            note_blocked(racers, racer, step)
        check_drive(racer)


def _taken_points(racers: Sequence[Racer], mover: Racer, step: int) -> set[Point]:
    course = mover.course
    now = time_of(mover, step, len(racers))
    others = (racer for racer in racers if racer is not mover)
    states = [other.states[int(moves_made_by(other, now, len(racers)))] for other in others]
    return {state.position for state in states if not course.is_over(state)} - {
        start.position for start in course.starts
    }


def _distance(first: Point, second: Point) -> int:
    return max(abs(one - other) for one, other in zip(first, second, strict=True))
