import json
from pathlib import Path

import pytest

from racetrack_env import FileError, Racer, Replay, load_course, load_replay, save_replay
from racetrack_env.files.codes import code_of
from racetrack_env.policies.regret import move_regrets
from racetrack_env.web.page import page_of
from racetrack_env.web.review import review_of
from solvers import Circuit

SAMPLES = Path(__file__).parent.parent / "stored_formats"
LANE = Circuit(["S.....F"], "Lane", crash="stop")
COAST, FASTER = 4, 7


def in_turn(*drives, course=LANE):
    racers = [Racer(course, name, actions) for name, actions in zip("ABC", drives, strict=False)]
    for turn, racer in enumerate(racers):
        racer.turn = turn
    return Replay(course, racers)


def test_the_stored_race_knows_what_blocked_each_car_and_is_written_as_it_was(tmp_path):
    """A takes the only point off the start. B goes first in the next round, and so finds it still taken."""
    replay = load_replay(SAMPLES / "replay-gardner-3.json")
    first, second = replay.racers
    assert (first.blocked, second.blocked) == ({}, {0: {FASTER}, 1: {FASTER}})
    saved = save_replay(replay, tmp_path / "again.json")
    assert saved.read_text() == (SAMPLES / "replay-gardner-3.json").read_text()


def test_a_move_is_judged_against_those_that_were_free():
    _, second = load_replay(SAMPLES / "replay-gardner-3.json").racers
    assert move_regrets(LANE.oracle(), second) == [0] * 5
    assert move_regrets(LANE.oracle(), second.alone()) == [1, 1, 0, 0, 0]


def test_a_code_keeps_what_was_blocked_and_so_does_its_file(tmp_path):
    _, second = load_replay(SAMPLES / "replay-gardner-3.json").racers
    code = (SAMPLES / "codes-gardner-2.txt").read_text().strip()
    assert code_of(LANE, second) == code
    assert (code[:4], code_of(LANE, second.alone())[:4]) == ("RT2.", "RT1.")
    (friend,) = load_replay(save_replay(load_replay(code), tmp_path / "friend.json")).racers
    assert (friend.actions, friend.blocked) == (second.actions, second.blocked)


def test_the_order_in_a_file_does_not_change_the_turns(tmp_path):
    first, second = load_replay(SAMPLES / "replay-gardner-3.json").racers
    again = load_replay(save_replay(Replay(LANE, [second, first]), tmp_path / "swapped.json"))
    assert again.racers[0].blocked == second.blocked


def test_only_a_race_under_the_rule_needs_version_3(tmp_path):
    oval = load_course("oval")
    raced = in_turn([FASTER], [COAST], course=oval)
    apart = Replay(oval, [racer.alone() for racer in raced.racers])
    paths = [save_replay(raced, tmp_path / "raced.json"), save_replay(apart, tmp_path / "apart.json")]
    assert [json.loads(path.read_text())["version"] for path in paths] == [3, 1]


@pytest.mark.parametrize(
    ("drives", "words"),
    [
        (([FASTER], [FASTER]), "'B', move 1: that point is taken"),
        (([FASTER, FASTER], [COAST]), "'A' moves out of turn"),
    ],
)
def test_a_race_that_breaks_the_rule_is_refused(tmp_path, drives, words):
    with pytest.raises(FileError, match=words):
        load_replay(save_replay(in_turn(*drives), tmp_path / "race.json"))


@pytest.mark.parametrize(
    ("racers", "changes", "words"),
    [
        (2, {"turn": 1}, "the turns 0 to 1, one each"),
        (2, {"turn": None}, "the turns 0 to 1, one each"),
        (1, {"blocked": [[0, [FASTER]]]}, "move 1: that point is taken"),
        (1, {"blocked": [[9, [0]]]}, "cannot be"),
        (1, {"blocked": [[3, list(range(9))]]}, "cannot be"),
        (1, {"blocked": [[0, [0]]], "turn": None}, 'no "turn"'),
    ],
)
def test_a_damaged_file_says_what_is_wrong(tmp_path, racers, changes, words):
    document = json.loads((SAMPLES / "replay-gardner-3.json").read_text())
    document["racers"] = document["racers"][:racers]
    document["racers"][0] |= changes
    (tmp_path / "race.json").write_text(json.dumps(document))
    with pytest.raises(FileError, match=words):
        load_replay(tmp_path / "race.json")


def test_a_page_does_not_take_the_best_free_moves_for_the_optimum():
    replay = load_replay(SAMPLES / "replay-gardner-3.json")
    replay.racers[1].name = "Optimal"
    review = review_of(replay)
    assert [(racer.name, racer.moves) for racer in review.racers] == [
        ("Ada", 3),
        ("Solver, in traffic", 5),
        ("Optimal", 3),
    ]
    assert (review.best, review.mistakes[1]) == (2, {})
    page = page_of(replay)
    assert ("made no mistake among the moves that other cars left free" in page, "Gold for" in page) == (True, False)
