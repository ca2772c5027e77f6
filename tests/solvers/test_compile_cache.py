"""The cache of compiled code, with a small package of kernels that each test runs in new processes."""

import os
import re
import subprocess
import sys

import pytest

from tests.exhaustive import only_the_first_is_quick

KERNEL = """
from sums.settings.constants import STEP
from solvers.jit import kernel

@kernel
def stepped(value):
    return value + STEP
"""


@pytest.fixture
def run(tmp_path):
    """Gives what the kernel makes of 1, and whether it had to be compiled."""
    for folder in ("sums/kernels", "sums/settings"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "sums/kernels/stepping.py").write_text(KERNEL)
    (tmp_path / "sums/settings/constants.py").write_text("STEP = 10")

    def run():
        command = [sys.executable, "-B", "-c", "from sums.kernels.stepping import stepped; print(stepped(1))"]
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return int(done.stdout), "Compiling" in done.stderr

    return run


def test_a_constant_from_another_folder_is_part_of_the_key(run, tmp_path):
    assert [run(), run()] == [(11, True), (11, False)]
    (tmp_path / "sums/settings/constants.py").write_text("STEP = 20")
    assert run() == (21, True)


def with_another_constant(data):
    """The file still unpickles, but its machine code adds 11."""
    add_ten = rb"(?<=\x48\x83[\xc0-\xc7])\x0a|(?<=\x48\x8d[\x40-\x7f])\x0a"
    damaged, count = re.subn(add_ten, b"\x0b", data)
    return damaged if count else data.replace(b"stepped", b"stopped")  # on another processor


@pytest.mark.parametrize(
    ("suffix", "damage"),
    only_the_first_is_quick(("nbi", lambda data: data[:40]), ("nbc", lambda data: b""), ("nbc", with_another_constant)),
    ids=["a torn index", "empty code", "changed code"],
)
def test_a_damaged_cache_is_discarded_and_made_again(run, tmp_path, suffix, damage):
    run()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [run(), run()] == [(11, True), (11, False)]


def test_a_cache_that_cannot_be_written_costs_only_time(run, tmp_path):
    run()
    (path,) = tmp_path.rglob("*.nbi")
    path.unlink()
    path.mkdir()
    assert run() == (11, True)
