"""A copy of the README and of docs/, changed where the site differs from the repository.

The README is the front page, and its tables under "Manual" are the navigation. A link to a source file or a folder
leads to a page that shows it.
"""

import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

RACE_PAGE = "race.html"

_FILM = re.compile(r"^!\[.*\]\(docs/images/race\.gif\)$", re.MULTILINE)
_RACE = f'<iframe class="race" title="A race to drive" allow="clipboard-write" src="{RACE_PAGE}"></iframe>'
# Code comes first, so that what looks like a link in it is passed over.
_CODE_OR_LINK = re.compile(r"^```.*?^```$|`[^`\n]*`|\]\((?P<path>[^)#:\s]+)(?P<anchor>#[^)]*)?\)", re.M | re.S)
_LANGUAGES = {".py": "python", ".js": "javascript", ".json": "json", ".toml": "toml", ".cff": "yaml"}


def copy_pages(root: Path, source: Path, reference: Sequence[str] = ()) -> None:
    """Write Sphinx's input into `source`. `reference` names the generated pages, which end the navigation."""
    root = root.resolve()
    shutil.copytree(root / "docs", source / "docs")
    for page in (root / "docs").glob("*.md"):
        _write(source / "docs" / page.name, _with_site_links(page, root, source))

    readme = _with_site_links(root / "README.md", root, source)
    groups = _groups_in(readme) | {"Reference": reference}
    navigation = [_toctree(caption, entries) for caption, entries in groups.items() if entries]
    _write(source / "index.md", "\n".join([_FILM.sub(_RACE, readme), *navigation]))


def _groups_in(readme: str) -> dict[str, Sequence[str]]:
    manual = readme.partition("\n## Manual\n")[2].partition("\n## ")[0]
    groups = {}
    for section in manual.split("\n### ")[1:]:
        caption, _, table = section.partition("\n")
        rows = re.findall(r"^\| \[([^]]+)\]\(([^)]+)\.md\)", table, re.MULTILINE)
        groups[caption] = [f"{title} <{page}>" for title, page in rows]
    return groups


def _toctree(caption: str, entries: Sequence[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *entries, "```", ""])


def _with_site_links(page: Path, root: Path, source: Path) -> str:
    def relinked(found: re.Match[str]) -> str:
        if not found["path"]:
            return found[0]
        target = (page.parent / found["path"]).resolve()
        if not target.exists() or target.is_relative_to(root / "docs"):
            return found[0]  # Sphinx follows it, or reports it
        name = "index.md" if target == root / "README.md" else _page_showing(target, root, source)
        path = Path(os.path.relpath(root / name, page.parent)).as_posix()
        return f"]({path}{found['anchor'] or ''})"

    return _CODE_OR_LINK.sub(relinked, page.read_text(encoding="utf-8"))


def _page_showing(target: Path, root: Path, source: Path) -> str:
    """Write a page for a file or a folder of the repository, and return its name."""
    shown = target.relative_to(root).as_posix()
    name = f"source/{re.sub(r'[^A-Za-z0-9]+', '-', shown).strip('-')}.md"
    if target.is_dir():
        files = [path for path in sorted(target.rglob("*")) if path.is_file() and "__pycache__" not in path.parts]
        body = "\n".join(f"- {_download(file, file.relative_to(target).as_posix(), root, source)}" for file in files)
    else:
        code = f"``````{_LANGUAGES.get(target.suffix, 'text')}\n{target.read_text(encoding='utf-8')}\n``````"
        body = f"{_download(target, 'Download this file', root, source)}\n\n{code}"
    _write(source / name, f"---\norphan: true\nnosearch: true\n---\n\n# `{shown}`\n\n{body}\n")
    return name


def _download(file: Path, words: str, root: Path, source: Path) -> str:
    copy = Path("files", file.relative_to(root))
    (source / copy).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(file, source / copy)
    return f"{{download}}`{words} </{copy.as_posix()}>`"


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
