import datetime
import json
import subprocess
import sys

import filelock
import pytest
from hypothesis import HealthCheck, given, settings

from game.logic.progress.daily import daily_course
from game.logic.progress.records import Records
from game.logic.racing.race import Race, new_players
from racetrack_env import Racer, load_course
from racetrack_env.evaluation.medals import medal_for
from racetrack_env.files.course_json import course_key
from solvers import Circuit
from tests.mutations import mutated_json
from tests.test_stored_formats import CITIES, SAMPLES

RECORDS = (SAMPLES / "records-1.json").read_text(encoding="utf-8")


def test_everyone_has_the_same_luck_and_undo_does_not_change_it():
    course = load_course("long-straight", slip=0.5)
    race = Race(course, new_players(course, 3), seed=1)
    for _ in range(18):
        race.move(7)
    first = list(race.players[0].luck)
    for _ in range(9):
        race.undo()
    for _ in range(9):
        race.move(7)
    assert [player.luck for player in race.players] == [first] * 3
    assert len(set(first)) == 2


def test_medals():
    assert [medal_for(moves, 40) for moves in (40, 41, 44, 45, 50, 51)] == [
        "Gold",
        "Silver",
        "Silver",
        "Bronze",
        "Bronze",
        None,
    ]
    assert medal_for(40, None) is None


def test_each_day_has_its_own_course():
    today, tomorrow = (daily_course(datetime.date(2027, 1, day)) for day in (1, 2))
    assert today == daily_course(datetime.date(2027, 1, 1))
    assert isinstance(today, Circuit) != isinstance(tomorrow, Circuit)


@pytest.mark.parametrize("content", [b"", b'{"format": "racetrack-rec', b"\0\xff" * 9, b"[]"])
def test_damaged_records_are_set_aside_and_never_overwritten(data_folder, content):
    data_folder.mkdir()
    (data_folder / "records-damaged.json").write_text("older")
    (data_folder / "records.json").write_bytes(content)
    Records((messages := []).append).prefer(tutorial_done=True)
    assert "records-damaged-2.json" in messages[0]
    assert (data_folder / "records-damaged-2.json").read_bytes() == content
    assert Records(pytest.fail).preferences.tutorial_done


def test_records_from_a_newer_version_are_left_alone(data_folder):
    data_folder.mkdir()
    (data_folder / "records.json").write_text(newer := json.dumps(json.loads(RECORDS) | {"version": 4}))
    Records((messages := []).append).prefer(tutorial_done=False)
    assert "upgrade" in messages[0]
    assert (data_folder / "records.json").read_text() == newer


def test_two_windows_keep_each_others_records():
    one, other = Records(pytest.fail), Records(pytest.fail)
    one.enter("a", Racer(CITIES, "You", [4]))
    other.enter("b", Racer(CITIES, "You", [4]))
    assert all(map(Records(pytest.fail).bests, "ab"))


ANOTHER_GAME = """
import sys
from game.logic.progress.records import Records
from racetrack_env import Racer
from solvers import CityCourse

records = Records(sys.exit)
print("ready", flush=True)
name = input()
for number in range(40):
    records.enter(f"{name} {number}", Racer(CityCourse([(0,), (1,)]), "You", [2, 0]))
    with records.changing_preferences() as preferences:
        preferences.wins += 1
"""


def test_two_games_that_write_at_once_lose_nothing(data_folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", ANOTHER_GAME]
    with subprocess.Popen(command, **pipes) as one, subprocess.Popen(command, **pipes) as other:
        assert one.stdout.readline() == other.stdout.readline() == "ready\n"
        print("one", file=one.stdin, flush=True)
        print("other", file=other.stdin, flush=True)
    assert (one.returncode, other.returncode) == (0, 0)
    records = Records(pytest.fail)
    assert (len(json.loads((data_folder / "records.json").read_text())["courses"]), records.preferences.wins) == (
        80,
        80,
    )


def test_a_lock_that_is_never_let_go_is_reported_and_the_file_left_alone(data_folder, monkeypatch):
    monkeypatch.setattr("game.logic.progress.records._SECONDS_TO_WAIT", 0)
    Records(pytest.fail).prefer(wins=1)
    with filelock.FileLock(data_folder / ".records.lock"):
        records = Records((messages := []).append)
        assert records.preferences.wins == 1
        records.prefer(wins=0)
    assert "another game has locked the file" in messages[0]
    assert Records(pytest.fail).preferences.wins == 1


def test_two_windows_keep_each_others_introductions():
    one, other = Records(pytest.fail), Records(pytest.fail)
    one.note_introduction("wet")
    other.note_introduction("line")
    other.note_introduction("wet")
    assert Records(pytest.fail).preferences.introduced == ["wet", "line"]


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(text=mutated_json(RECORDS))
def test_any_records_file_is_read_or_kept(data_folder, text):
    data_folder.mkdir(exist_ok=True)
    (data_folder / "records.json").write_text(text)
    records = Records(lambda _: None)
    records.bests(course_key(CITIES)), records.ghost(course_key(CITIES), CITIES)
    kept = [path.read_text() for path in data_folder.iterdir()]
    assert text in kept
    (data_folder / "records-damaged.json").unlink(missing_ok=True)
