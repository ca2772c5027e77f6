"""The manual as a static site, which `make docs` builds with Sphinx.

The Markdown is written for the repository. `pages` adapts a copy of it, `reference` adds the pages that come from the
code, and `building` runs Sphinx on both, with the settings in `conf`.
`docstrings`, `passages` and `tables` are its extensions.
"""
