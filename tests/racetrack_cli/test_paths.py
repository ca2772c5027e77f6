"""Every argument that is a path, with one that the system refuses."""

import errno
import io
import os
import re
from pathlib import Path

import pytest

COMMANDS_WITH_A_PATH = [
    "tasks {}.jsonl --count 1",
    "solve {}",
    "solve star --replay {}.json",
    "solve star --tour {}",
    "convert star {}.json",
    "demo {}",
    "replay {} --verify",
    "replay {} --episode 0",
    "suite {}.json star",
    "evaluate --suite {} --policy greedy",
    "evaluate --suite star --policy {}.zip",
    "evaluate --suite star --policy {}.py:act",
    "evaluate --suite star --policy greedy --save-worst {}",
    "evaluate --compare {}",
    "dataset {}",
    "dataset {} --episodes 1",
    "dataset data --replays {}",
    "play star --opponent {}.json",
]


@pytest.mark.parametrize("command", COMMANDS_WITH_A_PATH)
def test_an_over_long_name_gets_one_line(run, command):
    out, err = run(command.format("n" * 300), 1)
    assert (out, err.count("\n")) == ("", 1)
    assert "too long" in err


@pytest.fixture
def forbidden(tmp_path, monkeypatch):
    """A folder that may not be entered or listed. Permissions would not stop root, so the system's calls refuse."""
    folder = tmp_path / "forbidden"
    folder.mkdir()

    def refusing(call, also_the_folder):
        def checked(path=".", *arguments, **keywords):
            if not isinstance(path, int):
                place = Path(os.fsdecode(path)).absolute()
                if folder in place.parents or (also_the_folder and place == folder):
                    raise PermissionError(errno.EACCES, "Permission denied", os.fsdecode(path))
            return call(path, *arguments, **keywords)

        return checked

    for module, name in ((os, "stat"), (os, "lstat"), (os, "mkdir"), (os, "open"), (io, "open")):
        monkeypatch.setattr(module, name, refusing(getattr(module, name), also_the_folder=False))
    for name in ("listdir", "scandir"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name), also_the_folder=True))


@pytest.mark.usefixtures("forbidden")
@pytest.mark.parametrize(
    "command", [*(one.format("forbidden/a") for one in COMMANDS_WITH_A_PATH), "dataset data --replays forbidden"]
)
def test_an_unreadable_folder_gets_one_line(run, command):
    out, err = run(command, 1)
    assert (out, err.count("\n")) == ("", 1)
    assert re.match("racetrack: forbidden.*: permission denied", err)
