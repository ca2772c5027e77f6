"""The jobs that the solver's process runs."""

from typing import Any, NamedTuple

from game.logic.coaching.reasons import reason_for
from game.logic.rivals.driving import LEVELS, best_way_on, level_drive
from game.logic.rivals.opponents import name_of
from game.logic.rivals.solver_process import JobContext
from racetrack_env.kinds.registry import kind_of
from racetrack_env.policies.built_in import direct_policy, drive
from racetrack_env.policies.regret import best_free_actions, free_costs, loss, move_regrets
from racetrack_env.policies.rollouts import drive_courses, driver_for
from racetrack_env.policies.settings import Settings
from racetrack_env.policies.user_policy import as_policy
from racetrack_env.policies.venues import Venue
from racetrack_env.replay import Racer, replay_of
from solvers import State, solve

_SECONDS_TO_THINK = 30
_SECONDS_FOR_A_DRAFT = 3
_MOVES_OF_A_LINE = 200


class SolverRun(NamedTuple):
    """The solver's drive, and what is proven about the optimum."""

    racer: Racer
    moves: float
    proven: bool
    is_mean: bool
    """Whether `moves` is an expected number."""


class StateValues(NamedTuple):
    """What the oracle says about one state. `losses` goes by action, and `best` and `fatal` are actions."""

    moves_left: float
    losses: list[float]
    best: int
    fatal: list[int]


class Losses(NamedTuple):
    """Where one drive lost time."""

    mistakes: dict[int, float]
    """The moves lost, by the step from which each mistake was made."""
    to_the_order: float
    """On a tour, the moves lost by the order in which the cities were visited."""
    optimum: float


class BestLine(NamedTuple):
    line: Racer
    """The best way on, if nothing slips."""
    total: float
    """The fewest moves in which the race can then be finished."""
    reason: str
    """Why the move that was made there lost, if that is sure."""


def solver_run(context: JobContext, seed: int) -> SolverRun:
    """The solver's own drive, with this race's luck."""
    course = context.course
    if kind_of(course).oracle_grows:
        return _solved(context, _SECONDS_TO_THINK)
    racer = drive(Racer(course, "Optimal"), direct_policy(course, context.oracle), seed)
    moves = context.oracle.moves_left(course.start)
    # Chance may play no part in best play: then not even the luckiest run is shorter.
    is_mean = course.has_chance and (moves % 1 != 0 or solve(course, start=course.start).length != moves)
    return SolverRun(_ready_to_draw(racer), moves, proven=True, is_mean=is_mean)


def draft_run(context: JobContext) -> SolverRun:
    """The best drive that a short search finds, for the editor."""
    return _solved(context, _SECONDS_FOR_A_DRAFT)


def rival(context: JobContext, spec: str, settings: dict[str, Any], seed: int) -> Racer:
    """The drive of a level, such as "club", or of a policy."""
    course = context.course
    if spec in LEVELS:
        return _ready_to_draw(level_drive(course, context.oracle, spec, seed))
    policy = as_policy(spec, shared=Settings(settings or {}))
    venue = Venue.of_courses([course], {}, is_scored=False)
    (driven,) = drive_courses(driver_for(policy, venue, seed), venue, [course], seed, course.start)
    return _ready_to_draw(driven.racer.copy(name_of(spec)))


def state_values(
    context: JobContext, state: State, is_for_a_hint: bool, blocked: frozenset[int] = frozenset()
) -> StateValues:
    """Only a hint shows which of the best moves was picked, so only a hint waits for the direct line."""
    oracle = context.oracle
    costs = free_costs(oracle, state, blocked)
    losses = [loss(cost, min(costs)) for cost in costs]
    best = oracle.direct_line(state)[0] if is_for_a_hint else oracle.best_action(state)
    if best in blocked:
        best = best_free_actions(oracle, state, blocked)[0]
    return StateValues(min(costs), losses, best, oracle.fatal_actions(state))


def losses_of(context: JobContext, racer: Racer) -> Losses:
    mistakes = {step: lost for step, lost in enumerate(move_regrets(context.oracle, racer)) if lost}
    in_its_order = context.oracle.moves_in_the_order_of(racer.states) if racer.finished else None
    optimum = context.oracle.moves_left(racer.states[0])
    to_the_order = in_its_order - optimum if in_its_order else 0
    return Losses(mistakes, to_the_order, optimum)


def best_line(context: JobContext, racer: Racer, step: int, is_a_mistake: bool) -> BestLine:
    oracle = context.oracle
    state = racer.states[step]
    blocked = racer.blocked.get(step, frozenset())
    line = best_way_on(oracle, racer.copy(moves=step), _MOVES_OF_A_LINE, racer.free_actions(step))
    reason = ""
    if is_a_mistake:
        reason = reason_for(oracle, line, step, racer.actions[step], best_free_actions(oracle, state, blocked))
    moves_left = min(free_costs(oracle, state, blocked)) if blocked else oracle.moves_left(state)
    return BestLine(_ready_to_draw(line), step + moves_left, reason)


def _solved(context: JobContext, seconds: float) -> SolverRun:
    """From the start that a race has, which need not be the best of a circuit's."""
    solution = solve(context.course, seconds, start=context.course.start, direct=True)
    moves = solution.expected_length or solution.length
    is_mean = solution.expected_length is not None
    racer = replay_of(context.course, solution).racers[0]
    return SolverRun(_ready_to_draw(racer), moves, solution.optimal, is_mean)


def _ready_to_draw(racer: Racer) -> Racer:
    """With its lines worked out here, and not during a frame."""
    racer.segments()
    return racer
