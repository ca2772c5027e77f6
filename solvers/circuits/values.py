"""The moves left from every state of a circuit, by value iteration in place.

Cells are swept in order of their distance to the next target, toward it and away from it in turn, so a few
sweeps settle a lap. Without chance it stops at an exact fixed point. Otherwise, since every move costs 1, the error
is at most the last sweep's largest change times the largest value, and it stops when that is below TOLERANCE.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.circuits.compiled_rules import END, RESTART, STOP, Rules, drive, rules_of
from solvers.circuits.graph import MEETS_A_TARGET, NO_MOVE, STOPS, Graph, find_node, is_state, node_of, reachable_states
from solvers.circuits.rules import Circuit
from solvers.errors import LimitError
from solvers.jit import helper, kernel, wide

Floats = NDArray[np.float64]

TOLERANCE = 1e-7
_NODES_PER_SLICE, _MOST_SWEEPS = 2_000_000, 20_000


class _Sweep(NamedTuple):
    values: Floats  # (targets, nodes)
    after_crash: Floats  # per lap: the moves left once a crash has ended or restarted the race
    scratch: Floats  # two boxes


@helper
def _past_a_target(graph: Graph, rules: Rules, sweep: _Sweep, visited: int, cell: int, across: int, up: int) -> float:
    end, visited, crashes = drive(graph.codes, rules, cell, across, up, visited)
    if visited == rules.n_targets:
        return 0.0
    if crashes and rules.crash != STOP:
        return float(sweep.after_crash[visited // rules.lap_targets])
    return float(sweep.values[visited, node_of(graph.boxes[end], across * (not crashes), up * (not crashes))])


@helper
def _price_moves(graph: Graph, rules: Rules, sweep: _Sweep, visited: int, cell: int) -> None:
    """Fill the first scratch box with the moves left after each move from this cell."""
    box, values, after = graph.boxes[cell], sweep.values[visited], sweep.scratch[0]
    crashed, first = sweep.after_crash[visited // rules.lap_targets], box["first"]
    for index in range(box["width"] * box["height"]):
        node = graph.leads_to[first + index]
        if node >= 0:
            after[index] = values[node]
        elif node == MEETS_A_TARGET:
            across, up = box["left"] + index // box["height"], box["bottom"] + index % box["height"]
            after[index] = _past_a_target(graph, rules, sweep, visited, cell, across, up)
        elif rules.crash == STOP and node <= STOPS:
            after[index] = values[STOPS - node]
        else:
            after[index] = math.inf if node == NO_MOVE else crashed


@helper
def _update_cell(graph: Graph, box: Any, slip: float, values: Floats, scratch: Floats) -> float:
    after, least, height = scratch[0], scratch[1], wide(box["height"])
    size, change = box["width"] * height, 0.0
    at_rest = node_of(box, wide(0), wide(0)) - box["first"] if box["bottom"] < 0 < box["bottom"] + height - 1 else -1
    for index in range(1, size - 1):
        least[index] = min(after[index - 1], after[index], after[index + 1])
    for index in range(height + 1, size - height - 1):
        if is_state(graph, box["first"] + index):
            value = 1 + min(least[index - height], least[index], least[index + height])
            if slip > 0:
                # A slip at rest changes nothing, so that state simply takes 1 / (1 - slip) tries to leave.
                value += slip / (1 - slip) if index == at_rest else slip * (after[index] + 1 - value)
            if value != values[box["first"] + index]:
                change = max(change, abs(values[box["first"] + index] - value))
                values[box["first"] + index] = value
    return change


@kernel
def _sweep_cells(graph: Graph, rules: Rules, sweep: _Sweep, visited: int, cells: NDArray[np.int64]) -> float:
    change = 0.0
    for cell in cells:
        _price_moves(graph, rules, sweep, visited, cell)
        change = max(change, _update_cell(graph, graph.boxes[cell], rules.slip, sweep.values[visited], sweep.scratch))
    return change


class ValueTable:
    """Iterate `solve` to the end, then read `values[visited, node]`. With `lucky`, chance always helps."""

    def __init__(self, circuit: Circuit, graph: Graph, lucky: bool = False) -> None:
        self._circuit, self._graph = circuit, graph
        self._rules = rules_of(circuit)._replace(slip=0.0) if lucky else rules_of(circuit)
        self._restart_value = np.min if lucky else np.mean
        self.after_ending_crash = float(circuit.crash_cost) if self._rules.slip else math.inf

    def solve(self) -> Iterator[None]:
        circuit, graph, rules = self._circuit, self._graph, self._rules
        sizes = graph.boxes["width"].astype(np.int64) * graph.boxes["height"]
        # With slip any finite guess converges, and a high one soonest.
        guess = circuit.crawling_moves / (1 - rules.slip) if rules.slip else math.inf
        self.values = np.empty((rules.n_targets, len(graph.flags)))
        after_crash = np.full(circuit.laps, self.after_ending_crash if rules.crash == END else guess)
        sweep = _Sweep(self.values, after_crash, np.empty((2, sizes.max())))
        cells = np.flatnonzero(sizes)
        orders = [cells[np.argsort(steps.ravel()[cells], kind="stable")] for steps in circuit.distances]
        starts = [find_node(circuit, graph, start) or 0 for start in circuit.starts]
        slices = 1 + len(graph.flags) // _NODES_PER_SLICE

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
        states, lap = reachable_states(self._graph), self.values[layers.start : layers.stop]
        largest = lap.max(where=states & np.isfinite(lap), initial=1)
        return bool(change * largest * self._circuit.laps < TOLERANCE or change <= 8 * np.spacing(largest))
