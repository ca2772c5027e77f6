"""Medals for a drive, by how near it comes to the optimum."""

import math

# The share of the optimum that each medal allows on top of it, and the moves that it allows in any case.
_MEDALS = {"Gold": (0.0, 0), "Silver": (0.1, 1), "Bronze": (0.25, 3)}


def medal_limits(optimum: float) -> dict[str, int]:
    return {name: math.ceil(optimum + max(least, share * optimum) - 1e-6) for name, (share, least) in _MEDALS.items()}


def medal_for(moves: int, optimum: float | None) -> str | None:
    limits = medal_limits(optimum) if optimum else {}
    return next((medal for medal, limit in limits.items() if moves <= limit), None)
