"""The exported page, in a real browser."""

import pytest
from playwright.sync_api import expect

from racetrack_env import FileError, Racer, Replay, load_course, load_replay
from racetrack_env.drawing import theme
from racetrack_env.drawing.export import export_replay
from racetrack_env.files import codes
from solvers import Circuit, CityCourse, TourCourse
from tests.exhaustive import only_the_first_is_quick
from tests.racetrack_env.web.visiting import (
    BUTTONS,
    DAWDLING,
    HOOK,
    KEYS,
    PHONE,
    best_actions,
    middle,
    racer_in_the_code,
    settle,
    shows_standings,
    slowly,
)


def test_a_race_is_stepped_and_scrubbed_with_its_standings_and_mistakes(sent):
    page = sent(Replay(HOOK, [Racer(HOOK, "Ada", DAWDLING)]))
    status = page.locator("#status")
    shows_standings(page, "1.Optimaldone in 7", "2.Adadone in 10 (+3)")
    expect(status).to_have_text("Ada lost 3 moves in 3 mistakes. The proven optimum is 7 moves.")
    expect(page.locator(".marks text")).to_have_text(["+1"] * 3)
    expect(page.locator("header")).to_contain_text("Bronze for Ada")
    page.click("text=Next mistake")
    expect(status).to_have_text("0 of 10 moves. Move 1 loses 1 move.")
    shows_standings(page, "1.Ada", "1.Optimal")
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    expect(status).to_have_text("1 of 10 moves.")
    page.fill("#scrub", "5")
    shows_standings(page, "1.Optimal", "2.Ada2 moves behind")
    page.fill("#scrub", "8")
    shows_standings(page, "1.Optimaldone in 7", "2.Ada3 moves behind")
    expect(page.locator(".trail")).to_have_count(3)
    page.uncheck("#line")
    expect(page.locator(".trail")).to_have_count(2)
    page.click("#standings >> text=Optimal")
    expect(page.locator(".marks text")).to_have_count(0)


def test_no_trail_is_drawn_across_a_number(sent):
    page = sent(Replay(HOOK, [Racer(HOOK, "Ada", DAWDLING)]))
    settle(page)
    x, y = middle(page.locator(".view").get_by_text("2", exact=True))
    number = {"x": x - 6, "y": y - 6, "width": 12, "height": 12}
    beside_it = {**number, "x": x - 30}
    with_trails = [page.screenshot(clip=part) for part in (number, beside_it)]
    page.add_style_tag(content=".trail { display: none }")
    assert page.screenshot(clip=number) == with_trails[0]
    assert page.screenshot(clip=beside_it) != with_trails[1]


@pytest.mark.slow
def test_a_car_that_is_alone_has_no_place(sent):
    page = sent(Replay(HOOK, [Racer(HOOK, "Optimal", best_actions(HOOK))]))
    shows_standings(page, "Optimaldone in 7")
    expect(page.locator("header p")).to_have_text("")


def test_it_plays_by_itself_and_pauses(sent):
    page = sent(slowly(load_course("oval")), reduced_motion="no-preference")
    expect(page.locator("#scrub")).not_to_have_value("0")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Play")
    shown = page.inner_html(".marks")
    settle(page)
    assert page.inner_html(".marks") == shown


@pytest.mark.parametrize(
    ("name", "views"), only_the_first_is_quick(("on-a-line", 1), ("orbit", 2), ("four-dimensions", 2))
)
def test_every_dimension_is_watched_and_each_car_stands_on_its_city(sent, name, views):
    replay = load_replay(name)
    page = sent(replay)
    expect(page.locator("#standings")).to_contain_text(f"{replay.racers[0].name}done in {replay.racers[0].moves}")
    expect(page.locator("#race")).to_be_hidden()
    assert page.locator(".view").count() == views
    for view in page.locator(".view").all():
        city = middle(view.get_by_text(str(replay.course.n_cities), exact=True))
        car = middle(view.locator(".marks use").last)
        assert car[1] == pytest.approx(city[1], abs=3)
        assert views == 1 or car[0] == pytest.approx(city[0], abs=3)


@pytest.mark.parametrize(
    "course",
    only_the_first_is_quick(
        HOOK, TourCourse([(0, 0), (5, 4), (2, -1), (0, 0)], "Loop"), Circuit(["#..1..F", "S..####"], "Step")
    ),
    ids=["cities", "tour", "circuit"],
)
def test_a_race_is_won_by_clicks_and_python_drives_its_code(sent, course):
    page = sent(slowly(course))
    actions = best_actions(course)
    page.click("text=Race it")
    for action in actions:
        settle(page)
        page.mouse.click(*middle(page.locator(".view .choices > *").nth(action)))
    expect(page.locator("#headline")).to_have_text(f"{len(actions)} moves: Gold!")
    expect(page.locator("#standings li").first).to_have_text(f"1.Youdone in {len(actions)}")
    racer = racer_in_the_code(page)
    assert (racer.course, racer.actions, racer.finished, racer.tags) == (course, actions, True, set())


def test_on_a_phone_it_fits_and_undo_warns_before_it_hollows_the_medal(sent):
    page = sent(slowly(HOOK), **PHONE)
    page.tap("text=Race it")
    page.get_by_label("left", exact=True).tap()
    page.tap("#undo")
    expect(page.locator("#status")).to_contain_text("medal hollow")
    page.tap("#undo")
    for action in (4, *best_actions(HOOK)):
        page.get_by_label(BUTTONS[action], exact=True).tap()
    expect(page.locator("#headline")).to_have_text("8 moves: Silver, with undo")
    assert (racer_in_the_code(page).moves, racer_in_the_code(page).tags) == (8, {"undo"})
    assert page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [360, 640]
    page.tap("#watch")
    page.tap("text=Back to your race")
    expect(page.locator("#headline")).to_be_visible()
    page.tap("text=Start again")
    shows_standings(page, "1.You", "1.Ada", "1.Optimal")


