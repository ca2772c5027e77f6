"""`solve` for a circuit."""

import functools
import math
from collections.abc import Iterator
from typing import SupportsIndex

import numpy as np
from numpy.typing import NDArray

from solvers.budget import DEFAULT_MEMORY_LIMIT, Budget, Progress
from solvers.circuits.crawling import crawling_action, remaining_road
from solvers.circuits.exploring import GraphBuilder
from solvers.circuits.graph import Graph
from solvers.circuits.oracle import effort, value_of
from solvers.circuits.rules import Circuit
from solvers.circuits.values import ValueTable
from solvers.configuration import Configuration, accelerations
from solvers.course import NO_LUCK, Luck, State
from solvers.errors import CourseError
from solvers.solution import Solution
from solvers.trajectory import Trajectory


class Drive(Trajectory):
    """A trajectory on a circuit, stored move by move."""

    def __init__(self, circuit: Circuit, start: State) -> None:
        self._circuit, self._states, self._actions, self._luck = circuit, [start], list[int](), list[Luck]()
        self.length = 0

    @property
    def last_state(self) -> State:
        return self._states[-1]

    def extend(self, action: int, luck: Luck = NO_LUCK) -> None:
        self._states.append(self._circuit.move(self.last_state, action, luck))
        self._actions.append(action)
        self._luck.append(luck)
        self.length += 1

    @property
    def visit_steps(self) -> tuple[int, ...]:
        """The step at which each gate and finish line is crossed."""
        reached = np.maximum.accumulate([state.visited for state in self._states])
        return tuple(reached.searchsorted(np.arange(1, self._circuit.n_targets + 1)).tolist())

    def luck(self) -> list[Luck]:
        return list(self._luck)

    def acceleration(self, step: SupportsIndex) -> tuple[int, ...]:
        return accelerations(2)[self._actions[step]]

    def velocities(self) -> NDArray[np.int64]:
        return np.array([state.velocity for state in self._states])

    def positions(self) -> NDArray[np.int64]:
        return np.array([state.position for state in self._states])

    def _configuration(self, step: int) -> Configuration:
        return Configuration(*self._states[step][:2])

    def _accelerations(self) -> NDArray[np.int64]:
        return np.array(accelerations(2))[self._actions]

    def __repr__(self) -> str:
        return f"<Drive of {self.length} moves>"


def solve_circuit(circuit: Circuit, start: State | None, budget: Budget) -> Solution:
    """Without a start: the shortest run from any start cell, and the expected length averaged over them."""
    budget.warm_up(_compile_kernels)
    builder, starts = GraphBuilder(circuit, budget.memory), circuit.starts if start is None else (start,)
    unproven = functools.cache(lambda: _unproven(circuit, starts))

    def completes(slices: Iterator[None]) -> bool:
        return budget.spend_on(slices, lambda: Progress(unproven().lower_bound, unproven().length))

    if budget.seconds < math.inf:
        unproven()  # now, so that it does not add to the time limit
    if not completes(builder.build()) or not completes(
        (table := ValueTable(circuit, builder.graph, budget.memory, True)).solve()
    ):
        return unproven()
    drive, expected = _shortest_drive(circuit, builder.graph, table, starts), None
    if circuit.slip:
        table = ValueTable(circuit, builder.graph, budget.memory)  # the first table is freed before this one is filled
        if budget.spend_on(table.solve(), lambda: Progress(drive.length, drive.length)):
            expected = sum(value_of(circuit, builder.graph, table, state) for state in starts) / len(starts)
    return Solution(drive, drive.length, expected)


def _shortest_drive(circuit: Circuit, graph: Graph, table: ValueTable, starts: tuple[State, ...]) -> Drive:
    def left(state: State) -> float:
        return value_of(circuit, graph, table, state)

    drive = Drive(circuit, min(starts, key=lambda state: (left(state), state != circuit.start)))
    if left(drive.last_state) == math.inf:
        raise CourseError("the circuit cannot be finished from this state: a crash is unavoidable")
    while not circuit.is_finished(state := drive.last_state):
        options = []
        for action in range(9):
            crashes = circuit.travel(state, action).crashes
            for restart in range(len(circuit.starts) if crashes and circuit.crash == "restart" else 1):
                luck = Luck(restart=restart)
                options.append((left(circuit.move(state, action, luck)), crashes, effort(action), action, luck))
        drive.extend(*min(options)[-2:])
    return drive


def _unproven(circuit: Circuit, starts: tuple[State, ...]) -> Solution:
    drive = Drive(circuit, min(starts, key=lambda state: remaining_road(circuit, state)))
    while not circuit.is_over(drive.last_state):
        drive.extend(crawling_action(circuit, drive.last_state))
    if drive.last_state.crashed:
        raise CourseError("no way to finish from this state was found within the time limit")
    if not set(starts) <= set(circuit.starts):
        return Solution(drive, min(1, drive.length))
    # From rest, t moves cross at most t(t + 1) cells, and the first lap has at least this many.
    between = [
        int(circuit.steps_to[code][circuit.road.codes == code - 1].min()) for code in range(1, len(circuit.targets))
    ]
    cells = min(remaining_road(circuit, state)[1] for state in circuit.starts) + sum(between)
    return Solution(drive, max(1, math.isqrt(cells)))


@functools.cache
def _compile_kernels() -> None:
    solve_circuit(Circuit(["S..F"]), None, Budget(None, DEFAULT_MEMORY_LIMIT, None))
