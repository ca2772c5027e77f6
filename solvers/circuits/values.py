"""The moves left from every state of a circuit, by value iteration in place.

Cells are swept in order of their distance to the next target, toward it and away from it in turn, so a few
sweeps settle a lap. Without chance it stops at an exact fixed point. Otherwise, since every move costs 1, the error
is at most the last sweep's largest change times the largest value, and it stops when that is below TOLERANCE.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.circuits.compiled_rules import END, RESTART, STOP, Rules, drive, rules_of
from solvers.circuits.graph import MEETS_A_TARGET, STOPS, Graph, check_room, find_state, state_at
from solvers.circuits.rules import Circuit
from solvers.circuits.velocities import ACROSS, AT_REST, PACKED_VELOCITIES, unpacked
from solvers.errors import LimitError
from solvers.jit import helper, kernel, wide

Floats = NDArray[np.float64]

TOLERANCE = 1e-7
_STATES_PER_SLICE, _MOST_SWEEPS = 1_000_000, 20_000


class _Sweep(NamedTuple):
    values: Floats  # (targets, states)
    after_crash: Floats  # per lap: the moves left once a crash has ended or restarted the race
    after_move: Floats  # per packed velocity: the moves left after leaving the cell in hand with it


@helper
def _past_a_target(graph: Graph, rules: Rules, sweep: _Sweep, visited: int, cell: int, velocity: int) -> float:
    across, up = unpacked(velocity)
    end, visited, crashes = drive(graph.codes, rules, cell, across, up, visited)
    if visited == rules.n_targets:
        return 0.0
    if crashes and rules.crash != STOP:
        return float(sweep.after_crash[visited // rules.lap_targets])
    return float(sweep.values[visited, state_at(graph, end, wide(AT_REST) if crashes else velocity)])


@helper
def _price_moves(graph: Graph, rules: Rules, sweep: _Sweep, visited: int, number: int) -> None:
    values, crashed = sweep.values[visited], sweep.after_crash[visited // rules.lap_targets]
    for move in range(graph.first_move[number], graph.first_move[number + 1]):
        state, velocity = graph.leads_to[move], wide(graph.move_velocities[move])
        if state >= 0:
            sweep.after_move[velocity] = values[state]
        elif state == MEETS_A_TARGET:
            sweep.after_move[velocity] = _past_a_target(graph, rules, sweep, visited, graph.cells[number], velocity)
        elif rules.crash == STOP:
            sweep.after_move[velocity] = values[STOPS - state]
        else:
            sweep.after_move[velocity] = crashed


@helper
def _least_of_three(after: Floats, middle: int) -> float:
    return float(min(after[middle - 1], after[middle], after[middle + 1]))


@helper
def _update_cell(graph: Graph, slip: float, values: Floats, after: Floats, number: int) -> float:
    """Velocities past the maximum speed are never moves, and so stay infinite in `after`."""
    change = 0.0
    for state in range(graph.first_state[number], graph.first_state[number + 1]):
        velocity = wide(graph.state_velocities[state])
        slower, faster = _least_of_three(after, velocity - ACROSS), _least_of_three(after, velocity + ACROSS)
        value = 1 + min(slower, _least_of_three(after, velocity), faster)
        if slip > 0:
            # A slip at rest changes nothing, so that state simply takes 1 / (1 - slip) tries to leave.
            value += slip / (1 - slip) if velocity == AT_REST else slip * (after[velocity] + 1 - value)
        if value != values[state]:
            change = max(change, abs(values[state] - value))
            values[state] = value
    return change


@kernel
def _sweep_cells(graph: Graph, rules: Rules, sweep: _Sweep, visited: int, numbers: NDArray[np.int64]) -> float:
    change = 0.0
    for number in numbers:
        _price_moves(graph, rules, sweep, visited, number)
        change = max(change, _update_cell(graph, rules.slip, sweep.values[visited], sweep.after_move, number))
    return change


class ValueTable:
    """Iterate `solve` to the end, then read `values[visited, state]`. With `lucky`, chance always helps."""

    def __init__(self, circuit: Circuit, graph: Graph, memory: float, lucky: bool = False) -> None:
        check_room(graph.nbytes + 8 * circuit.n_targets * graph.n_states, memory)
        self._circuit, self._graph = circuit, graph
        self._rules = rules_of(circuit)._replace(slip=0.0) if lucky else rules_of(circuit)
        self._restart_value = np.min if lucky else np.mean
        self.after_ending_crash = float(circuit.crash_cost) if self._rules.slip else math.inf

    def solve(self) -> Iterator[None]:
        circuit, graph, rules = self._circuit, self._graph, self._rules
        # With slip any finite guess converges, and a high one soonest.
        guess = circuit.crawling_moves / (1 - rules.slip) if rules.slip else math.inf
        self.values = np.empty((rules.n_targets, graph.n_states))
        after_crash = np.full(circuit.laps, self.after_ending_crash if rules.crash == END else guess)
        sweep = _Sweep(self.values, after_crash, np.full(PACKED_VELOCITIES, math.inf))
        cells = np.flatnonzero(np.diff(graph.first_state))
        orders = [cells[np.argsort(steps[cells], kind="stable")] for steps in circuit.steps_to]
        starts = [find_state(circuit, graph, start) or 0 for start in circuit.starts]
        slices = 1 + graph.n_states // _STATES_PER_SLICE

        for lap in reversed(range(circuit.laps)):
            layers = range(lap * rules.lap_targets, (lap + 1) * rules.lap_targets)
            for visited in layers:
                self.values[visited] = guess
                yield
            for count in range(_MOST_SWEEPS):
                change = 0.0
                for visited in reversed(layers):
                    order = orders[visited % rules.lap_targets][:: -1 if count % 2 else 1].copy()
                    for part in np.array_split(order, slices):
                        change = max(change, _sweep_cells(graph, rules, sweep, visited, part))
                        yield
                if rules.crash == RESTART:
                    after_crash[lap] = self._restart_value(self.values[layers[0], starts])
                if self._has_settled(change, layers):
                    break
            else:
                raise LimitError(f"with slip {circuit.slip:g} a finish is so unlikely that its length cannot be found")

    def _has_settled(self, change: float, layers: range) -> bool:
        if change == 0 or change > TOLERANCE:
            return change == 0
        lap = self.values[layers.start : layers.stop]
        largest = lap.max(where=np.isfinite(lap), initial=1)
        return bool(change * largest * self._circuit.laps < TOLERANCE or change <= 8 * np.spacing(largest))
