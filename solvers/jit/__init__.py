"""How this package uses numba. No other module touches a private part of it.

Python calls a `kernel`. A kernel calls a `helper` or a `subroutine`, which differ only in how they are compiled.
After these decorators, read `options` and `cache`, then `shortcuts` and `call_types`, which halve the time that
compiling takes, and `watching`, which reports on it. `bits` has an instruction that numba does not offer.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solvers.jit.cache import guard_cache, source_stamp
from solvers.jit.options import KERNEL_OPTIONS, helper_options
from solvers.jit.watching import Watcher

try:
    from solvers.jit import shortcuts

    _TAKES_SHORTCUTS = shortcuts.are_available() and not numba.config.DISABLE_JIT
except (ImportError, AttributeError):  # this numba is arranged differently
    _TAKES_SHORTCUTS = False

Function = TypeVar("Function", bound=Callable[..., Any])

_watcher = Watcher()

# Widens a stored 32-bit field. Otherwise numba compiles a helper again for each mix of integer types.
wide = cast(Callable[[Any], int], np.int64)
# An index that cannot be negative spares the code that would count it from the end.
unsigned = cast(Callable[[Any], int], np.uint64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk if any folder is writable."""
    # numba checks only a kernel's own file for changes, not those of the helpers and constants that it uses.
    package = function.__module__.partition(".")[0]
    function.__qualname__ += f"_{source_stamp(package)}"
    options = {"pipeline_class": shortcuts.KernelCompiler, **KERNEL_OPTIONS} if _TAKES_SHORTCUTS else KERNEL_OPTIONS
    try:
        compiled = numba.njit(cache=True, **options)(function)
        _watcher.watch(compiled, is_kept=True)
    except RuntimeError:  # no folder is writable
        compiled = numba.njit(**options)(function)
        _watcher.watch(compiled, is_kept=False)
    guard_cache(compiled)
    return cast(Function, compiled)


def pinned(compiled: Callable[..., None], *arguments: object) -> Callable[..., None]:
    """A kernel for exactly these types of arguments, which it no longer checks: that saves a microsecond a call."""
    if not hasattr(compiled, "compile"):  # NUMBA_DISABLE_JIT
        return compiled
    signature = tuple(numba.typeof(argument) for argument in arguments)
    return cast(Callable[..., None], compiled.compile(signature))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined into them."""
    return _for_kernels_only(function, is_inlined=True)


def subroutine(function: Function) -> Function:
    """A large helper with several callers. It is not copied into each."""
    return _for_kernels_only(function, is_inlined=False)


def _for_kernels_only(function: Function, is_inlined: bool) -> Function:
    options = helper_options(is_inlined)
    if _TAKES_SHORTCUTS:
        return cast(Function, shortcuts.helper_dispatcher(function, options))
    return cast(Function, numba.njit(**options)(function))
