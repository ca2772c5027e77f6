"""A circuit's cells, and distances over them. A position is (x, y), with y = 0 on the bottom row."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.arguments import brief, ordered_items
from solvers.errors import CourseError, LimitError

MAX_SIDE = 512
WALL, ROAD, START, FINISH = "#", ".", "S", "F"
GATES = "123456789"

# Cells as numbers, for compiled code. Gate k is k - 1, and the finish follows the last gate.
WALL_CODE, ROAD_CODE = -2, -1
UNREACHABLE = 2**30

COMPASS = ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))

Codes = NDArray[np.int8]


def checked_rows(rows: Any) -> tuple[str, ...]:
    rows = ordered_items(rows, "a grid is a list of strings, one per row", CourseError)
    if not rows or not all(isinstance(row, str) for row in rows):
        raise CourseError("a grid is a list of strings, one per row")
    if max(len(rows), len(rows[0])) > MAX_SIDE:
        raise LimitError(f"the grid is {len(rows[0]):,} x {len(rows):,} cells; the limit is {MAX_SIDE} x {MAX_SIDE}")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise CourseError(f"grid row {number} has {len(row):,} cells, but the first has {len(rows[0])}")
        if unknown := set(row) - {WALL, ROAD, START, FINISH, *GATES}:
            column = min(map(row.index, unknown))
            raise CourseError(f"grid row {number}, column {column + 1}: {brief(row[column])} is not one of # . S F 1-9")
    present = set("".join(rows))
    for mark, name in ((START, "start"), (FINISH, "finish")):
        if mark not in present:
            raise CourseError(f"the circuit has no {name} cell")
    count = len(present & set(GATES))
    if missing := [gate for gate in GATES[:count] if gate not in present]:
        raise CourseError(f"gates are numbered from 1 without gaps, and there is no gate {missing[0]}")
    return tuple(rows)


def cell_codes(rows: Sequence[str], targets: str) -> Codes:
    """Indexed [x + 1, y + 1]: a border of wall spares every reader a bounds check."""
    marks = np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), -1)[::-1].T
    table = np.full(256, ROAD_CODE, np.int8)
    table[ord(WALL)] = WALL_CODE
    table[list(targets.encode())] = range(len(targets))
    return np.ascontiguousarray(np.pad(table[marks], 1, constant_values=WALL_CODE))


def steps_from(sources: NDArray[np.bool_], passable: NDArray[np.bool_]) -> NDArray[np.int32]:
    """King's steps from the nearest source. A diagonal step touches only a corner, so it is always allowed."""
    height = sources.shape[1]
    around = np.array([x * height + y for x, y in COMPASS])
    steps = np.full(sources.size, UNREACHABLE, np.int32)
    unseen, frontier, count = (passable & ~sources).ravel(), np.flatnonzero(sources), 0
    while len(frontier):
        steps[frontier] = count
        neighbours = (frontier[:, np.newaxis] + around).ravel().clip(0, sources.size - 1)
        frontier, count = np.unique(neighbours[unseen[neighbours]]), count + 1
        unseen[frontier] = False
    return steps.reshape(sources.shape)


def downhill(steps: NDArray[np.int32]) -> NDArray[np.float64]:
    """Per cell, a unit vector toward its neighbours with fewer steps, or zero if there are none."""
    pull = np.zeros((*steps.shape, 2))
    for direction in COMPASS:
        pull[np.roll(steps, (-direction[0], -direction[1]), (0, 1)) < steps] += direction
    pull /= np.maximum(1, np.sqrt((pull**2).sum(axis=2, keepdims=True)))
    return pull
