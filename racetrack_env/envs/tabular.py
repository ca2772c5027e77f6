"""A circuit as a finite MDP: a number for each state, and the transition model."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from racetrack_env.envs.lanes import SUCCEEDED, TERMINATED, Flags, Integers, Records
from solvers import ArgumentError, Circuit, State
from solvers.arguments import whole_number_in
from solvers.budget import DEFAULT_MEMORY_LIMIT
from solvers.circuits.graph import build_graph, find_node, is_reachable, node_of, reachable_states
from solvers.jit import kernel

Transition = tuple[float, int, float, bool]

FINISHED, CRASHED, _FIRST_RACING_STATE = range(3)


@kernel
def _number_lanes(
    boxes: Records, ranks: Integers, stride: int, states: Integers, flags: Flags, numbers: Integers
) -> None:
    for lane in range(len(numbers)):
        x, y, across, up, visited = states[lane]
        if flags[TERMINATED, lane]:
            numbers[lane] = FINISHED if flags[SUCCEEDED, lane] else CRASHED
        else:
            rank = ranks[node_of(boxes[(x + 1) * stride + y + 1], across, up)]
            numbers[lane] = _FIRST_RACING_STATE + visited * ranks[-1] + rank


class StateNumbers:
    """0 is finished and 1 is crashed out. Then, for each count of targets, every reachable position and velocity."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self._graph = circuit, build_graph(circuit, DEFAULT_MEMORY_LIMIT)
        reachable = reachable_states(self._graph)
        self._nodes = np.flatnonzero(reachable)
        self._ranks = np.concatenate(([0], reachable.cumsum()), dtype=np.int64)
        self._cell_ends = (self._graph.boxes["width"] * self._graph.boxes["height"]).cumsum()
        self.count = _FIRST_RACING_STATE + circuit.n_targets * len(self._nodes)

    def of_lanes(self, states: Integers, flags: Flags) -> Integers:
        numbers = np.empty(len(states), np.int64)
        _number_lanes(self._graph.boxes, self._ranks, self.circuit.height + 2, states, flags, numbers)
        return numbers

    def number(self, state: State) -> int:
        if self.circuit.is_over(state):
            return CRASHED if state.crashed else FINISHED
        node = find_node(self.circuit, self._graph, state)
        if node is None or not is_reachable(self._graph, node):
            raise ArgumentError(f"no car can be in {state}")
        return _FIRST_RACING_STATE + state.visited * len(self._nodes) + int(self._ranks[node])

    def state(self, number: int) -> State:
        number = whole_number_in(number, "the number of a racing state", _FIRST_RACING_STATE, self.count - 1)
        visited, rank = divmod(number - _FIRST_RACING_STATE, len(self._nodes))
        cell = int(self._cell_ends.searchsorted(self._nodes[rank], side="right"))
        first, left, bottom, _, height = self._graph.boxes[cell].item()
        (x, y), (across, up) = divmod(cell, self.circuit.height + 2), divmod(int(self._nodes[rank]) - first, height)
        return State((x - 1, y - 1), (left + across, bottom + up), visited)


class TransitionModel(Mapping[int, dict[int, list[Transition]]]):
    """`model[state][action]` lists (probability, next state, reward, terminated). Entries are built when first read."""

    def __init__(self, numbers: StateNumbers, bonus: float) -> None:
        self._numbers, self._bonus = numbers, bonus
        self._entries: dict[int, dict[int, list[Transition]]] = {}

    def state(self, number: int) -> State:
        return self._numbers.state(number)

    def number(self, state: State) -> int:
        return self._numbers.number(self._numbers.circuit.checked_state(state))

    def start_distribution(self) -> NDArray[np.float64]:
        starts, chances = self._numbers.circuit.starts, np.zeros(len(self))
        chances[[self.number(start) for start in starts]] = 1 / len(starts)
        return chances

    def __getitem__(self, number: int) -> dict[int, list[Transition]]:
        if number not in self._entries:
            if not isinstance(number, int | np.integer) or not 0 <= number < len(self):
                raise KeyError(number)
            self._entries[number] = {action: self._transitions(int(number), action) for action in range(9)}
        return self._entries[number]

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __len__(self) -> int:
        return self._numbers.count

    def _transitions(self, number: int, action: int) -> list[Transition]:
        if number < _FIRST_RACING_STATE:
            return [(1.0, number, 0.0, True)]
        circuit, state, transitions = self._numbers.circuit, self.state(number), []
        for after, chance in circuit.outcomes(state, action).items():
            reward = self._bonus * (after.visited - state.visited) - 1 - circuit.crash_cost * after.crashed
            transitions.append((float(chance), self._numbers.number(after), reward, circuit.is_over(after)))
        return transitions
