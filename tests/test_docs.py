"""The examples in the README and the manual run and print what the page shows, and the links lead somewhere.

A page's blocks run in order, in one empty folder. The word after the backticks says what is done with each:

- `python` is run, and `sh` is run a line at a time. A command that ends in `# refused` must fail.
- `py` and `console` are too slow, or need a display or an extra, so they are only parsed.
- `text` directly below a `python` or `sh` block is what that block prints. `...` stands for whatever varies or is
  left out. Lines from standard error may be shown, or not.
- `json` is a replay, which must load.
- A block with `title="NAME"` is saved as a file of that name, for the examples below it.
"""

import doctest
import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from racetrack_cli.main import build_parser, main
from racetrack_env import load_replay

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r'^```(?P<language>\w+)(?: title="(?P<file_name>[^"]+)")?\n(?P<text>.*?)^```$'
    r"(?=\s*^```text\n(?P<shown>.*?)^```$|)",
    re.MULTILINE | re.DOTALL,
)


class Block(NamedTuple):
    language: str
    file_name: str | None
    text: str
    shown: str | None


def blocks(markdown):
    return [Block(**found.groupdict()) for found in BLOCK.finditer(markdown)]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def lines_of(text):
    return [line.rstrip() for line in text.strip("\n").splitlines()]


def is_shown_truly(shown, printed):
    said_aside = set(lines_of(printed.err)) - set(lines_of(printed.out))
    wanted = "\n".join(line for line in lines_of(shown) if line not in said_aside)
    return doctest.OutputChecker().check_output(wanted, "\n".join(lines_of(printed.out)), doctest.ELLIPSIS)


def commands_in(block):
    for line in block.text.replace("\\\n", " ").splitlines():
        if words := shlex.split(line, comments=True):
            yield words, line.endswith("# refused")


def run_block(block, names):
    if block.file_name:
        Path(block.file_name).write_text(block.text, encoding="utf-8")
    elif block.language == "json":
        Path("example.json").write_text(block.text, encoding="utf-8")
        assert load_replay("example.json").racers
    elif block.language == "python":
        exec(compile(block.text, "example", "exec"), names)
    elif block.language == "py":
        compile(block.text, "example", "exec")
    elif block.language == "sh":
        for (program, *arguments), is_refused in commands_in(block):
            assert (program, main(arguments)) == ("racetrack", 1 if is_refused else 0), arguments
    elif block.language == "console":
        for (program, *arguments), _ in commands_in(block):
            if program == "racetrack" and arguments and not {"--help", "--version"} & set(arguments):
                build_parser().parse_args(arguments)


def stale_outputs(markdown, capsys):
    """Runs every example, and describes each whose output is not what the page shows."""
    names = {}
    faults = []
    for block in blocks(markdown):
        run_block(block, names)
        printed = capsys.readouterr()
        has_run = block.language in ("python", "sh") and not block.file_name
        if has_run and block.shown is not None and not is_shown_truly(block.shown, printed):
            faults.append(f"{block.text}--- the page shows\n{block.shown}--- but it prints\n{printed.err}{printed.out}")
    return faults


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if faults := stale_outputs(page.read_text(encoding="utf-8"), capsys):
        pytest.fail("\n".join([*faults, "Write ... for a part that varies."]), pytrace=False)


@pytest.mark.parametrize(
    ("shown", "is_stale"),
    [("12 moves", False), ("a note\n12 moves", False), ("... moves", False), ("13 moves", True), ("a note", True)],
)
def test_a_stale_output_is_noticed(shown, is_stale, capsys):
    example = "import sys\nprint('a note', file=sys.stderr)\nprint(12, 'moves')"
    assert bool(stale_outputs(f"```python\n{example}\n```\n\n```text\n{shown}\n```\n", capsys)) == is_stale


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)
