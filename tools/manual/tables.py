"""A Sphinx extension that marks what has no room in a table on a phone, for `site.css` to stack or to widen."""

import itertools
from statistics import mean

from docutils import nodes
from sphinx.application import Sphinx

# In characters.
_LONGEST_MEAN_PHRASE = 30
_LONGEST_WORD_BESIDE_A_SENTENCE = 20

_MOST_WORDS_IN_A_NARROW_CELL = 4


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _mark_tables)


def _mark_tables(_app: Sphinx, page: nodes.document, _name: str) -> None:
    for table in page.findall(nodes.table):
        header, *rows = (list(row.findall(nodes.entry)) for row in table.findall(nodes.row))
        texts = [cell.astext() for row in rows for cell in row]
        mean_lengths = [mean(len(cell.astext()) for cell in column) for column in zip(*rows, strict=True)]
        has_sentences = max(mean_lengths, default=0) > _LONGEST_MEAN_PHRASE
        has_long_words = any(len(word) > _LONGEST_WORD_BESIDE_A_SENTENCE for text in texts for word in text.split())
        if has_sentences and (len(header) > 2 or has_long_words):
            table["classes"].append("stacked")
            for row in rows:
                _name_the_cells(row, header)
        elif len(header) > 2:
            for cell in itertools.chain(*rows):
                if len(cell.astext().split()) > _MOST_WORDS_IN_A_NARROW_CELL:
                    cell["classes"].append("phrase")


def _name_the_cells(row: list[nodes.entry], header: list[nodes.entry]) -> None:
    """Stacked cells have no header above them, so each begins with its own."""
    for cell, title in zip(row, header, strict=True):
        if not cell.astext():
            cell["classes"].append("empty")
        elif title.astext():
            cell.insert(0, nodes.inline(text=title.astext(), classes=["column-name"]))
