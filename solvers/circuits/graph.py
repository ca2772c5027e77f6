"""Every position and velocity that a car can reach on a circuit, and where each move leads.

Each cell has a box of velocities, stored densely. A *node* is a cell and a velocity in its box. It stands
both for the state of arriving there with that velocity, and for the move that leaves there with it. So the
nine moves open to a state are its own node and the eight around it, and no edges need storing.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.circuits.compiled_rules import STOP, Rules, cell_of, drive, rules_of
from solvers.circuits.grid import ROAD_CODE, WALL_CODE
from solvers.circuits.road import COMPASS
from solvers.circuits.rules import Circuit
from solvers.course import State
from solvers.errors import OutOfRoomError
from solvers.jit import helper, kernel, wide

BOX = np.dtype([("first", "i8"), ("left", "i4"), ("bottom", "i4"), ("width", "i4"), ("height", "i4")], align=True)
_QUEUED = np.dtype([("cell", "i4"), ("across", "i1"), ("up", "i1")], align=False)

# What `leads_to` holds for a move that does not simply lead to another node.
# A crash that stops the car on node n is stored as STOPS - n, so that stricter rules can share the graph.
NO_MOVE, MEETS_A_TARGET, CRASHES, STOPS = -1, -2, -3, -4
_IS_STATE, _IS_MOVE = 1, 2
_STATES_PER_SLICE, _CELLS_PER_SLICE = 200_000, 500
_MOST_NODES = 2**31 + STOPS


class Graph(NamedTuple):
    codes: NDArray[np.int8]  # per cell
    clearance: NDArray[np.int32]  # per cell: king's steps to the nearest cell that is not plain road
    boxes: NDArray[Any]  # per cell
    flags: NDArray[np.uint8]  # per node
    leads_to: NDArray[np.int32]  # per node


@helper
def node_of(box: Any, across: int, up: int) -> int:
    return wide(box["first"] + (across - box["left"]) * box["height"] + up - box["bottom"])


@helper
def is_state(graph: Graph, node: int) -> bool:
    return bool(graph.flags[node] & _IS_STATE)


@helper
def _visit(graph: Graph, queue: NDArray[Any], size: int, cell: int, across: int, up: int) -> int:
    node = node_of(graph.boxes[cell], across, up)
    if is_state(graph, node):
        return size
    graph.flags[node] |= _IS_STATE
    queue[size]["cell"], queue[size]["across"], queue[size]["up"] = cell, across, up
    return size + 1


@kernel
def _explore(
    graph: Graph, rules: Rules, queue: NDArray[Any], done: int, size: int, seen: NDArray[np.int8]
) -> tuple[int, int]:
    """Go on with a breadth-first search. `seen` gets each cell's least and greatest speed on both axes."""
    # With gates the finish is not always the end, so every move is followed through it.
    visited = 0 if rules.n_targets == 1 else rules.n_targets + 1
    last = done + _STATES_PER_SLICE
    while done < min(size, last):
        cell, speed_across, speed_up = wide(queue[done]["cell"]), wide(queue[done]["across"]), wide(queue[done]["up"])
        done += 1
        seen[cell, 0], seen[cell, 1] = min(seen[cell, 0], speed_across), max(seen[cell, 1], speed_across)
        seen[cell, 2], seen[cell, 3] = min(seen[cell, 2], speed_up), max(seen[cell, 3], speed_up)
        for across in range(max(-rules.max_speed, speed_across - 1), min(rules.max_speed, speed_across + 1) + 1):
            for up in range(max(-rules.max_speed, speed_up - 1), min(rules.max_speed, speed_up + 1) + 1):
                move = node_of(graph.boxes[cell], across, up)
                if graph.flags[move] & _IS_MOVE:
                    continue
                graph.flags[move] |= _IS_MOVE
                end, after, crashes = cell + across * rules.stride + up, visited, False
                if max(abs(across), abs(up)) >= graph.clearance[cell]:
                    end, after, crashes = drive(graph.codes, rules, cell, across, up, visited)
                if after != rules.n_targets and (rules.crash == STOP or not crashes):
                    size = _visit(graph, queue, size, end, across * (not crashes), up * (not crashes))
    return done, size


@helper
def _destination(graph: Graph, any_target: NDArray[np.int8], rules: Rules, cell: int, across: int, up: int) -> int:
    end, crashes = cell + across * rules.stride + up, False
    if max(abs(across), abs(up)) >= graph.clearance[cell]:
        one_target = Rules(rules.stride, 1, 1, rules.crash, rules.max_speed, rules.slip)
        end, met, crashes = drive(any_target, one_target, cell, across, up, wide(0))
        if met:
            return MEETS_A_TARGET
    if crashes:
        return STOPS - node_of(graph.boxes[end], wide(0), wide(0)) if rules.crash == STOP else CRASHES
    return node_of(graph.boxes[end], across, up)


