"""The pages that come from the code: the commands' help, and the docstrings of the public names."""

import importlib
import inspect
from pathlib import Path

from sphinx.ext.autodoc.mock import mock

from tools.manual.conf import autodoc_mock_imports

MODULES = {
    "solvers": "Courses, their rules and the exact solvers.",
    "racetrack_env": "Files, policies, wrappers, scores and datasets. Importing it registers the environments.",
    "racetrack_env.sb3": "The adapter for Stable-Baselines3. It needs the ``sb3`` extra.",
    "game": "Opening the game from Python.",
}
# Users get these from public functions, and never make one themselves.
RESULTS = {
    "racetrack_env": [
        "racetrack_env.evaluation.results.Evaluation",
        "racetrack_env.evaluation.suite.Suite",
        "racetrack_env.datasets.episode.DatasetEpisode",
    ]
}
COMMANDS = """\
Commands
========

.. highlight:: text

.. argparse::
   :module: racetrack_cli.main
   :func: build_parser
   :prog: racetrack
   :nodefault:
"""


def write_reference(source: Path) -> list[str]:
    """Write the pages into `source`, and return their names."""
    pages = {"commands": COMMANDS} | {name: _page_of(name) for name in MODULES}
    (source / "reference").mkdir()
    for name, text in pages.items():
        (source / "reference" / f"{name}.rst").write_text(text, encoding="utf-8")
    return [f"reference/{name}" for name in pages]


def _page_of(module_name: str) -> str:
    with mock(autodoc_mock_imports):
        module = importlib.import_module(module_name)
    functions = []
    classes = []
    errors = []
    for name in module.__all__:
        thing = getattr(module, name)
        if not inspect.isclass(thing):
            functions.append(f".. autofunction:: {module_name}.{name}")
        elif issubclass(thing, Exception):
            errors.append(f".. autoexception:: {module_name}.{name}")
        else:
            classes.append(f".. autoclass:: {module_name}.{name}")
    results = [f".. autoclass:: {name}()" for name in RESULTS.get(module_name, ())]

    parts = [_heading(module_name, "="), MODULES[module_name]]
    sections = {"Functions": functions, "Classes": classes, "Results": results, "Errors and warnings": errors}
    for title, entries in sections.items():
        if entries:
            parts += [_heading(title, "-"), *entries]
    return "\n\n".join(parts) + "\n"


def _heading(title: str, underline: str) -> str:
    return f"{title}\n{underline * len(title)}"
