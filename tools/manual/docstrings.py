"""A Sphinx extension that fits our docstrings and signatures to the reference."""

import importlib
import inspect
import itertools
import re
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.inspect import stringify_signature

from solvers.budget import DEFAULT_MEMORY_LIMIT
from tools.manual.reference import RESULTS

_PACKAGES = ("solvers", "racetrack_env")
_NAME = re.compile(r"(?<!`)`(\w+)`(?!`)")
_PAGE = re.compile(r"\bdocs/([\w-]+)\.md\b")
_OPAQUE_DEFAULT = re.compile(r"<function .*?>+|<factory>")
# Handlers with lower numbers run earlier. Napoleon reads the sections of a docstring.
_NAPOLEON = 500


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _keep_colons, priority=_NAPOLEON - 1)
    app.connect("autodoc-process-docstring", _link_and_drop_types, priority=_NAPOLEON + 1)
    app.connect("autodoc-process-signature", _readable_signature)
    app.connect("autodoc-skip-member", _skip_bare_fields)


def _keep_colons(_app: Sphinx, kind: str, _name: str, _thing: Any, _options: Any, lines: list[str]) -> None:
    """Napoleon takes all before an attribute's first colon for its type, so it is given an empty one."""
    if kind in ("attribute", "property") and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def _link_and_drop_types(_app: Sphinx, _kind: str, _name: str, _thing: Any, _options: Any, lines: list[str]) -> None:
    """Public names and the manual's pages become links. The types of attributes go, as those of arguments do."""
    kept = [line for line in lines if not line.startswith(":vartype ")]
    lines[:] = [_PAGE.sub(r":doc:`/docs/\1`", _NAME.sub(_link_if_public, line)) for line in kept]


def _link_if_public(found: re.Match[str]) -> str:
    name = found[1]
    for package in _PACKAGES:
        if name in importlib.import_module(package).__all__:
            return f":py:obj:`~{package}.{name}`"
    for path in itertools.chain(*RESULTS.values()):
        if path.endswith(f".{name}"):
            return f":py:obj:`~{path}`"
    return found[0]


def _readable_signature(
    _app: Sphinx, kind: str, _name: str, thing: Any, _options: Any, signature: str | None, _returns: str | None
) -> tuple[str, str] | None:
    if not signature:
        return None
    if kind == "class" and re.search(r"\(\*args|\*_\b", signature):  # that of a base's __new__
        constructor = inspect.signature(thing.__init__)
        without_self = list(constructor.parameters.values())[1:]
        signature = stringify_signature(constructor.replace(parameters=without_self), show_annotation=False)
    signature = signature.replace(str(DEFAULT_MEMORY_LIMIT), f"{DEFAULT_MEMORY_LIMIT // 2**30} * 2**30")
    return _OPAQUE_DEFAULT.sub("...", signature), ""


def _skip_bare_fields(_app: Sphinx, _kind: str, name: str, thing: Any, _skip: bool, _options: Any) -> bool | None:
    """Python gives each field of a named tuple a docstring that says only its number."""
    return True if str(getattr(thing, "__doc__", "")).startswith("Alias for field number") else None
