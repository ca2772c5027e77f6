"""`solve` for a circuit."""

import functools
import itertools
import math
from collections.abc import Iterator

from solvers.budget import DEFAULT_MEMORY_LIMIT, Budget, Progress
from solvers.circuits.crawling import crawling_action, remaining_road
from solvers.circuits.drives import Drive
from solvers.circuits.exploring import GraphBuilder
from solvers.circuits.graph import Graph
from solvers.circuits.oracle import effort, value_of
from solvers.circuits.rules import Circuit
from solvers.circuits.values import ValueTable
from solvers.course import NO_LUCK, Luck, State
from solvers.errors import CourseError
from solvers.solution import Solution

_GENTLEST_FIRST = sorted(range(9), key=effort)


def solve_circuit(circuit: Circuit, start: State | None, budget: Budget) -> Solution:
    """Without a start: the shortest run from any start cell, and the expected length averaged over them."""
    budget.warm_up(functools.partial(_compile_kernels, circuit.laps > 2))
    builder, starts = GraphBuilder(circuit, budget.memory), circuit.starts if start is None else (start,)
    unproven = functools.cache(lambda: Solution(_crawl(circuit, starts), _lower_bound(circuit, starts)))

    def completes(slices: Iterator[None]) -> bool:
        return budget.spend_on(slices, lambda: Progress(unproven().lower_bound, unproven().length))

    if budget.seconds < math.inf:
        unproven()  # now, so that it does not add to the time limit
    if not completes(builder.build()):
        return unproven()
    table = ValueTable(circuit, builder.graph, budget.memory, lucky=True)
    if not completes(table.solve()):
        return unproven()
    (drive, fewest), expected = _shortest_drive(circuit, builder.graph, table, starts), None
    if circuit.slip:
        table = ValueTable(circuit, builder.graph, budget.memory)  # the first table is freed before this one is filled
        if budget.spend_on(table.solve(), lambda: Progress(fewest, drive.length)):
            expected = sum(value_of(circuit, builder.graph, table, state) for state in starts) / len(starts)
    return Solution(drive, fewest, expected)


def _shortest_drive(circuit: Circuit, graph: Graph, table: ValueTable, starts: tuple[State, ...]) -> tuple[Drive, int]:
    """With the table's own count of moves, which the drive must equal to be called optimal."""

    def left(state: State) -> float:
        return value_of(circuit, graph, table, state)

    def best_move(state: State) -> tuple[int, Luck]:
        """One that does not crash, if there is one, and then the gentlest."""
        wanted = left(state) - 1
        for action in _GENTLEST_FIRST:
            if left(circuit.move(state, action)) == wanted and not circuit.travel(state, action).crashes:
                return action, NO_LUCK
        crashes = itertools.product(_GENTLEST_FIRST, (Luck(restart=index) for index in range(len(circuit.starts))))
        return next(move for move in crashes if left(circuit.move(state, *move)) == wanted)

    start = min(starts, key=lambda state: (left(state), state != circuit.start))
    if left(start) == math.inf:
        raise CourseError("the circuit cannot be finished from this state: a crash is unavoidable")
    since, period, _ = table.repetition or (0, 0, 0)
    return Drive(circuit, start, best_move, period, since), int(left(start))


def _crawl(circuit: Circuit, starts: tuple[State, ...]) -> Drive:
    in_any_lap = functools.cache(functools.partial(crawling_action, circuit))

    def choose(state: State) -> tuple[int, Luck]:
        return in_any_lap(state._replace(visited=state.visited % len(circuit.targets))), NO_LUCK

    drive = Drive(circuit, min(starts, key=lambda state: remaining_road(circuit, state)), choose, period=1)
    if drive.last_state.crashed:
        raise CourseError("no way to finish from this state was found within the time limit")
    return drive


def _lower_bound(circuit: Circuit, starts: tuple[State, ...]) -> int:
    if not set(starts) <= set(circuit.starts):
        return 0 if any(map(circuit.is_finished, starts)) else 1
    steps, codes, finish = circuit.steps_to, circuit.road.codes, len(circuit.targets) - 1
    from_start = min(remaining_road(circuit, state)[1] for state in circuit.starts)
    between = sum(int(steps[code][codes == code - 1].min()) for code in range(1, finish + 1))
    # A crash just past the finish may begin the next lap from the start.
    from_finish = min(from_start, int(steps[0][codes == finish].min()))
    cells = from_start + between + (circuit.laps - 1) * (from_finish + between)
    # A move crosses no more cells than the sum of its two speeds. From rest, t moves cross at most t(t + 1).
    top_speeds = [min(math.isqrt(2 * side) + 1, circuit.max_speed or side) for side in (circuit.width, circuit.height)]
    return max(1, math.isqrt(cells), math.ceil(cells / sum(top_speeds)))


@functools.cache
def _compile_kernels(many_laps: bool) -> None:
    solve_circuit(Circuit(["S12F"], laps=3 if many_laps else 1), None, Budget(None, DEFAULT_MEMORY_LIMIT, None))
