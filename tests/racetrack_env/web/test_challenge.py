"""A page that asks its visitor to beat the sender."""

import pytest
from playwright.sync_api import expect

from racetrack_cli.main import main
from racetrack_env import Racer, Replay, save_replay
from racetrack_env.drawing.notes import Notes
from racetrack_env.web.page import page_of
from solvers import Circuit, CityCourse
from tests.racetrack_env.web.visiting import HOOK, KEYS, PHONE, best_actions, racer_in_the_code, settle

CHALLENGE = Notes({}, is_challenge=True)
COAST = 4


def late_by(moves, tags=()):
    """Ada waits at the start, and then drives the 7 moves of a best run."""
    return Replay(HOOK, [Racer(HOOK, "Ada", [COAST] * moves + best_actions(HOOK), tags=tags)])


def drive(page, actions):
    for action in actions:
        page.keyboard.press(KEYS[action])
    settle(page)


def colours_on_the_board(page):
    settle(page)
    return set(page.locator(".view .trail").evaluate_all("all => all.map(one => one.getAttribute('stroke'))"))


def test_it_gives_nothing_away_until_the_visitor_has_raced(sent):
    page = sent(late_by(2), CHALLENGE, reduced_motion="no-preference")
    expect(page.locator("h1")).to_have_text("Beat Ada's 9 moves")
    assert page.title() == "Beat Ada's 9 moves"
    for key in ("Space", "ArrowRight", "m"):
        page.keyboard.press(key)
    assert colours_on_the_board(page) == {"#0072b2"}
    opening = page.inner_text("body")
    page.click("#accept")
    *most, last = best_actions(HOOK)
    drive(page, most)
    assert colours_on_the_board(page) == {"#0072b2"}
    for words in ("Optimal", "optimum", "Gold", "Bronze", "mistake", "behind"):
        assert words not in opening + page.inner_text("body")

    drive(page, [last])
    expect(page.locator("#winner")).to_have_text("You beat Ada by 2 moves")
    expect(page.locator("#headline")).to_have_text("7 moves: Gold!")
    expect(page.locator("#fairness")).to_be_hidden()
    assert (len(colours_on_the_board(page)), racer_in_the_code(page).tags) == (3, set())

    # The lines have now been seen, and opening the page again does not hide that.
    page.reload()
    page.click("#accept")
    drive(page, best_actions(HOOK))
    expect(page.locator("#fairness")).to_have_text("You saw the lines first.")


@pytest.mark.slow
def test_the_opening_looks_the_same_whichever_way_the_sender_drove(sent):
    wide_to_the_left = [1, 1, 7, 7, 7, 7, 1, 1]
    wide_below = [3, 3, 5, 5, 5, 5, 3, 3]
    drives = (Racer(HOOK, "Ada", detour + best_actions(HOOK)) for detour in (wide_to_the_left, wide_below))
    one, other = (sent(Replay(HOOK, [racer]), CHALLENGE).screenshot() for racer in drives)
    assert one == other


@pytest.mark.slow
@pytest.mark.parametrize(("waits", "winner"), [(0, "You tie with Ada"), (1, "Ada wins by 1 move")])
def test_a_perfect_sender_can_only_be_tied(sent, waits, winner):
    page = sent(late_by(0, tags=["undo"]), CHALLENGE)
    expect(page.locator("#status")).to_contain_text("nobody can do it in fewer moves, so race for a tie. Ada had help.")
    page.keyboard.press("Enter")
    drive(page, [COAST] * waits + best_actions(HOOK))
    expect(page.locator("#winner")).to_have_text(winner)
    expect(page.locator("#fairness")).to_have_text("Ada had help.")


@pytest.mark.slow
def test_a_crash_in_fewer_moves_is_no_win(sent):
    strip = Circuit(["S..F"], crash="end")
    page = sent(Replay(strip, [Racer(strip, "Ada", [7, 7])]), CHALLENGE)
    page.click("#accept")
    page.keyboard.press("w")
    expect(page.locator("#winner")).to_have_text("Ada wins")


@pytest.mark.slow
@pytest.mark.parametrize("when", ["before", "midway"])
def test_a_look_shows_the_lines_and_the_result_says_so(sent, when):
    page = sent(late_by(1), CHALLENGE, **PHONE)
    first, *rest = best_actions(HOOK)
    if when == "before":
        page.tap("#look")
        rest.insert(0, first)
    else:
        page.tap("#accept")
        drive(page, [first])
        page.tap("#watch")
        expect(page.locator("#status")).to_contain_text("Your result will say that you looked")
        assert len(colours_on_the_board(page)) == 1
        page.tap("#watch")
    expect(page.locator("#status")).to_contain_text("The proven optimum is 7 moves")
    assert len(colours_on_the_board(page)) == 2
    page.tap("#race")
    drive(page, rest)
    expect(page.locator("#winner")).to_have_text("You beat Ada by 1 move")
    expect(page.locator("#fairness")).to_have_text("You saw the lines first.")
    expect(page.locator("#medal")).to_have_class("hollow")
    assert racer_in_the_code(page).tags == {"assisted"}


