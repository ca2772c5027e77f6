"""The rules of docs/architecture.md. Every import counts, also one in a function or one for types alone."""

import ast
import functools
import graphlib
import importlib
import inspect
import re
import subprocess
import sys
import types
from pathlib import Path

import pytest

from racetrack_env.kinds.registry import FOLDERS, all_kinds

ROOT = Path(__file__).parents[1]
LAYERS = ["racetrack_cli", "game.frontend", "game.logic", "racetrack_env", "solvers"]
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("racetrack_cli", "game", "racetrack_env", "solvers")
    for path in (ROOT / package).rglob("*.py")
}
TREES = {module: ast.parse(path.read_bytes()) for module, path in PATHS.items()}


# A name that is imported from the package itself counts as an import of the module that defines it.
HOMES = {
    f"racetrack_env.{alias.name}": node.module
    for node in TREES["racetrack_env"].body
    if isinstance(node, ast.ImportFrom)
    for alias in node.names
}


def imports_in(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import"
            for full_name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield full_name if full_name in TREES else HOMES.get(full_name, node.module)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


IMPORTS = {module: set(imports_in(tree)) for module, tree in TREES.items()}


def within(modules, *packages):
    return {module for module in modules if f"{module}.".startswith(tuple(f"{package}." for package in packages))}


def reached_from(modules):
    reached = set(modules)
    while further := {other for module in reached for other in IMPORTS.get(module, ())} - reached:
        reached |= further
    return reached


ABOVE_THE_SOLVERS = set(TREES) - within(TREES, "solvers")
SHARED = ABOVE_THE_SOLVERS - within(TREES, *FOLDERS)


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_down(layer):
    assert not within(reached_from(within(TREES, layer)), *LAYERS[: LAYERS.index(layer)])


def test_the_solvers_use_only_numpy_and_numba():
    packages = {module.partition(".")[0] for module in reached_from(within(TREES, "solvers"))}
    assert packages - sys.stdlib_module_names == {"solvers", "numpy", "numba"}


def test_there_is_no_circle_of_imports():
    graph = {module: IMPORTS[module] for module in ABOVE_THE_SOLVERS}
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= ABOVE_THE_SOLVERS  # or it raises, with the circle


SOLVERS = within(TREES, "solvers")
LOOKUP = "solvers.lookup"
RULES = {
    "solvers.configuration",
    "solvers.course",
    "solvers.cities",
    "solvers.goals",
    "solvers.compiled_rules",
    "solvers.tours.rules",
    *(f"solvers.circuits.{name}" for name in ("grid", "road", "rule_book", "rules", "compiled_rules", "reversing")),
}
TOOLS = {f"solvers.{name}" for name in ("arguments", "array_types", "budget", "errors", "notebooks")}
TOOLS |= within(TREES, "solvers.jit", "solvers.compile_progress")


def test_rules_reach_algorithms_only_through_the_lookup():
    for module in RULES | TOOLS:
        assert within(IMPORTS[module], "solvers") <= RULES | TOOLS | {LOOKUP}, module
    assert {module for module in TREES if LOOKUP in IMPORTS[module]} <= RULES


def test_the_solvers_have_no_circle_of_imports_but_through_the_lookup():
    graph = {module: IMPORTS[module] for module in SOLVERS - {LOOKUP}}
    # These two are both rules, and each makes the other: `CityCourse.in_any_order()` and `TourCourse.listed`.
    graph["solvers.cities"] = graph["solvers.cities"] - {"solvers.tours.rules"}
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= SOLVERS  # or it raises, with the circle


def test_the_logic_of_the_game_needs_no_pygame():
    assert "pygame" in reached_from(["game.frontend.app"])
    assert "pygame" not in reached_from(within(TREES, "game.logic"))


def test_a_screen_imports_another_only_to_build_on_it():
    screens = within(TREES, "game.frontend.screens")
    for module in set(TREES) - {"game.frontend.game"}:
        nodes = list(ast.walk(TREES[module]))
        bases = {ast.unparse(base).partition("[")[0] for node in nodes for base in getattr(node, "bases", ())}
        for node in nodes:
            if isinstance(node, ast.ImportFrom) and node.module in screens:
                assert bases & {alias.name for alias in node.names}, f"{module} imports {node.module}"


def test_shared_code_never_tests_for_a_kind_of_course():
    types, ids = {kind.course_type.__name__ for kind in all_kinds()}, {kind.env_id for kind in all_kinds()}
    found = []
    for module in SHARED:
        for node in ast.walk(TREES[module]):
            is_type_test = isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass")
            if is_type_test or isinstance(node, ast.Compare | ast.MatchClass):
                named = {getattr(part, "id", None) or getattr(part, "value", None) for part in ast.walk(node)}
                found += [f"{module}, line {node.lineno}" for _ in named & (types | ids)]
    assert found == []


def test_only_what_is_about_one_kind_imports_its_folder():
    assert {module for module in SHARED if within(IMPORTS[module], *FOLDERS)} == {
        "racetrack_env",  # for its public names
        "racetrack_env.evaluation.bundled_suites",
        "racetrack_env.language.levels",
        "game.frontend.screens.home",  # its backdrop is a random circuit
        "game.frontend.screens.city_editor",
        "game.frontend.screens.circuit_editor",
    }
    for index, folder in enumerate(FOLDERS[:-1]):  # a kind may build on an earlier one
        assert not [module for module in within(TREES, folder) if within(IMPORTS[module], *FOLDERS[index + 1 :])]


@pytest.mark.parametrize(
    ("private_parts", "home"),
    [
        (r"numba\.(core|cpython|np)\b|\b_nrt\b", "solvers.jit"),
        (r"torch[\w.]*\._|default_collate_fn_map", "racetrack_env.datasets.episode"),
        (
            r"\b_(last_obs|last_original_obs|last_episode_starts|total_timesteps|get_indices|reset_seeds)\b",
            "racetrack_env.policies.models.traces",
        ),
        (r"openpyxl[\w.]*\._[a-z]|ExcelReader", "racetrack_env.files.formats.workbooks.sheets"),
    ],
    ids=["numba", "torch", "Stable-Baselines3", "openpyxl"],
)
def test_the_private_parts_of_a_library_are_used_in_one_place(private_parts, home):
    users = {module for module, path in PATHS.items() if re.search(private_parts, path.read_text(encoding="utf-8"))}
    assert users
    assert users == within(users, home)


def test_the_product_uses_no_test_tools():
    assert not within(reached_from(TREES), "unittest", "pytest", "tests")


def test_racetrack_env_has_few_loose_files():
    assert len(list((ROOT / "racetrack_env").glob("*.py"))) <= 6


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


def public_things():
    for package in map(importlib.import_module, ("solvers", "racetrack_env", "game")):
        for name in package.__all__:
            thing = getattr(package, name)
            yield name, thing
            ours = [base for base in getattr(thing, "__mro__", ()) if within([base.__module__], *LAYERS)]
            for member in {member for base in ours for member in vars(base) if not member.startswith("_")}:
                if isinstance(getattr(thing, member), property | functools.cached_property | types.FunctionType):
                    yield f"{name}.{member}", getattr(thing, member)


def test_everything_public_says_what_it_does_what_it_takes_and_what_it_returns():
    for name, thing in public_things():
        text = inspect.getdoc(thing)
        assert text, name
        if inspect.isfunction(thing):
            signature = inspect.signature(thing)
            assert "Args:" in text or set(signature.parameters) <= {"self"}, name
            assert "Returns:" in text or "Yields:" in text or signature.return_annotation is None, name
