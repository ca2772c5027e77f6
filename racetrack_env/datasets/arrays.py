"""The named arrays of a shard."""

from typing import Any

from numpy.typing import NDArray

from racetrack_env.errors import FileError

STEP_ARRAYS = ("actions", "rewards", "terminations", "truncations")
"""The arrays with a row for each step. `observations` has one more row for each episode."""
LABELS = ("cost_to_go", "action_costs", "optimal_actions")
"""Further arrays with a row for each step, in a dataset that was made with labels."""
EXPECTED_LENGTHS = ("optima", "cost_to_go", "action_costs")
"""The arrays that are exact only to a tolerance where chance plays a part."""
PROBABILITIES = "action_probabilities"
"""One more array with a row for each step, in a dataset whose recipe says so."""
NO_SEED = -1
"""In `seeds`, for an episode that was imported from a replay."""

Arrays = dict[str, NDArray[Any]]
Layout = dict[str, tuple[Any, tuple[int, ...]]]
"""Each array's type and shape."""


def require_range(arrays: Arrays, name: str, lowest: int, limit: Any, total: int | None = None) -> None:
    """Refuse an array with a value outside [lowest, limit), or whose values do not add up to `total`.

    `limit` is one number, or one for each value.
    """
    values = arrays[name]
    is_in_range = ((lowest <= values) & (values < limit)).all()
    adds_up = total is None or values.sum() == total
    if not (is_in_range and adds_up):
        raise FileError(f"the array {name!r} holds impossible values")
