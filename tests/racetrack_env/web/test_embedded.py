"""Players inside other pages: notebooks, and the report of an evaluation."""

from playwright.sync_api import expect

from racetrack_env import Racer, Replay, load_replay
from solvers import CityCourse


def test_players_in_a_notebook_do_not_disturb_each_other(visit, tmp_path):
    course = CityCourse([(0, 0), (1, 0)], '"></iframe><b>')
    replays = [Replay(course, [Racer(course, "Ada", [4, 7, 1])]), load_replay("run-up")]
    outputs = "".join(replay._repr_mimebundle_()["text/html"] for replay in replays)
    (path := tmp_path / "notebook.html").write_text(f"<meta charset=utf-8><button>Run</button>{outputs}", "utf-8")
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
