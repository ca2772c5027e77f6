"""Velocities as small numbers, and the speeds that the shape of a road leaves room for."""

import numpy as np
from numpy.typing import NDArray

from solvers.circuits.grid import WALL_CODE
from solvers.circuits.rules import Circuit
from solvers.jit import helper, kernel, wide

# Speed 64 takes 2,080 cells to reach, which no grid has. So no state is that fast, and no move is faster.
_TOP_SPEED = 64
ACROSS = 2 * _TOP_SPEED + 1
"""What one more unit of speed across adds to a packed velocity. One more unit up adds 1."""
PACKED_VELOCITIES = ACROSS * ACROSS
AT_REST = PACKED_VELOCITIES // 2


@helper
def packed(across: int, up: int) -> int:
    return AT_REST + across * ACROSS + up


@helper
def unpacked(velocity: int) -> tuple[int, int]:
    return wide(velocity) // ACROSS - _TOP_SPEED, wide(velocity) % ACROSS - _TOP_SPEED


def packed_velocity(velocity: tuple[int, ...]) -> int | None:
    """None for one that no car can reach."""
    return AT_REST + velocity[0] * ACROSS + velocity[1] if max(map(abs, velocity)) < _TOP_SPEED else None


def unpacked_velocity(velocity: int) -> tuple[int, int]:
    return velocity // ACROSS - _TOP_SPEED, velocity % ACROSS - _TOP_SPEED


@kernel
def _measure_run_ups(
    codes: NDArray[np.int8], cells: NDArray[np.int64], ahead: int, aside: int, runs: NDArray[np.int16]
) -> None:
    """`cells` are sorted by their place ahead, then aside. Cells side by side share the longest run-up among them."""
    first = 0
    while first < len(cells):
        last, longest = first, 0
        while codes[cells[last] + aside] != WALL_CODE:
            last += 1
        for cell in range(cells[first] - aside, cells[last] + 2 * aside, aside):
            if codes[cell - ahead] != WALL_CODE:
                longest = max(longest, runs[cell - ahead] + 1)
        for index in range(first, last + 1):
            runs[cells[index]] = longest
        first = last + 1


def speed_limits(circuit: Circuit) -> NDArray[np.int64]:
    """Per road cell: the least and the greatest speed across that a car can have there, then the same for up.

    Reaching speed v takes a run-up of v(v + 1)/2 cells along the road without turning back. Nothing else is assumed.
    """
    road, runs, limits = circuit.road, np.zeros(circuit.codes.size, np.int16), []
    by_rows = road.cells[np.argsort(road.cells % road.stride, kind="stable")]
    for cells, ahead, aside in ((road.cells, road.stride, 1), (by_rows, 1, road.stride)):
        for sign in (-1, 1):
            _measure_run_ups(circuit.codes.ravel(), cells[::sign].copy(), sign * ahead, sign * aside, runs)
            speeds = ((np.sqrt(8.0 * runs[road.cells] + 1) - 1) // 2).astype(np.int64)
            limits.append(sign * speeds.clip(0, circuit.max_speed or _TOP_SPEED))
    return np.stack(limits, axis=1)
