"""Players inside other pages: notebooks, and the report of an evaluation."""

import sys

import pytest
from playwright.sync_api import expect

from racetrack_cli.main import main
from racetrack_env import Racer, Replay, evaluate, load_replay
from racetrack_env.evaluation.report import write_report
from racetrack_env.web.page import framed, page_of
from solvers import CityCourse
from tests.racetrack_env.web.visiting import BUTTONS, HOOK, PHONE, best_actions, slowly


@pytest.mark.slow
def test_players_in_a_notebook_do_not_disturb_each_other(visit, tmp_path):
    course = CityCourse([(0, 0), (1, 0)], '"></iframe><b>')
    replays = [Replay(course, [Racer(course, "Ada", [4, 7, 1])]), load_replay("run-up")]
    outputs = "".join(replay._repr_mimebundle_()["text/html"] for replay in replays)
    path = tmp_path / "notebook.html"
    path.write_text(f"<meta charset=utf-8><button>Run</button>{outputs}", "utf-8")
    page = visit(path, reduced_motion="no-preference")
    first, second = (page.locator("iframe").nth(index).content_frame for index in range(2))
    first.locator("#race").click()
    for key in "da":
        page.keyboard.press(key)
    expect(first.locator("#headline")).to_have_text("2 moves: Gold!")
    expect(second.locator("#scrub")).to_have_value(str(replays[1].moves))
    second.locator("#back").click()
    expect(second.locator("#status")).to_contain_text(f"{replays[1].moves - 1} of {replays[1].moves} moves")
    expect(first.locator("#headline")).to_be_visible()
    assert page.locator("body > *").evaluate_all("all => all.map(one => one.tagName)") == ["BUTTON", "IFRAME", "IFRAME"]


@pytest.mark.slow
def test_a_challenge_is_raced_in_a_frame_on_a_phone_and_lets_a_finger_scroll_past_until_then(visit, tmp_path):
    frame = framed(page_of(slowly(HOOK), is_challenge=True), "A race")
    path = tmp_path / "blog.html"
    path.write_text(f'<meta name=viewport content="width=device-width">{frame}<p style="height:900px">', "utf-8")
    page = visit(path, **PHONE)
    race = page.locator("iframe").content_frame
    expect(race.locator(".view")).to_have_css("touch-action", "pan-y")
    race.locator("#accept").tap()
    expect(race.locator(".view")).to_have_css("touch-action", "none")
    for action in best_actions(HOOK):
        race.get_by_label(BUTTONS[action], exact=True).tap()
    expect(race.locator("#winner")).to_contain_text("You beat Ada")
    assert race.locator("html").evaluate("html => html.scrollHeight <= innerHeight && html.scrollWidth <= innerWidth")
    race.locator("#name").fill("Bo")
    with page.expect_download() as download:
        race.locator("#send").tap()
    assert download.value.suggested_filename == "beat-bo-7-moves.html"


def test_a_report_has_the_table_the_plot_and_the_worst_episodes(visit, tmp_path, monkeypatch):
    pytest.importorskip("matplotlib", reason="needs the plots extra")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    assert main(["suite", "mine.json", "star", "random:4", "random:5"]) == 0
    command = "evaluate --suite mine.json --policy stop-and-go --policy optimal --worst 2 --report report.html"
    assert main(command.split()) == 0
    scored = evaluate("stop-and-go", "mine.json")
    page = visit(tmp_path / "report.html")
    expect(page.locator("tr", has_text="stop-and-go")).to_contain_text(f"{scored.mean_gap:.1%}")
    expect(page.locator("body")).to_contain_text("Every episode was optimal.")
    assert page.locator("img").evaluate("image => image.naturalWidth") > 500
    worst = sorted(scored.episodes, key=lambda episode: -episode.gap)[:2]
    for frame, episode in zip(page.locator("iframe").all(), worst, strict=True):
        frame.scroll_into_view_if_needed()
        lost = f"stop-and-go lost {episode.moves - episode.optimum} moves"
        expect(frame.content_frame.locator("#status")).to_contain_text(lost)


def test_a_report_keeps_names_as_text_and_needs_no_extra(visit, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    scored = evaluate("stop-and-go", CityCourse([(0, 0), (4, 0), (8, 1)], "<i>course"))
    scored.policy = "<i>policy"
    scored.group = "<i>group"
    write_report([scored], tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    for words in ("<i>course", "<i>policy", "<i>group", "There is no plot: this needs matplotlib"):
        expect(page.locator("body")).to_contain_text(words)
    assert (page.locator("i").count(), page.locator("iframe").count()) == (0, 1)
