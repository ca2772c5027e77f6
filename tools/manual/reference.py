"""The pages that come from the code: the commands' help, and the docstrings of the public names."""

import importlib
import inspect
from pathlib import Path

from sphinx.ext.autodoc.mock import mock

from racetrack_env.policies.reference import ReferencePolicy
from solvers import Course
from tools.manual.commands import commands_page
from tools.manual.conf import autodoc_mock_imports
from tools.manual.headings import heading

MODULES = {
    "solvers": "Courses, their rules and the exact solvers.",
    "racetrack_env": (
        "Files, policies, wrappers, scores and datasets. Importing it registers the environments, "
        "whose ids and arguments are in :doc:`/docs/environments`."
    ),
    "racetrack_env.sb3": "The adapter for Stable-Baselines3. It needs the ``sb3`` extra.",
    "game": "Opening the game from Python.",
}
# Users get these from public functions, and never make one themselves.
RESULTS = {
    "solvers": ["solvers.two_points.lengths.FeasibleLengths", "solvers.course.Travel"],
    "racetrack_env": [
        "racetrack_env.evaluation.results.Evaluation",
        "racetrack_env.evaluation.results.Episode",
        "racetrack_env.evaluation.suite.Suite",
        "racetrack_env.datasets.episode.DatasetEpisode",
    ],
}
# Members that only our own packages have a use for.
INNER_MEMBERS = {
    "Circuit": [
        "check_road_leads_on",
        "codes",
        "crawling_moves",
        "distances",
        "laps_to_follow",
        "road",
        "slow_way",
        "slow_way_bytes",
        "start_in_words",
        "steps_to",
    ],
}
# Only a function makes these, so their constructors are not shown.
NEVER_CONSTRUCTED = ("ExactScore", "Solution", "TargetPolicy")


def write_reference(source: Path) -> list[str]:
    """Write the pages into `source`, and return their names."""
    pages = {"commands": commands_page()} | {name: _page_of(name) for name in MODULES}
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
            errors.append(f".. autoexception:: {module_name}.{name}\n   :show-inheritance:")
        else:
            classes.append(_class_entry(module_name, name, thing))
    results = [f".. autoclass:: {name}()" for name in RESULTS.get(module_name, ())]

    parts = [heading(module_name, "="), MODULES[module_name]]
    sections = {"Functions": functions, "Classes": classes, "Results": results, "Errors and warnings": errors}
    for title, entries in sections.items():
        if entries:
            parts += [heading(title, "-"), *entries]
    return "\n\n".join(parts) + "\n"


def _class_entry(module_name: str, name: str, thing: type) -> str:
    lines = [f".. autoclass:: {module_name}.{name}{'()' if name in NEVER_CONSTRUCTED else ''}"]
    if Course in thing.__bases__:
        lines.append(":show-inheritance:")
    if name in INNER_MEMBERS:
        lines.append(f":exclude-members: {', '.join(INNER_MEMBERS[name])}")
    if issubclass(thing, ReferencePolicy):
        lines += [":inherited-members:", ":special-members: __call__"]
    return "\n   ".join(lines)
