import itertools
import re

from game.logic.coaching.coach import landing
from racetrack_env.drawing import flags, theme
from racetrack_env.drawing.quiet_pygame import pygame


def shows_a_target(player):
    """The next city is yellow, and so is the pointer to it."""
    pixels = pygame.surfarray.array3d(player.app.window.get_surface())
    return (pixels == theme.YELLOW).all(axis=2).any()


def test_the_first_lesson_sets_one_task(player):
    player.press("T")
    assert "Reach speed 3" in player.reads()
    (view,) = player.screen.camera.views
    assert view.scale > 25
    assert not view.box.inset(-300).holds(view.spot(player.screen.race.course.cities[-1]))
    assert not shows_a_target(player)


def test_a_lesson_about_a_city_points_to_it_when_it_is_out_of_view(player):
    player.press("T", "G")
    player.drag((500, 300), (20, 300))
    player.drag((500, 300), (20, 300))
    (view,) = player.screen.camera.views
    assert not view.box.inset(-50).holds(view.spot((7, 4)))
    assert shows_a_target(player)


def test_the_last_lesson_counts_its_cities_in_one_way(player):
    player.press("T", *"GGGG")
    assert re.findall(r"\w+ cities|\d of \d", player.reads()) == ["5 of 5", "3 cities"]
    assert "Lesson 5 of 5" in player.reads()


def test_the_tutorial_goes_on_where_it_was_left(player):
    player.press("T", *"DDD")
    for lesson in (2, 3, 4, 5, 1):
        player.launch()
        player.press("T")
        assert f"Lesson {lesson} of 5" in player.reads()
        assert player.app.records.preferences.tutorial_done == (lesson == 1)
        player.click("Skip this lesson")


def test_the_flag_makes_way_for_the_rings(player, monkeypatch):
    """The last lesson starts under its flag, with rings on every side."""
    player.press("T", *"GGGG")
    cloths = []
    monkeypatch.setattr(flags, "_draw_chequers", lambda _, cloth: cloths.append(cloth))
    player.reads()
    (view,) = player.screen.camera.views
    car = player.screen.race.current
    rings = [view.spot(landing(car, change)) for change in itertools.product((-1, 0, 1), repeat=2)]
    cloth = cloths[-1]
    assert view.box.holds(cloth.center)
    assert not any(cloth.inset(-10).holds(ring) for ring in rings)
