"""A Sphinx extension that marks the tables whose sentences have no room on a phone. `site.css` stacks their cells."""

from docutils import nodes
from sphinx.application import Sphinx

# In characters.
_LONGEST_PHRASE = 40
_LONGEST_WORD_BESIDE_A_SENTENCE = 20


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _mark_tables)


def _mark_tables(_app: Sphinx, page: nodes.document, _name: str) -> None:
    for table in page.findall(nodes.table):
        header, *rows = (list(row.findall(nodes.entry)) for row in table.findall(nodes.row))
        texts = [cell.astext() for row in rows for cell in row]
        has_sentences = any(len(text) > _LONGEST_PHRASE for text in texts)
        has_long_words = any(len(word) > _LONGEST_WORD_BESIDE_A_SENTENCE for text in texts for word in text.split())
        if has_sentences and (len(header) > 2 or has_long_words):
            table["classes"].append("stacked")
            for row in rows:
                _name_the_cells(row, header)


def _name_the_cells(row: list[nodes.entry], header: list[nodes.entry]) -> None:
    """Stacked cells have no header above them, so each begins with its own."""
    for cell, title in zip(row, header, strict=True):
        if cell.astext() and title.astext():
            cell.insert(0, nodes.inline(text=title.astext(), classes=["column-name"]))
