"""The exact cost to go from any reachable state of a circuit."""

import functools
import math
from typing import Any

import numpy as np

from solvers.arguments import positive_number
from solvers.array_types import Floats
from solvers.circuits.rules import Circuit
from solvers.circuits.state_graph.exploring import build_graph
from solvers.circuits.state_graph.graph import Graph, find_state
from solvers.circuits.value_iteration.values import TOLERANCE, ValueTable
from solvers.configuration import accelerations
from solvers.course import Caution, Oracle, State
from solvers.direct.circuits import CircuitGround, paper_distances
from solvers.errors import CourseError

TIE = 4 * TOLERANCE
"""Actions whose expected costs are this close are equally good."""

_ACTIONS = range(9)
_MOST_KNOWN_COSTS = 10_000


class CircuitOracle(Oracle):
    """Solves the whole circuit on the first query."""

    def __init__(self, circuit: Circuit, memory_limit: float) -> None:
        self._circuit = circuit
        self._memory_limit = positive_number(memory_limit, "memory_limit")
        circuit.check_finishable(self._memory_limit)
        self._known_costs: dict[State, Floats] = {}  # good policies keep coming back to the same few states

    def moves_left(self, state: State) -> float:
        return self._value(self._circuit.checked_state(state))

    def action_costs(self, state: State) -> Floats:
        state = self._circuit.checked_state(state)
        costs = self._known_costs.get(state)
        if costs is None:
            if len(self._known_costs) >= _MOST_KNOWN_COSTS:
                self._known_costs.clear()
            costs = self._action_costs(state)
            self._known_costs[state] = costs
        return costs.copy()

    def _action_costs(self, state: State) -> Floats:
        circuit = self._circuit
        moves_left = self._value(state)  # this also refuses a state that no car can reach
        if circuit.is_over(state):
            return np.full(len(_ACTIONS), float(moves_left))
        costs = []
        for action in _ACTIONS:
            outcomes = circuit.outcomes(state, action)
            costs.append(1.0 + sum(chance * self._value(after) for after, chance in outcomes.items()))
        return np.array(costs)

    def _value(self, state: State) -> float:
        return value_of(self._circuit, self._graph, self._table, state)

    def optimal_actions(self, state: State) -> list[int]:
        """Where the race cannot be finished, every action is as good as any other."""
        if self._circuit.is_over(self._circuit.checked_state(state)):
            return []
        costs = self.action_costs(state)
        return list(np.flatnonzero(costs <= costs.min() + TIE).tolist())

    def best_action(self, state: State) -> int:
        """Among equals, one that does not crash, and then the gentlest."""
        actions = self.optimal_actions(state)
        if not actions:
            raise CourseError("the race is over, so there is no move to make")
        return min(actions, key=lambda action: (self._circuit.travel(state, action).crashes, effort(action)))

    def direct_line(self, state: State) -> list[int]:
        return self._line(self._ground, state, caution=None)

    def cautious_line(self, state: State, caution: Caution) -> list[int]:
        return self._line(self._cautious_ground, state, caution)

    def _line(self, ground: CircuitGround, state: State, caution: Caution | None) -> list[int]:
        state = self._circuit.checked_state(state)
        can_finish = not self._circuit.is_over(state) and self._value(state) < math.inf
        line = ground.line_from([state], caution) if can_finish else None
        return line.actions if line else [self.best_action(state)]

    def fatal_actions(self, state: State) -> list[int]:
        circuit = self._circuit
        state = self._circuit.checked_state(state)
        if circuit.is_over(state):
            return []
        self._value(state)  # refuses a state that no car can reach
        strict, _ = self._without_crashes
        return [action for action in _ACTIONS if self._is_doomed(strict.move(state, action))]

    def _is_doomed(self, state: State) -> bool:
        """Whether the car has crashed out, or must hit a wall whatever it does."""
        strict, table = self._without_crashes
        return value_of(strict, self._graph, table, state) == math.inf

    @functools.cached_property
    def _paper_distances(self) -> Floats:
        return paper_distances(self._circuit)

    @functools.cached_property
    def _ground(self) -> CircuitGround:
        will_slip = self._circuit.slip > 0
        return CircuitGround(self._circuit, self._value, self._paper_distances, self._spare_memory, will_slip=will_slip)

    @functools.cached_property
    def _cautious_ground(self) -> CircuitGround:
        """A driver who looks only a few moves ahead must be told of a crash that lies beyond them."""
        memory = self._spare_memory - self._without_crashes[1].nbytes
        return CircuitGround(self._circuit, self._value, self._paper_distances, memory, is_doomed=self._is_doomed)

    @property
    def _spare_memory(self) -> float:
        return self._memory_limit - self._graph.nbytes - self._table.nbytes - self._paper_distances.nbytes

    @functools.cached_property
    def _graph(self) -> Graph:
        return build_graph(self._circuit, self._memory_limit)

    @functools.cached_property
    def _table(self) -> ValueTable:
        return _solved(ValueTable(self._circuit, self._graph, self._memory_limit))

    @functools.cached_property
    def _without_crashes(self) -> tuple[Circuit, ValueTable]:
        """The circuit with no slip, on which any crash ends the race, and its values."""
        strict = self._circuit.replace(crash="end", slip=0)
        if strict == self._circuit:
            return strict, self._table
        return strict, _solved(ValueTable(strict, self._graph, self._memory_limit - self._table.nbytes))

    def __reduce__(self) -> tuple[Any, ...]:
        return CircuitOracle, (self._circuit, self._memory_limit)


def effort(action: int) -> int:
    """The number of axes along which an action accelerates."""
    return sum(map(abs, accelerations(2)[action]))


def _solved(table: ValueTable) -> ValueTable:
    for _ in table.solve():
        pass
    return table


def value_of(circuit: Circuit, graph: Graph, table: ValueTable, state: State) -> float:
    """The moves left from a state, as an `int` if whole. Raise `CourseError` if no car can reach it."""
    if circuit.is_over(state):
        return table.after_ending_crash if state.crashed else 0
    number = find_state(circuit, graph, state)
    if number is None:
        raise CourseError(f"no car can arrive at {state.position} with velocity {state.velocity} on this circuit")
    value = table.value(state.visited, number)
    return int(value) if value.is_integer() else value