@kernel
def _link(loose: Graph, graph: Graph, any_target: NDArray[np.int8], rules: Rules, cells: NDArray[np.int64]) -> None:
    """Move these cells' nodes into their tight boxes, and note where each move leads."""
    for cell in cells:
        box = graph.boxes[cell]
        for across in range(box["left"], box["left"] + box["width"]):
            for up in range(box["bottom"], box["bottom"] + box["height"]):
                node = node_of(box, across, up)
                graph.flags[node] = loose.flags[node_of(loose.boxes[cell], across, up)]
                graph.leads_to[node] = NO_MOVE
                if graph.flags[node] & _IS_MOVE:
                    graph.leads_to[node] = _destination(graph, any_target, rules, cell, across, up)


def _boxes(limits: NDArray[Any], used: NDArray[np.bool_]) -> tuple[NDArray[Any], int]:
    """From each cell's range of speeds, boxes with a rim of one for the moves; and their total size."""
    boxes = np.zeros(len(limits), BOX)
    boxes["left"], boxes["bottom"] = limits[:, 0] - 1, limits[:, 2] - 1
    boxes["width"], boxes["height"] = (used * (limits[:, axis + 1] - limits[:, axis] + 3) for axis in (0, 2))
    sizes = boxes["width"].astype(np.int64) * boxes["height"]
    boxes["first"] = sizes.cumsum() - sizes
    return boxes, int(sizes.sum())


def _possible_speeds(circuit: Circuit, rules: Rules) -> NDArray[np.int64]:
    """Reaching speed v from rest takes v(v + 1)/2 cells, which must lie inside the grid. Nothing is assumed."""
    x, y = np.indices(circuit.codes.shape).reshape(2, -1) - 1
    room = np.stack((circuit.width - 1 - x, x, circuit.height - 1 - y, y), axis=1).clip(0)
    speeds: NDArray[np.int64] = ((np.sqrt(8 * room + 1) - 1) // 2).astype(np.int64).clip(0, rules.max_speed)
    speeds[:, ::2] *= -1
    return speeds


def check_room(needed: float, memory: float) -> None:
    if needed > memory:
        raise OutOfRoomError(
            f"this circuit needs at least {needed / 2**20:,.0f} MB, and the memory limit is {memory / 2**20:,.0f} MB; "
            "raise the limit, or set a maximum speed"
        )


class GraphBuilder:
    """Iterate `build` to the end, then read `graph`."""

    graph: Graph

    def __init__(self, circuit: Circuit, memory: float) -> None:
        circuit.check_finishable()
        self._circuit, self._memory = circuit, memory

    def build(self) -> Iterator[None]:
        circuit, rules, codes = self._circuit, rules_of(self._circuit), self._circuit.codes.ravel()
        boxes, nodes = _boxes(_possible_speeds(circuit, rules), codes != WALL_CODE)
        check_room(nodes, self._memory)
        road, clearance = circuit.road, np.zeros(len(codes), np.int32)
        by_a_mark = np.any([road.beside(road.codes, *way, WALL_CODE) != ROAD_CODE for way in COMPASS], axis=0)
        clearance[road.cells] = 1 + road.steps_from(by_a_mark)
        loose = Graph(codes, clearance, boxes, np.zeros(nodes, np.uint8), np.empty(0, np.int32))
        # A state will need its flag, its move and a value, so a search that outgrows this could never be solved.
        state_bytes = 5 + 8 * circuit.n_targets
        queue = np.empty(
            int(min(nodes, self._memory / state_bytes)) + 9 * _STATES_PER_SLICE + len(circuit.starts), _QUEUED
        )
        for index, start in enumerate(circuit.starts):
            queue[index] = (cell_of(circuit, start.position), 0, 0)
            loose.flags[find_node(circuit, loose, start)] = _IS_STATE
        seen, done, size = np.tile(np.array((127, -128), np.int8), (len(codes), 2)), 0, len(circuit.starts)
        while done < size:
            check_room(max(size * state_bytes, nodes + size * _QUEUED.itemsize), self._memory)
            done, size = _explore(loose, rules, queue, done, size, seen)
            yield
        del queue

        used = seen[:, 0] <= seen[:, 1]
        boxes, nodes = _boxes(seen.astype(np.int64), used)
        check_room(nodes * state_bytes, min(self._memory, _MOST_NODES * state_bytes))
        self.graph = Graph(codes, clearance, boxes, np.empty(nodes, np.uint8), np.empty(nodes, np.int32))
        cells, any_target = np.flatnonzero(used), np.minimum(codes, 0)
        for first in range(0, len(cells), _CELLS_PER_SLICE):
            _link(loose, self.graph, any_target, rules, cells[first : first + _CELLS_PER_SLICE])
            yield


def build_graph(circuit: Circuit, memory: float) -> Graph:
    builder = GraphBuilder(circuit, memory)
    for _ in builder.build():
        pass
    return builder.graph


def find_node(circuit: Circuit, graph: Graph, state: State) -> int | None:
    """The node for a position on the grid and a velocity, if its cell's box holds it."""
    first, left, bottom, width, height = graph.boxes[cell_of(circuit, state.position)].item()
    across, up = state.velocity[0] - left, state.velocity[1] - bottom
    return int(first + across * height + up) if 0 <= across < width and 0 <= up < height else None


def reachable_states(graph: Graph) -> NDArray[np.bool_]:
    """Per node."""
    return (graph.flags & _IS_STATE).astype(np.bool_)


def is_reachable(graph: Graph, node: int) -> bool:
    return bool(graph.flags.item(node) & _IS_STATE)
