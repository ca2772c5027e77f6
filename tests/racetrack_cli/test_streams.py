"""The command in a real shell, where its streams may be full, closed, cut short or in any code page."""

import csv
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from racetrack_env import load_replay, save_course
from solvers import CityCourse
from tests.exhaustive import only_the_first_is_quick

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a POSIX shell and /dev/full")


@pytest.fixture
def shell(tmp_path):
    def shell(command, **variables):
        line = f"exec {shlex.quote(sys.executable)} -m racetrack_cli {command}"
        return subprocess.run(line, shell=True, cwd=tmp_path, env=os.environ | variables, capture_output=True)

    return shell


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("suite >/dev/full", "standard output: no space left on device"),
        ("--help >/dev/full", "standard output: no space left on device"),
        ("replay orbit --verify >&-", "standard output: it is closed"),
        ("convert - out.json <&-", "standard input: it is closed"),
    ],
)
def test_a_stream_that_cannot_be_used_gets_one_line(shell, command, message):
    done = shell(command, PYTHONUNBUFFERED="")
    assert (done.returncode, done.stderr.decode()) == (1, f"racetrack: {message}\n")


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_with_nowhere_for_messages_the_work_is_still_done(shell, redirection):
    done = shell(f"convert star out.json {redirection}")
    assert (done.returncode, done.stdout) == (0, b"Star: 6 cities in 2D\n")


@pytest.mark.slow
def test_json_and_csv_hold_any_name_in_any_code_page(shell, tmp_path):
    name = "Łódź \U0001f3c1 \x9b2J \x7f \u202e"
    save_course(CityCourse([(0, 0), (2, 0)], name), tmp_path / "course.json")
    command = "evaluate --suite course.json --policy optimal"
    text = shell(f"{command} --json", PYTHONIOENCODING="cp1252").stdout.decode("ascii")
    assert json.loads(text)["episodes"][0]["course"] == name
    assert text.replace("\n", "").isprintable()
    (row,) = csv.DictReader(shell(f"{command} --csv", PYTHONIOENCODING="cp1252").stdout.decode("utf-8").splitlines())
    assert row["course"] == "Łódź \U0001f3c1 " + r"\x9b2J \x7f \u202e"


@pytest.mark.parametrize(
    ("command", "written"),
    only_the_first_is_quick(
        ("solve star --json --replay out.json", "out.json"),
        ("replay orbit --verify --export out.json", "out.json"),
        ("evaluate --suite star --policy random --csv --save-worst out", "out/random-star.json"),
    ),
)
def test_files_are_written_although_the_reader_has_gone(tmp_path, command, written):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([sys.executable, "-m", "racetrack_cli", *command.split()], cwd=tmp_path, stdout=writing)
    os.close(writing)
    assert done.returncode == 141
    assert load_replay(tmp_path / written).moves > 0
