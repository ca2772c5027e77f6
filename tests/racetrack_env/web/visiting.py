"""What the tests of the page share."""

from playwright.sync_api import expect

from racetrack_env import Racer, Replay, load_replay
from racetrack_env.policies.built_in import drive, stop_and_go_policy
from solvers import CityCourse, solve

PHONE = {"size": (360, 640), "has_touch": True, "is_mobile": True}
HOOK = CityCourse([(0, 0), (4, 0), (4, 4)], "Hook")
DAWDLING = [4, 7, 7, 1, 1, 5, 4, 4, 4, 3]
BUTTONS = ["down left", "left", "up left", "down", "keep speed", "up", "down right", "right", "up right"]
KEYS = "zaqxswcde"


def slowly(course, name="Ada"):
    return Replay(course, [drive(Racer(course, name), stop_and_go_policy(course))])


def best_actions(course):
    return list(solve(course, start=course.start).trajectory.actions())


def shows_standings(page, *rows):
    expect(page.locator("#standings li")).to_have_text(list(rows))


def racer_in_the_code(page):
    (racer,) = load_replay(page.input_value("#code")).racers
    return racer


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
