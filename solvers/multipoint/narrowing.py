"""Narrowing a new box to the velocities that it really holds. Each function returns False if there are none."""

from solvers.jit import helper
from solvers.multipoint.bounds import lattice_steps
from solvers.multipoint.tables import UNBOUNDED, Integers, Records


@helper
def narrow_to_ray(sides: Records, leg: Integers) -> bool:
    """To the moves that point along a leg and are longer than it, as one that visits both its ends must be."""
    steps = lattice_steps(leg)
    slowest, fastest = steps + 1, UNBOUNDED  # in lattice steps
    for direction in range(len(leg)):
        unit, speed = leg[direction] // steps, sides[direction]["speed"]
        if unit > 0 and speed < UNBOUNDED:
            fastest = min(fastest, speed // unit)
        elif unit < 0:
            slowest = max(slowest, -(speed // -unit))
        elif speed < 0:
            return False
    for direction in range(len(leg)):
        unit = leg[direction] // steps
        if slowest * abs(unit) >= UNBOUNDED:
            return False
        sides[direction]["speed"] = min(UNBOUNDED, unit * (fastest if unit > 0 else slowest))
    return slowest <= fastest