def saved_challenge(page, name, path):
    page.fill("#name", name)
    with page.expect_download() as download:
        page.click("#send")
    download.value.save_as(path)
    return path


@pytest.mark.slow
def test_the_visitor_sends_a_challenge_on_under_a_name_that_stays_text(sent, visit, tmp_path):
    page = sent(late_by(2), CHALLENGE)
    page.click("#accept")
    drive(page, [COAST, *best_actions(HOOK)])
    page.click("#send")
    assert "Give the name" in page.locator("#name").evaluate("field => field.validationMessage")
    page.keyboard.type("nun")  # the keys for a new race and for undo
    expect(page.locator("#name")).to_have_value("nun")
    name = "</script></title><!--<img src=x> &amp; Łódź\u202e"
    shown = name.replace("\u202e", "\\u202e")

    page = visit(saved_challenge(page, name, tmp_path / "next.html"))
    expect(page.locator("h1")).to_have_text(f"Beat {shown}'s 8 moves")
    assert (page.title(), page.locator("img").count()) == (f"Beat {shown}'s 8 moves", 0)
    assert len(colours_on_the_board(page)) == 1
    page.click("#accept")
    drive(page, best_actions(HOOK))
    expect(page.locator("#winner")).to_have_text(f"You beat {shown} by 1 move")
    expect(page.locator("#fairness")).to_be_hidden()
    expect(page.locator("#standings bdi")).to_have_text(["You", "Optimal", shown])


@pytest.mark.slow
def test_a_challenge_from_a_page_that_showed_its_lines_says_so_and_keeps_its_luck(sent, visit, tmp_path):
    wet = Circuit(["S..F"], slip=0.5)
    page = sent(Replay(wet, [Racer(wet, "Ada", [7, 7])]))
    page.evaluate("dice => { Math.random = () => dice.shift() ?? 0.9; }", [0.1])
    page.click("#race")
    drive(page, [7, 7, 7])
    expect(page.locator("#winner")).to_be_hidden()
    page = visit(saved_challenge(page, "Bo", tmp_path / "next.html"))
    expect(page.locator("#status")).to_have_text("Finish in fewer moves to win. Bo saw the lines first.")
    assert "Ada" not in page.inner_text("body")
    page.click("#look")
    expect(page.locator("#standings")).to_contain_text("Bodone in 3")


def test_the_command_makes_a_challenge_only_when_it_is_told_to(tmp_path):
    source = str(save_replay(late_by(2), tmp_path / "race.json"))
    assert main(["replay", source, "--export", str(tmp_path / "a.html"), "--challenge", "<b>Zoë $title"]) == 0
    assert main(["replay", source, "--export", str(tmp_path / "b.html")]) == 0
    challenge, plain = ((tmp_path / name).read_text(encoding="utf-8") for name in ("a.html", "b.html"))
    assert "<h1>Beat &lt;b&gt;Zoë $title&#x27;s 9 moves</h1>" in challenge
    assert ('"isChallenge":true' in challenge, '"isChallenge":false' in plain) == (True, True)


def test_a_challenge_says_if_its_sender_had_other_cars_in_the_way():
    strip = Circuit(["S..F"])
    racer = Racer(strip, "Ada", [7, 7])
    alone = page_of(Replay(strip, [racer]), is_challenge=True)
    racer.turn = 0
    in_traffic = page_of(Replay(strip, [racer]), is_challenge=True)
    assert ["raced under Gardner's rule" in page for page in (alone, in_traffic)] == [False, True]


SPACE = CityCourse([(0, 0, 0), (0, 0, 0)])


@pytest.mark.parametrize(
    ("racer", "options", "words"),
    [
        (Racer(HOOK, "Ada", [7]), ["--export", "a.html", "--challenge", "Bo"], "the first racer did not finish"),
        (Racer(SPACE, "Ada"), ["--export", "a.html", "--challenge", "Bo"], "needs a 2D course"),
        (Racer(HOOK, "Ada"), ["--export", "a.png", "--challenge", "Bo"], "ends in .html"),
        (Racer(HOOK, "Ada"), ["--challenge", "Bo"], "needs --export"),
        (Racer(HOOK, "Ada"), ["--export", "a.html", "--challenge", " "], "needs the name"),
    ],
)
def test_what_cannot_be_a_challenge_is_refused(tmp_path, monkeypatch, capsys, racer, options, words):
    monkeypatch.chdir(tmp_path)
    save_replay(Replay(racer.course, [racer]), "race.json")
    assert main(["replay", "race.json", *options]) != 0
    assert words in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["race.json"]
