"""Sphinx's settings. The site asks no other server for anything, and works when it is opened as files."""

from pygments.lexers.shell import BashLexer

project = "Racetrack"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "tools.manual.docstrings",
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
napoleon_use_ivar = True
napoleon_custom_sections = ["Returns", "Yields"]  # as plain text: otherwise what precedes a colon is taken for a type
autodoc_default_options = {"members": True}
autodoc_inherit_docstrings = False  # or every kind of course would repeat all of Course
autodoc_member_order = "bysource"
autodoc_mock_imports = ["stable_baselines3"]
autodoc_typehints = "none"  # numpy's fill several lines each, and the docstrings say it in words

html_theme = "furo"
html_title = project
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_show_search_summary = False  # it fetches each page that is found, which a browser forbids among files


def setup(app):
    app.add_lexer("console", BashLexer)  # our commands are shown with no prompt
