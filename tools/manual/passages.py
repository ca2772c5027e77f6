"""A Sphinx extension that lists the site's passages for `static/search.js`.

Sphinx's own search finds only whole pages, which it lists by the alphabet. Among files, it can show no text from them.
"""

import json
from collections.abc import Iterator
from typing import NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


class _Passage(NamedTuple):
    """A section, or an entry of the reference, without those inside it."""

    address: str
    page: str
    title: str
    text: str


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _write_passages)


def _write_passages(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        pages = [name for name in sorted(app.env.found_docs) if "nosearch" not in app.env.metadata[name]]
        passages = [passage._asdict() for name in pages for passage in _passages_of(app, name)]
        # A script, because a browser does not let one file fetch another.
        script = f"const PASSAGES = {json.dumps(passages)};\n"
        (app.outdir / "_static" / "passages.js").write_text(script, encoding="utf-8")


def _passages_of(app: Sphinx, name: str) -> Iterator[_Passage]:
    page = app.env.titles[name].astext()
    for part in app.env.get_doctree(name).findall(_is_a_passage):
        head, *body = part.children
        anchor = (part if isinstance(part, nodes.section) else head)["ids"][0]
        title = head.get("fullname", head.astext())
        if part.get("objtype") == "option":  # several commands may have it
            title = f"{part.parent[0].astext()}: {title}"
        text = " ".join(word for node in body for word in _own_text(node).split())
        yield _Passage(f"{name}.html#{anchor}", page, title, text)


def _is_a_passage(node: nodes.Node) -> bool:
    return isinstance(node, nodes.section) or (isinstance(node, addnodes.desc) and bool(node[0]["ids"]))


def _own_text(node: nodes.Node) -> str:
    if _is_a_passage(node) or isinstance(node, nodes.raw):
        return ""
    if isinstance(node, nodes.TextElement | nodes.Text):
        return node.astext()
    return " ".join(map(_own_text, node.children))
