"""The shortcuts through numba's compiler change no result, leave numba as it was, and can be done without."""

import gc
import itertools
import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core import types

from solvers.jit import helper, shortcuts
from solvers.jit.bits import lowest_set_bit
from tests.exhaustive import only_the_first_is_quick

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

KERNELS = """
from solvers.jit import helper, kernel, subroutine

@helper
def scaled(value, factor):
    return min(value, 100) * factor

@subroutine
def twice_scaled(value):
    return scaled(value, 2) + scaled(value, 3)

@kernel
def inner(value):
    return twice_scaled(value) - scaled(value, -1)

@kernel
def outer(value):
    return inner(value) + inner(value / 2)
"""


@pytest.fixture
def run(tmp_path):
    """Gives what some code prints, in a new process that can import `sums.kernels`."""
    (tmp_path / "sums").mkdir()
    (tmp_path / "sums/kernels.py").write_text(KERNELS)

    def run(code):
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", code]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    return run


def test_the_installed_numba_has_every_part_that_the_shortcuts_use():
    assert shortcuts.are_available()


def test_a_helper_is_compiled_once_for_all_constants_and_its_kernels_are_cached(run):
    code = "from sums.kernels import *; print(outer(7), len(scaled.signatures))"
    assert run(code) == ["63.0", "2"]  # for whole numbers, and for floats
    assert run(code) == ["63.0", "0"]


@pytest.mark.parametrize("gone", only_the_first_is_quick("JITCodeLibrary", "CodeLibrary._finalized"))
def test_a_numba_without_a_private_part_gives_the_same_result(run, gone):
    code = f"""
from numba.core import codegen
from unittest.mock import patch
with patch("numba.core.codegen.{gone}"):
    del codegen.{gone}
    import solvers.jit
    codegen.{gone} = None
from sums.kernels import *
print(outer(7), type(scaled).__name__)
"""
    assert run(code) == ["63.0", "CPUDispatcher"]


def test_a_numba_without_its_private_options_and_its_pickler_gives_the_same_result(run):
    code = """
from numba.core import cpu, serialize
from unittest.mock import patch
del cpu._options_mixin._nrt
with patch("numba.core.serialize.dumps"):
    del serialize.dumps
    import solvers.jit
    serialize.dumps = None
from sums.kernels import *
print(outer(7), "_nrt" in outer.targetoptions, type(outer._cache._cache_file).__name__)
"""
    assert run(code) == ["63.0", "False", "IndexDataCacheFile"]


def test_python_cannot_call_a_helper():
    with pytest.raises(TypeError, match="only compiled code can call"):
        helper(lambda value: value)(1)


def test_compiling_leaves_numba_and_the_collector_as_they_were_even_if_it_fails():
    before = types.Function.get_call_type
    compile_kernel = numba.njit(pipeline_class=shortcuts.KernelCompiler)
    assert compile_kernel(lambda row: row[0] + 1)(np.array([4])) == 5
    with pytest.raises(numba.TypingError):
        compile_kernel(lambda value: value[0])(4)
    assert types.Function.get_call_type is before
    assert gc.isenabled()


def test_ctrl_c_as_llvm_ends_its_work_is_raised_and_the_kernel_can_be_compiled_again(run):
    code = """
from numba.core.codegen import JITCodeLibrary
from sums.kernels import inner

def interrupt_once(library, machine_code):
    if machine_code and library.name.startswith("inner"):
        del JITCodeLibrary._compiled_object
        raise KeyboardInterrupt

JITCodeLibrary._compiled_object = property(lambda library: None, interrupt_once)
try:
    inner(7)
except KeyboardInterrupt:
    print("interrupted", inner(7))
"""
    assert run(code) == ["interrupted", "42"]


def test_min_and_max_are_those_of_python():
    def extremes(first, second):
        return min(first, second), max(first, second), min(first, -1), max(0, second), min(first, second, 3)

    compiled = numba.njit(pipeline_class=shortcuts.KernelCompiler)(extremes)
    numbers = [-(2**63), -5, -1, 0, 7, 2**63 - 1]
    for pair in [*itertools.product(numbers, repeat=2), (0.5, -2), (np.int32(-4), 2**40)]:
        assert compiled(*pair) == extremes(*pair)


def test_the_lowest_set_bit_is_the_same_compiled():
    compiled = numba.njit(lambda mask: lowest_set_bit(mask))
    for mask, place in ((0, 32), (1, 0), (0b101000, 3), (2**31, 31), (2**32 - 1, 0)):
        assert compiled(np.uint32(mask)) == lowest_set_bit(np.uint32(mask)) == place
