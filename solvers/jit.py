"""How this package uses numba: one decorator, one cache policy and one notice."""

import functools
import logging
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so reference counting (`_nrt`) would be pure overhead.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

# Widens a stored 32-bit field. Otherwise numba compiles a helper again for each mix of integer types.
wide = cast(Callable[[Any], int], np.int64)


@functools.cache
def _source_stamp() -> str:
    stamp = 0
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        stamp = zlib.crc32(path.read_bytes(), stamp)
    return f"{stamp:08x}"


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk if any folder is writable."""
    # numba checks only a kernel's own file for changes, not the files of the helpers that it calls.
    function.__qualname__ += f"_{_source_stamp()}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined into them."""
    compile_inline = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)
    return cast(Function, compile_inline(function))


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause, once, when a kernel of ours is not in the cache."""

    given = False

    def on_start(self, event: Any) -> None:
        module = event.data["dispatcher"].py_func.__module__ or ""
        if not self.given and module.partition(".")[0] == __package__:
            self.given = True
            logging.getLogger(__package__).warning(
                "Compiling the solver for this machine. It takes a few seconds, the first time only."
            )

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
