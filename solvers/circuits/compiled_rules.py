"""The compiled twin of a move in `rules.py`. A property test holds the two equal.

A cell is an index into the flattened `Circuit.codes`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.circuits.grid import WALL_CODE
from solvers.circuits.rules import CRASH_RULES, Circuit
from solvers.jit import helper, unsigned

END, STOP, RESTART = map(CRASH_RULES.index, ("end", "stop", "restart"))
NO_CAP = 10**6


class Rules(NamedTuple):
    stride: int  # between cells that are neighbours across
    lap_targets: int
    n_targets: int
    crash: int
    max_speed: int
    slip: float


def rules_of(circuit: Circuit) -> Rules:
    crash, cap = CRASH_RULES.index(circuit.crash), circuit.max_speed or NO_CAP
    return Rules(circuit.height + 2, len(circuit.targets), circuit.n_targets, crash, cap, circuit.slip)


@helper
def drive(
    codes: NDArray[np.int8], rules: Rules, cell: int, across: int, up: int, visited: int
) -> tuple[int, int, bool]:
    """Return the last cell reached, the new count of targets, and whether a wall came next."""
    width, height = abs(across), abs(up)
    step_across, step_up = rules.stride if across > 0 else -rules.stride, 1 if up > 0 else -1
    lead, left = width - height, width + height  # `lead` is positive while an upright grid line comes next
    while left > 0:
        goes_across, goes_up = lead >= 0, lead <= 0
        ahead = cell + goes_across * step_across + goes_up * step_up
        code = codes[unsigned(ahead)]
        if code == WALL_CODE:
            return cell, visited, True
        cell, left = ahead, left - goes_across - goes_up
        lead += 2 * (goes_up * width - goes_across * height)
        if code >= 0 and code == visited % rules.lap_targets:
            visited += 1
            if visited == rules.n_targets:
                break
    return cell, visited, False
