"""The page on a small screen, with real touches."""

import datetime
import math

import pytest
from playwright.sync_api import expect

from game.logic.progress.daily import daily_course
from racetrack_env import Racer, Replay, load_course
from solvers import Circuit, CityCourse
from tests.racetrack_env.web.visiting import BUTTONS, KEYS, PHONE, best_actions, middle, settle

SMALL_PHONE = PHONE | {"size": (390, 664)}
BEND = Circuit(["#" * 50 + "FFFF", *["#" * 50 + "...."] * 30, "." * 54, "S" + "." * 53, "." * 54], crash="stop")


class Board:
    """The course as the visitor sees it. Its scale and place are read off the nine rings."""

    def __init__(self, sent, course):
        self.racer = Racer(course, "You")
        self.page = sent(Replay(course, [Racer(course, "Ada")]), **SMALL_PHONE)
        self.page.tap("#race")
        self._screen = self.page.context.new_cdp_session(self.page)

    def move(self, action):
        self.page.keyboard.press(KEYS[action])
        self.racer.move(action)

    def look(self):
        """The spot where the car would coast to, and the pixels to a square."""
        settle(self.page)
        boxes = self.page.locator(".view .choices > *").evaluate_all(
            "all => all.map(one => one.getBoundingClientRect())"
        )
        spots = [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes]
        return spots[4], (spots[7][0] - spots[1][0]) / 2

    def hidden(self, places):
        (x, y), scale = self.look()
        state = self.racer.state
        across, up = (at + speed for at, speed in zip(state.position, state.velocity, strict=True))
        box = self.page.locator(".view").bounding_box()

        def is_shown(place):
            left = x + (place[0] - across) * scale - box["x"]
            top = y - (place[1] - up) * scale - box["y"]
            return 10 < left < box["width"] - 10 and 10 < top < box["height"] - 10

        return [place for place in places if not is_shown(place)]

    def touch(self, *moments):
        """Each moment has a spot for each finger."""
        for index, spots in enumerate(moments):
            points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(spots)]
            kind = "touchMove" if index else "touchStart"
            self._screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        self._screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.mark.slow
def test_every_city_of_a_tour_is_in_view_at_the_start(sent):
    course = load_course("paper-round")
    assert Board(sent, course).hidden(course.cities) == []


@pytest.mark.slow
def test_the_car_and_the_next_two_cities_are_in_view_all_through_a_daily(sent):
    course = daily_course(datetime.date(2026, 12, 20))
    board = Board(sent, course)
    for action in best_actions(course):
        state = board.racer.state
        assert board.hidden([state.position, *course.cities[state.visited :][:2]]) == []
        board.move(action)


@pytest.mark.slow
def test_the_road_is_shown_round_the_bend_before_it_is_time_to_brake(sent):
    board = Board(sent, BEND)
    assert board.hidden([(0, 1), (16, 1)]) == []
    for _ in range(7):
        board.move(7)
    assert board.hidden([board.racer.state.position, (53, 1), (51, 14)]) == []


def test_a_drag_pans_a_pinch_zooms_and_neither_makes_a_move(sent):
    board = Board(sent, load_course("paper-round"))
    page = board.page
    (x, y), scale = board.look()
    board.touch([(x, y)], [(x - 20, y - 10)], [(x - 60, y - 30)])
    spot, same_scale = board.look()
    assert (*spot, same_scale) == pytest.approx((x - 60, y - 30, scale), abs=0.5)

    x, y = spot
    board.touch(*([(x - reach, y), (x + reach, y)] for reach in (30, 45, 60)))
    spot, doubled = board.look()
    assert (*spot, doubled) == pytest.approx((x, y, 2 * scale), abs=0.5)
    assert page.evaluate("visualViewport.scale") == 1
    expect(page.locator("#undo")).to_be_disabled()

    # A move brings the car back, at the scale that was chosen.
    board.touch([(20, 200)], [(200, 200)], [(380, 200)])
    assert board.hidden([board.racer.state.position])
    board.move(4)
    assert (board.hidden([board.racer.state.position]), board.look()[1]) == ([], pytest.approx(doubled, abs=0.5))
    page.tap("text=Fit")
    assert board.look()[1] < 1.3 * scale


@pytest.mark.slow
def test_at_speed_the_choice_stays_large_and_a_tap_on_tiny_rings_only_aims(sent):
    board = Board(sent, CityCourse([(0, 0), (0, 200)]))
    page = board.page
    for _ in range(12):
        board.move(5)
    spot, scale = board.look()
    assert scale < 4
    board.touch([spot])
    settle(page)
    expect(page.locator("#status")).to_contain_text("Move 13, speed (0, 12)")

    rings = page.locator("#loupe .choices > *")
    assert math.dist(middle(rings.nth(4)), middle(rings.nth(7))) > 24
    page.touchscreen.tap(*middle(rings.nth(7)))
    expect(page.locator("#status")).to_contain_text("Move 14, speed (1, 12)")
    for name in BUTTONS:
        box = page.get_by_label(name, exact=True).bounding_box()
        assert min(box["width"], box["height"]) >= 48
        assert box["y"] + box["height"] <= 664
