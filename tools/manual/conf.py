"""Sphinx's settings. The site asks no other server for anything, and works when it is opened as files."""

from typing import ClassVar

from pygments.lexer import inherit
from pygments.lexers.shell import BashLexer
from pygments.token import Name

project = "Racetrack"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "tools.manual.docstrings",
    "tools.manual.passages",
    "tools.manual.tables",
]
exclude_patterns = ["files/**/*.md"]  # downloads
smartquotes = False  # it would make a dash of the hyphens of an option
myst_heading_anchors = 4
suppress_warnings = ["misc.highlighting_failure"]

default_role = "code"
add_module_names = False
toc_object_entries_show_parents = "hide"
maximum_signature_line_length = 80
napoleon_numpy_docstring = False
napoleon_use_ivar = True
napoleon_custom_sections = ["Returns", "Yields"]  # as plain text: otherwise what precedes a colon is taken for a type
autodoc_default_options = {"members": True}
autodoc_inherit_docstrings = False  # or every kind of course would repeat all of Course
autodoc_member_order = "bysource"
autodoc_mock_imports = ["stable_baselines3"]
autodoc_typehints = "none"  # numpy's fill several lines each, and the docstrings say it in words

html_theme = "furo"
html_title = project
templates_path = ["templates"]
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False


class CommandLexer(BashLexer):
    """For our commands, which are shown with no prompt. It marks their options for `site.css`."""

    tokens: ClassVar = {"root": [(r"--[a-z][a-z-]*", Name.Attribute), inherit]}


def setup(app):
    app.add_lexer("console", CommandLexer)
    app.add_lexer("sh", CommandLexer)
