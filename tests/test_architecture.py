import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["racetrack_cli", "game", "racetrack_env", "solvers"]


def imports_of(package):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path}: a relative import"
                yield path, node.module.split(".")[0]
            elif isinstance(node, ast.Import):
                yield from ((path, alias.name.split(".")[0]) for alias in node.names)


@pytest.mark.parametrize("package", LAYERS[1:])
def test_imports_point_down(package):
    above = LAYERS[: LAYERS.index(package)]
    assert [(path, name) for path, name in imports_of(package) if name in above] == []


def test_the_solvers_use_only_numpy_and_numba():
    assert {name for _, name in imports_of("solvers")} - sys.stdlib_module_names == {"solvers", "numpy", "numba"}


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("from racetrack_cli.main import build_parser; build_parser().format_help()", {"numba", "pygame", "numpy"}),
        ("import racetrack_env, solvers, game", {"numba", "pygame"}),
        ("import game.frontend.game", {"numba"}),
        (
            "import gymnasium; env = gymnasium.make('racetrack_env:Racetrack-v0'); env.reset(); env.step(0)",
            {"pygame", "solvers.multipoint"},
        ),
    ],
)
def test_heavy_modules_wait_until_they_are_needed(code, absent):
    script = f"{code}; import sys; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not absent & set(loaded)
