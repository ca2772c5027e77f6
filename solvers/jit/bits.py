"""Counting bits with one instruction. numba's own function for it is private, so this asks LLVM."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from solvers.jit.options import NO_REFERENCE_COUNTS


def lowest_set_bit(mask: np.uint32) -> int:
    """The place of the lowest bit that is set, or 32 if none is. In a kernel it works on many masks at once."""
    bits = int(mask) | (1 << 32)
    return (bits & -bits).bit_length() - 1


@intrinsic  # type: ignore[untyped-decorator]
def _trailing_zeros(_typing_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        is_undefined_for_zero = context.get_constant(types.boolean, False)
        return builder.cttz(values[0], is_undefined_for_zero)

    return mask(mask), generate


@overload(lowest_set_bit, jit_options=NO_REFERENCE_COUNTS)  # type: ignore[untyped-decorator]
def _compiled_lowest_set_bit(mask: Any) -> Callable[[Any], Any]:
    def count_trailing_zeros(mask: Any) -> Any:
        return _trailing_zeros(mask)

    return count_trailing_zeros
