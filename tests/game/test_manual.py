"""The examples that open the players' pages need a window, so the test of the docs does not run them."""

import re
from pathlib import Path

from racetrack_env import load_course
from racetrack_env.files.bundled import bundled_replays

DOCS = Path(__file__).parents[2] / "docs"


def first_quote(page):
    return re.search(r"^> (.*)", page, re.MULTILINE)[1]


def test_the_keys_on_the_games_page_win_the_first_race(player):
    page = (DOCS / "game.md").read_text(encoding="utf-8")
    keys = re.findall(r"`(\w)`", re.search(r"Try ([^.]*)", page)[1])
    player.app.open_course(load_course("first-steps"))
    player.reads()
    player.press(*keys)
    player.waits_for("Gold!")
    assert first_quote(page).replace("moves.", "moves") in player.reads()


def test_the_coaching_page_quotes_the_note_of_its_sample(player):
    page = (DOCS / "coaching.md").read_text(encoding="utf-8")
    player.drop(bundled_replays()["grand-tour"])
    player.waits_for("The green ring is better.")
    assert first_quote(page) in player.reads()