def test_one_tap_too_many_does_not_throw_the_race_away(sent):
    page = sent(slowly(CityCourse([(0, 0), (0, 1)])), **PHONE)
    page.tap("text=Race it")
    page.evaluate("() => { window.setTimeout = () => 0; }")  # as if the taps were quick
    page.get_by_label("up", exact=True).tap()
    down = middle(page.get_by_label("down", exact=True))
    for _ in range(2):
        page.touchscreen.tap(*down)
    assert page.locator("#headline").is_visible()


def test_the_code_keeps_the_slips_and_restarts_of_a_race_by_keys(sent):
    wet = Circuit(["S...#", "S....", "S...F"], slip=0.5)
    page = sent(slowly(wet))
    # Each move draws two numbers: whether it slips, and the start that a crash would lead to.
    page.evaluate("dice => { Math.random = () => dice.shift() ?? 0.9; }", [0.1, 0, 0.9, 0.9, 0.9, 0.1])
    page.click("text=Race it")
    for key in ("d", "a", "ArrowLeft", "Enter", "Numpad6", "d", "s"):
        page.keyboard.press(key)
    racer = racer_in_the_code(page)
    assert [state.position for state in racer.states] == [(0, 1), (0, 1), (0, 2), (0, 0), (1, 0), (3, 0), (4, 0)]
    assert racer.luck[0].slipped
    page.click("#copy")
    expect(page.locator("#copy")).to_have_text("Copied")


def test_a_crash_that_ends_the_race_wins_nothing(sent):
    page = sent(slowly(Circuit(["S..F"], crash="end")))
    page.click("text=Race it")
    page.keyboard.press("w")
    expect(page.locator("#headline")).to_have_text("Crashed out")
    expect(page.locator("#medal")).to_be_hidden()
    assert racer_in_the_code(page).outcome == "crashed"


def test_a_code_that_would_be_too_long_is_not_given(sent, monkeypatch):
    monkeypatch.setattr(codes, "LONGEST_CODE", len(codes.code_opening(HOOK)) + 12)
    page = sent(slowly(HOOK))
    page.click("text=Race it")
    for action in best_actions(HOOK):
        page.keyboard.press(KEYS[action])
    expect(page.locator("#about-code")).to_contain_text("it would be too long")
    expect(page.locator("#code")).to_be_hidden()


@pytest.mark.parametrize("name", ["Ada", pytest.param("Optimal", marks=pytest.mark.slow)])
def test_the_visitor_and_the_solver_have_their_colours_from_the_game(sent, name):
    page = sent(Replay(HOOK, [Racer(HOOK, name, best_actions(HOOK))]))
    page.click("text=Race it")
    settle(page)
    colours = page.locator("#standings i").evaluate_all("dots => dots.map(dot => dot.style.background)")
    assert (colours[0], colours[-1]) == (f"rgb{theme.player_color(0)}", f"rgb{theme.RIVAL_COLORS['Optimal']}")
    assert len(set(colours)) == len(colours)
    # They share the start, so there is one car, with a ring in the other colours.
    expect(page.locator(".marks use")).to_have_count(1)
    assert (
        page.locator(".marks circle[r='16']").evaluate_all("arcs => arcs.map(arc => arc.style.stroke)") == colours[1:]
    )


def test_names_stay_text(sent):
    name = "</script><!--<img src=x onerror=alert(1)>$race &amp; Łódź\u202e"
    page = sent(slowly(CityCourse(HOOK.cities, f"</title>{name}"), name))
    shown = name.replace("\u202e", "\\u202e")
    expect(page.locator("h1")).to_have_text(f"Racetrack \u00b7 </title>{shown}")
    expect(page.locator("#standings bdi")).to_have_text(["Optimal", shown])
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("name", ["grand-prix", "grand-tour"])
def test_an_ordinary_race_is_under_200_kb(tmp_path, name):
    assert export_replay(load_replay(name), tmp_path / "race.html").stat().st_size < 200_000


def test_a_course_alone_is_no_race(tmp_path):
    with pytest.raises(FileError, match="a replay with no racer"):
        export_replay(Replay(HOOK), tmp_path / "race.html")
    assert list(tmp_path.iterdir()) == []


def test_a_visitor_jumps_under_the_courses_rules_and_the_code_keeps_them(sent):
    hop = Circuit(["S.#.##F"], "Hop", forward_only=True, keep_moving=True, walls="landing", finish="landing")
    page = sent(slowly(hop))
    expect(page.locator("header")).to_contain_text("forward only, keep moving, walls only on landing")
    page.click("text=Race it")
    page.keyboard.press("d")
    settle(page)
    # Braking would stop the car, so that ring lies on the one for keeping its speed.
    rings = page.locator(".view .choices > *")
    assert middle(rings.nth(1)) == middle(rings.nth(4)) != middle(rings.nth(7))
    expect(page.locator(".marks rect")).to_have_count(0)
    for key in "dd":
        page.keyboard.press(key)
    racer = racer_in_the_code(page)
    assert (racer.course, racer.moves, racer.finished) == (hop, 3, True)
