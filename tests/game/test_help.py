"""Tips, help, introductions and warnings."""

import pytest

from game.frontend.app import Screen
from racetrack_env import load_course
from racetrack_env.drawing.quiet_pygame import pygame


def names_below(screen):
    return {name for below in screen.__subclasses__() for name in (below.__name__, *names_below(below))}


def test_every_control_has_a_tip(player, tmp_path):
    missing, screens = set(), set()

    def look():
        player.reads()
        screens.add(type(player.screen).__name__)
        missing.update(
            name for (_, name, _), tip in zip(player.app.ui.buttons, player.app.ui.tips, strict=True) if not tip
        )

    def visit(*keys):
        for key in keys:
            player.press(key)
            look()
        while len(player.app.screens) > 1:
            player.app.pop()

    look()
    for keys in ("T", "D", "R", "P", "Y", ["F1"], ["E", "RETURN", "S"], ["E", "TAB", "TAB", "RETURN"]):
        visit(*keys)
    visit("C", "RETURN", "J", "ESCAPE", "T", "ESCAPE", "D", "U", "ESCAPE", "I")
    player.app.open_course(load_course("lift-off"))
    look()
    player.finish()
    player.waits_for("Perfect")
    visit("P", "ESCAPE", "L")
    player.press("Z")
    player.waits_for("Find the best move")
    visit("U", "H")
    for name, content in (
        ("grid.csv", "0,0,0,0,0\n2,1,1,1,3\n0,1,1,0,0\n0,0,0,0,0\n"),
        ("line.csv", "x,y\n0.5,0\n90,0\n90,70\n0,70\n"),
    ):
        (tmp_path / name).write_text(content)
        player.drop(tmp_path / name)
        look()
        if name == "grid.csv":
            player.waits_for("choose a role")
            player.click("Role of 1")
            look()
        visit("TAB")
    assert missing == set()
    assert screens == names_below(Screen) - {"Dialog", "Browser", "Editor"}


def test_a_tip_appears_after_a_moment_and_goes_at_a_click(player):
    box = next(box for box, name, _ in player.app.ui.buttons if name == "Puzzles")
    player.send(pygame.MOUSEMOTION, pos=box.center)
    assert "Find the one best move" not in player.reads()
    assert any("Find the one best move" in player.reads() for _ in range(5))


def test_f1_opens_help_anywhere_and_reduced_motion_stills_the_menu(player):
    assert player.app.frame(0.1)
    player.press("C", "RETURN", "T", "F1", "F1")
    assert "How to play" in player.reads()
    player.click("Reduced motion")
    player.press("ESCAPE", "ESCAPE")
    player.app.screen.race.move(7)
    player.app.frame(0.01)
    assert player.screen._moment == 1
    player.launch()
    assert not any([player.app.frame(0.1) for _ in range(10)][2:])


@pytest.mark.parametrize(
    ("name", "rules", "words"),
    [("shuttle", {}, "on a line"), ("lift-off", {}, "in space"), ("oval", {"slip": 0.1}, "A wet circuit")],
)
def test_an_unusual_course_is_introduced_once(player, name, rules, words):
    player.app.open_course(load_course(name, **rules))
    assert words in player.reads()
    player.press("W", "N")
    assert words not in player.reads()


@pytest.mark.parametrize("key", ["U", "H", "1", "2"])
def test_nothing_hollows_a_medal_unasked_and_no_aid_marks_the_next_race(player, key):
    player.press("C", "RETURN", "D", key)
    player.waits_for("medal hollow")
    player.press("ESCAPE")
    (you,) = player.screen.race.players
    assert (you.tags, you.moves) == (set(), 1)
    player.press(key, "RETURN")
    while not you.tags:
        player.reads()
    player.press("N")
    player.waits_for("Rookie")
    assert (player.screen.race.players[0].tags, player.screen.coach.aids) == (set(), {"braking", "preview"})


def test_a_message_does_not_stay_over_the_next_screen(player):
    pygame.scrap.put_text("RT1.Nabcdefg")
    player.press("V")
    assert "the code is damaged" in player.reads()
    player.press("C")
    assert "damaged" not in player.reads()
