"""How this package uses numba: one decorator, one cache policy and one notice."""

import functools
import logging
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from solvers.compile_cache import guard_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so reference counting (`_nrt`) would be pure overhead.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_kernels: list[object] = []

# Widens a stored 32-bit field. Otherwise numba compiles a helper again for each mix of integer types.
wide = cast(Callable[[Any], int], np.int64)
# An index that cannot be negative spares the code that would count it from the end.
unsigned = cast(Callable[[Any], int], np.uint64)


@functools.cache
def _source_stamp(package: str) -> str:
    """A checksum of all the source of a package, and of this one."""
    folders = {Path(folder) for name in (package, __package__) for folder in sys.modules[name].__path__}
    stamp = 0
    for path in sorted(path for folder in folders for path in folder.rglob("*.py")):
        stamp = zlib.crc32(path.read_bytes(), stamp)
    return f"{stamp:08x}"


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk if any folder is writable."""
    # numba checks only a kernel's own file for changes, not those of the helpers and constants that it uses.
    function.__qualname__ += f"_{_source_stamp(function.__module__.partition('.')[0])}"
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        compiled = numba.njit(**_OPTIONS)(function)
    guard_cache(compiled)
    _kernels.append(compiled)
    return cast(Function, compiled)


def pinned(compiled: Callable[..., None], *arguments: object) -> Callable[..., None]:
    """A kernel for exactly these types of arguments, which it no longer checks: that saves a microsecond a call."""
    if not hasattr(compiled, "compile"):  # NUMBA_DISABLE_JIT
        return compiled
    return cast(Callable[..., None], compiled.compile(tuple(map(numba.typeof, arguments))))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined into them."""
    compile_inline = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)
    return cast(Function, compile_inline(function))


def merged(function: Function) -> Function:
    """A helper with few callers, and much code below it. numba optimises every helper anew with all that it calls."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """A large helper with several callers. It is not copied into each."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause, once, when a kernel of ours is not in the cache."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"] in _kernels:
            self.given = True
            logging.getLogger(__package__).warning(
                "Compiling racetrack for this machine. This takes a few seconds, and is kept for next time."
            )

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
