"""The options that we compile with. The private ones only save time, and are left out if numba lacks them."""


def _if_known(**options: bool) -> dict[str, bool]:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


# Kernels never allocate, so reference counting would be pure overhead.
NO_REFERENCE_COUNTS = _if_known(_nrt=False)
KERNEL_OPTIONS = {"nogil": True, "error_model": "numpy", **NO_REFERENCE_COUNTS, **_if_known(no_cfunc_wrapper=True)}


def helper_options(is_inlined: bool) -> dict[str, object]:
    return {**KERNEL_OPTIONS, **_if_known(no_cpython_wrapper=True, forceinline=is_inlined)}
