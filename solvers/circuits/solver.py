"""`solve` for a circuit: build its graph, find the values of its states, and drive along them.

If time runs out before that, the answer is a crawl round the circuit, with a lower bound from the road's length.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from solvers.budget import DEFAULT_MEMORY_LIMIT, Allowance, Budget, Progress
from solvers.circuits.crawling import crawling_action, remaining_road
from solvers.circuits.drives import Chooser, Drive
from solvers.circuits.oracle import effort, value_of
from solvers.circuits.road import UNREACHABLE, Steps
from solvers.circuits.rules import Circuit, Repetition
from solvers.circuits.state_graph.exploring import GraphBuilder
from solvers.circuits.state_graph.graph import Graph
from solvers.circuits.value_iteration.values import ValueTable
from solvers.course import NO_LUCK, Luck, State
from solvers.direct.beam import Line
from solvers.direct.circuits import LuckyGround, paper_distances
from solvers.direct.planning import GaveUpError, giving_up_after, keeping_to
from solvers.errors import CourseError
from solvers.solution import Solution

_GENTLEST_FIRST = sorted(range(9), key=effort)
_MOST_CARS_FOR_A_DIRECT_DRIVE = 60_000


def solve_circuit(circuit: Circuit, start: State | None, budget: Budget, direct: bool = False) -> Solution:
    """Without a start: the shortest run from any start cell, and the expected length averaged over them.

    With `direct`, any time that is left goes to finding the shortest run on paper.
    """
    budget.warm_up(functools.partial(_compile_kernels, circuit.laps > 2, circuit.rules.can_walk))
    builder = GraphBuilder(circuit, budget.memory)
    starts = circuit.starts if start is None else (start,)
    if not circuit.rules.can_walk:
        circuit.slow_way(budget.memory, lambda: not budget.is_spent)

    @functools.cache
    def crawl() -> Drive | None:
        return _crawl(circuit, starts)

    @functools.cache
    def unproven() -> Solution:
        drive = crawl()
        if drive is None:
            raise CourseError("no way to finish from this state was found within the time limit")
        return Solution(drive, _lower_bound(circuit, starts))

    def completes(slices: Iterator[None]) -> bool:
        """Do this work within the budget, and say whether it got done."""
        if start is not None and budget.is_watched and crawl() is None:  # then there is no upper bound to report
            return not any(budget.is_spent for _ in slices)
        return budget.spend_on(slices, lambda: Progress(unproven().lower_bound, unproven().length))

    if budget.seconds < math.inf and crawl() is not None:
        unproven()  # now, so that it does not add to the time limit

    if not completes(builder.build()):
        return unproven()
    table = ValueTable(circuit, builder.graph, budget.memory, chance="lucky")
    if not completes(table.solve()):
        return unproven()
    drive, fewest = _shortest_drive(circuit, builder.graph, table, starts)

    if direct:
        allowance = budget.allowance(lambda: Progress(fewest, fewest))
        # With slip, the expected length is still to be found, and matters more than the line.
        drive = (
            _direct_drive(circuit, builder.graph, table, starts, allowance.share(0.25 if circuit.slip else 1)) or drive
        )

    expected = None
    if circuit.slip:
        table = ValueTable(circuit, builder.graph, budget.memory)  # the first table is freed before this one is filled
        if budget.spend_on(table.solve(), lambda: Progress(fewest, drive.length)):
            expected = sum(value_of(circuit, builder.graph, table, state) for state in starts) / len(starts)
    return Solution(drive, fewest, expected)


def _shortest_drive(circuit: Circuit, graph: Graph, table: ValueTable, starts: tuple[State, ...]) -> tuple[Drive, int]:
    """Follow the table from the best start. Also return its count of moves, which an optimal drive must equal."""

    moves_left = functools.partial(value_of, circuit, graph, table)
    best_move = functools.partial(_best_move, circuit, moves_left)
    start = min(starts, key=lambda state: (moves_left(state), state != circuit.start))
    if moves_left(start) == math.inf:
        cause = "a crash is unavoidable" if circuit.rules.can_walk else "its rules leave no way on"
        raise CourseError(f"the circuit cannot be finished from this state: {cause}")
    return _drive_with_repeats(circuit, start, best_move, table.repetition), int(moves_left(start))


def _best_move(circuit: Circuit, moves_left: Callable[[State], float], state: State) -> tuple[int, Luck]:
    """One that does not crash, if there is one, and then the gentlest."""
    wanted = moves_left(state) - 1
    for action in _GENTLEST_FIRST:
        if moves_left(circuit.move(state, action)) == wanted and not circuit.travel(state, action).crashes:
            return action, NO_LUCK
    restarts = [Luck(restart=index) for index in range(len(circuit.starts))]
    crashes = itertools.product(_GENTLEST_FIRST, restarts)
    return next(move for move in crashes if moves_left(circuit.move(state, *move)) == wanted)


def _direct_drive(
    circuit: Circuit, graph: Graph, table: ValueTable, starts: tuple[State, ...], allowance: Allowance
) -> Drive | None:
    """As `_shortest_drive`, and the shortest on paper as far as the search gets. None if it gets nowhere."""
    moves_left = functools.partial(value_of, circuit, graph, table)
    fewest = min(map(moves_left, starts))
    best_starts = [start for start in starts if moves_left(start) == fewest]
    best_starts.sort(key=lambda start: start != circuit.start)
    if fewest == 0:
        return None
    try:
        distances = paper_distances(circuit, keeping_to(allowance))
        check_in = giving_up_after(_MOST_CARS_FOR_A_DIRECT_DRIVE, keeping_to(allowance))
        memory = allowance.memory - graph.nbytes - table.nbytes - distances.nbytes
        ground = LuckyGround(circuit, moves_left, distances, memory, check_in)
        first_line = ground.line_from(best_starts)
    except GaveUpError:
        return None
    if first_line is None:
        return None
    start = best_starts[first_line.start]
    planned = _moves_by_state(circuit, start, first_line)
    has_given_up = False

    def choose(state: State) -> tuple[int, Luck]:
        nonlocal planned, has_given_up
        if state not in planned and not has_given_up:
            try:
                line = ground.line_from([state])
            except GaveUpError:
                line = None
            has_given_up = line is None
            planned = _moves_by_state(circuit, state, line) if line else {}
        return planned.get(state) or _best_move(circuit, moves_left, state)

    return _drive_with_repeats(circuit, start, choose, table.repetition)


def _moves_by_state(circuit: Circuit, start: State, line: Line) -> dict[State, tuple[int, Luck]]:
    moves = {}
    state = start
    for number in line.actions:
        moves[state] = LuckyGround.action_and_luck(number)
        state = circuit.move(state, *moves[state])
    return moves


def _drive_with_repeats(circuit: Circuit, start: State, choose: Chooser, repetition: Repetition | None) -> Drive:
    if repetition is None:
        return Drive(circuit, start, choose)
    return Drive(circuit, start, choose, repetition.period, last_laps=repetition.since)


def _crawl(circuit: Circuit, starts: tuple[State, ...]) -> Drive | None:
    """A slow, sure run. None if there is none, which can happen only from a state that the caller chose."""
    if not circuit.rules.can_walk:
        return _take_the_slow_way(circuit, starts)
    in_any_lap = functools.cache(functools.partial(crawling_action, circuit))

    def choose(state: State) -> tuple[int, Luck]:
        return in_any_lap(state._replace(visited=state.visited % len(circuit.targets))), NO_LUCK

    start = min(starts, key=lambda state: remaining_road(circuit, state))
    drive = Drive(circuit, start, choose, period=1)
    return None if drive.last_state.crashed else drive


def _take_the_slow_way(circuit: Circuit, starts: tuple[State, ...]) -> Drive | None:
    way = circuit.slow_way()
    start = min(starts, key=way.cost)
    # A car that is not on the slow way has to brake or crash first, and may find that it never gets there.
    state = start
    seen = set()
    while way.cost(state) == math.inf:
        if state.crashed or state in seen:
            return None
        seen.add(state)
        state = circuit.move(state, *way.best_move(state))
    return _drive_with_repeats(circuit, start, way.best_move, way.repetition)


def _fewest_steps(circuit: Circuit) -> Steps:
    """[target, road cell]: no run gets there across fewer cells."""
    if not circuit.rules.can_jump:
        return circuit.steps_to
    at_the_targets = np.where(circuit.steps_to == 0, circuit.steps_to, UNREACHABLE)
    return np.stack([circuit.road.over_walls(row) for row in at_the_targets])


def _lower_bound(circuit: Circuit, starts: tuple[State, ...]) -> int:
    """A bound that needs no graph: the cells that any run must cross, at the most that a move can cross."""
    if not set(starts) <= set(circuit.starts):
        return 0 if any(map(circuit.is_finished, starts)) else 1

    steps = _fewest_steps(circuit)
    codes = circuit.road.codes
    finish = len(circuit.targets) - 1
    from_start = min(int(steps[0, circuit.road.number(state.position)]) for state in circuit.starts)
    first_to_last_target = sum(int(steps[code][codes == code - 1].min()) for code in range(1, finish + 1))
    # A crash just past the finish may begin the next lap from the start.
    from_finish = min(from_start, int(steps[0][codes == finish].min()))
    cells = from_start + first_to_last_target + (circuit.laps - 1) * (from_finish + first_to_last_target)

    # A move crosses no more cells than the sum of its two speeds. From rest, t moves cross at most t(t + 1).
    top_speeds = [min(math.isqrt(2 * side) + 1, circuit.max_speed or side) for side in (circuit.width, circuit.height)]
    return max(1, math.isqrt(cells), math.ceil(cells / sum(top_speeds)))


@functools.cache
def _compile_kernels(many_laps: bool, can_walk: bool) -> None:
    circuit = Circuit(["S12F"], laps=3 if many_laps else 1)
    if not can_walk:
        circuit = circuit.replace(keep_moving=True, crash="stop", slip=0.1)
    solve_circuit(circuit, None, Budget(None, DEFAULT_MEMORY_LIMIT, None))
