"""Between the two action spaces and action numbers."""

from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from solvers import ActionError, decode_action, encode_action
from solvers.arguments import brief
from solvers.configuration import as_action


def action_number(action: Any, space: spaces.Space[Any], dimension: int) -> int:
    if isinstance(space, spaces.Discrete):
        return as_action(action, dimension)
    digits = action.tolist() if isinstance(action, np.ndarray) else action
    is_sequence = isinstance(digits, list | tuple) and len(digits) == dimension
    if not is_sequence or not all(isinstance(digit, int | np.integer) and 0 <= digit <= 2 for digit in digits):
        raise ActionError(f"an action is {dimension} integers, each 0, 1 or 2, not {brief(action)}")
    return encode_action(int(digit) - 1 for digit in digits)


def action_in_space(number: int, space: spaces.Space[Any], dimension: int) -> Any:
    return number if isinstance(space, spaces.Discrete) else np.array(decode_action(number, dimension)) + 1


def action_numbers(actions: Any, space: spaces.Space[Any], dimension: int, count: int) -> NDArray[np.int64]:
    """A batch of actions, checked, as a new array."""
    discrete = isinstance(space, spaces.Discrete)
    shape, choices = ((count,), 3**dimension) if discrete else ((count, dimension), 3)
    try:
        given = np.asarray(actions)
    except ValueError:
        given = np.empty(0)
    if given.shape != shape or given.dtype.kind not in "iu":
        raise ActionError(f"expected integer actions of shape {shape}, not {given.dtype} of shape {given.shape}")
    numbers = given.astype(np.int64)
    if numbers.view(np.uint64).max() >= choices:  # read as unsigned, a negative number is too large as well
        lane = int(np.argwhere((given < 0) | (given >= choices))[0, 0])
        raise ActionError(f"sub-environment {lane}: actions run from 0 to {choices - 1}, not {given[lane]}")
    return numbers if discrete else numbers @ 3 ** np.arange(dimension - 1, -1, -1)
