"""Policies that choose from the exact state. The reference policies, the game and the datasets all use them."""

import math
from collections.abc import Callable

from racetrack_env.kinds.kind import StatePolicy
from racetrack_env.kinds.registry import kind_of
from racetrack_env.policies.short_sighted import ShortSightedDriver
from racetrack_env.randomness.stream import RandomStream
from racetrack_env.replay import MAX_REPLAY_MOVES, Racer
from solvers import ArgumentError, Course, Luck, Oracle
from solvers.arguments import brief
from solvers.course import NO_LUCK
from solvers.direct.following import LineFollower

SHORT_SIGHTED = "short-sighted"
_NOISY = "noisy:"


def optimal_policy(oracle: Oracle, stream: RandomStream | None = None) -> StatePolicy:
    """With a stream, every optimal action is equally likely."""
    if stream is None:
        return oracle.best_action
    return lambda state: stream.choice(oracle.optimal_actions(state))


def direct_policy(course: Course, oracle: Oracle) -> StatePolicy:
    """Optimal, and on the line that is shortest on paper: for one car, whose run is to be shown to a person."""
    return LineFollower(course, oracle.direct_line)


def random_policy(course: Course, stream: RandomStream) -> StatePolicy:
    return lambda _: stream.below(3**course.dimension)


def stop_and_go_policy(course: Course) -> StatePolicy:
    return kind_of(course).policies.stop_and_go(course)


def greedy_policy(course: Course, lookahead: int = 2) -> StatePolicy:
    return kind_of(course).policies.greedy(course, lookahead)


def short_sighted_policy(driver: ShortSightedDriver, stream: RandomStream) -> StatePolicy:
    return lambda state: driver.action(state, stream)


def luck_at(course: Course, seed: int, step: int) -> Luck:
    """The luck of one move of a seeded race. It is the same for every racer, and after an undo."""
    return course.draw_luck(RandomStream(seed, step).fraction) if course.has_chance else NO_LUCK


def drive(racer: Racer, policy: StatePolicy, seed: int = 0, most_moves: int = MAX_REPLAY_MOVES) -> Racer:
    """Let a policy take the racer on to the end of its race."""
    while not racer.is_over and racer.moves < most_moves:
        racer.move(policy(racer.state), luck_at(racer.course, seed, racer.moves))
    return racer


# Each is made from a course, a random stream, and the bytes that an oracle may take.
BUILT_IN: dict[str, Callable[[Course, RandomStream, float], StatePolicy]] = {
    "optimal": lambda course, _, memory_limit: optimal_policy(course.oracle(memory_limit)),
    "greedy": lambda course, *_: greedy_policy(course),
    SHORT_SIGHTED: lambda course, stream, _: short_sighted_policy(ShortSightedDriver(course), stream),
    "stop-and-go": lambda course, *_: stop_and_go_policy(course),
    "random": lambda course, stream, _: random_policy(course, stream),
}


def noise_of(name: str) -> float | None:
    """A policy's share of random moves among best ones: 0 for "optimal", 0.2 for "noisy:0.2", None for the others."""
    if name == "optimal":
        return 0.0
    if name != "noisy" and not name.startswith(_NOISY):
        return None
    try:
        share = float(name.removeprefix(_NOISY))
    except ValueError:
        share = math.nan
    if not 0 <= share <= 1:
        raise ArgumentError(f"give the share of random moves from 0 to 1, as in noisy:0.1, not {brief(name)}")
    return share


def is_built_in(policy: object) -> bool:
    """Whether a dataset knows this policy by name. It has the noisy ones beside those of `BUILT_IN`."""
    return isinstance(policy, str) and (policy in BUILT_IN or noise_of(policy) is not None)
