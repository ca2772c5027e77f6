from game.logic import saves
from racetrack_env import load_course
from racetrack_env.drawing.quiet_pygame import pygame
from solvers import TourCourse, solve


def spot(player, cell):
    return player.screen.camera.views[0].spot(cell)


def test_cities_are_placed_dragged_reordered_and_saved_by_mouse(player):
    player.click("Editor")
    player.click("Cities")
    for city in ((2, 2), (10, 2), (10, 9)):
        player.drag(spot(player, city))
    player.drag(spot(player, (10, 9)), spot(player, (14, 14)), spot(player, (20, 15)))
    player.click("Earlier")
    cities = ((2, 2), (20, 15), (10, 2))
    player.waits_for(f"Optimum: {solve(cities).length} moves")
    for button in ("Undo", "Undo"):
        player.click(button)
    assert player.screen.editing.history.now.cities == ((2, 2), (10, 2), (10, 9))
    for button in ("Redo", "Redo", "Save", "Save", "Back", "Your courses"):
        player.click(button)
    assert "3 cities in 2D" in player.reads()
    assert load_course(saves.course_path("My cities")).cities == cities


def test_a_circuit_is_painted_by_keys(player):
    player.press("E", "TAB", "TAB", "RETURN", "B", "B", "RETURN", *["RIGHT"] * 6, "RETURN")
    assert "no start cell" in player.reads()
    player.press("4", "RETURN", "LEFT", "LEFT", "5", "RETURN", "LEFT", "RETURN", "RIGHT", "RETURN")
    player.press(*["LEFT"] * 4, "3", "RETURN")
    player.waits_for("Optimum: 3 moves")
    player.press("S")
    player.send(pygame.TEXTINPUT, text="../Lane")
    player.press("RETURN")
    (path,) = saves.saved_files(saves.COURSES)
    assert path.name == "lane.json"
    assert "#S..1..F#" in "".join(load_course(path).grid)


def test_changes_are_never_dropped_or_overwritten_unasked(player):
    for last_key in ("UP", "DOWN"):
        player.press("E", "RETURN", "RETURN", last_key, "RETURN")
        player.send(pygame.QUIT)
        assert "not saved" in player.reads()
        player.press("ESCAPE", "ESCAPE", "RETURN", "RETURN")
    assert "You already have a course in my-cities.json" in player.reads()
    player.press("ESCAPE", "ESCAPE")
    player.click("Drop them")
    first, second = load_course(saves.course_path("My cities")).cities
    assert second == (first[0], first[1] + 1)
    assert len(player.app.screens) == 1


def test_a_switch_frees_the_order_and_a_closed_tour_stays_closed(player):
    player.click("Editor")
    player.click("Cities")
    for city in ((2, 2), (14, 14), (14, 2)):
        player.drag(spot(player, city))
    player.press("L", "A")
    player.drag(spot(player, (2, 14)))
    cities = ((2, 2), (14, 14), (14, 2), (2, 14), (2, 2))
    player.waits_for(f"Optimum: {solve(cities, any_order=True).length} moves")
    player.press("S", "RETURN", "ESCAPE", "Y")
    player.click("Edit")
    assert player.screen.editing.course == TourCourse(cities, "My cities")
