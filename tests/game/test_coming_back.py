import datetime

import pytest

from game.frontend import sharing
from game.logic.coaching.coach import stopping_point
from game.logic.progress import saves
from game.logic.rivals.opponents import Lineup
from racetrack_env import load_course, load_replay
from racetrack_env.drawing.quiet_pygame import pygame


def test_the_race_shows_places_and_targets(player):
    player.press("C", "RETURN", *"SSS")
    player.waits_for("1st Rookie")
    assert "2nd You 3 moves behind" in player.reads()
    assert "Gold 10    Silver 11" in player.reads()
    assert len(player.app.ui.buttons) <= 16


def test_the_camera_keeps_the_braking_square_in_view(player):
    player.app.open_course(load_course("triangle"))
    for key in "DDDDWDDDD":
        player.press(key)
        for _ in range(8):
            player.reads()
        (view,), racer = player.screen.camera.views, player.screen.race.current
        assert all(view.box.holds(view.spot(place)) for place in (stopping_point(racer), racer.state.position))


def test_a_campaign_tile_goes_on_with_its_unfinished_race(player):
    player.press("C", "RETURN", "D", "D", "ESCAPE")
    player.click("Triangle")
    player.press("D", "ESCAPE")
    assert "Go on: move 3" in player.reads()
    player.click("First steps")
    assert player.screen.race.current.actions == [7, 7]


def test_a_mistake_is_marked_and_retried_from_the_result(player):
    player.press("C", "RETURN", *"DDDAAAWWSXX")
    player.waits_for(" +1 ")
    player.click("Fix mistakes")
    player.waits_for("Mistake 1 of 1, at move 6")
    player.waits_for("Find a best move")
    player.press("A")
    assert "That loses 1 move, so try again." in player.reads()
    player.press("Q")
    assert "That is a best move." in player.reads()
    player.click("Done")
    assert "11 moves" in player.reads()


def test_the_daily_course_keeps_its_first_result_and_copies_a_line(player):
    player.press("D")
    assert "Not raced yet" in player.reads()
    player.press("RETURN", "S", "ESCAPE")
    player.click("Continue")
    player.finish()
    player.waits_for("Silver!")
    assert "Streak: 1 day" in player.reads()
    player.click("Copy result")
    line = f"Racetrack daily {datetime.date.today()}: \U0001f948 Silver, +1. Streak: 1 day."
    assert pygame.scrap.get_text() == line
    player.click("Practise")
    assert "This is practice" in player.reads()
    pygame.scrap.put_text("something else")
    player.press("ESCAPE", "R")
    assert pygame.scrap.get_text() == line


def test_a_past_day_can_be_raced_and_restarting_it_asks_first(player):
    day = datetime.date.today() - datetime.timedelta(3)
    player.press("D")
    player.click(str(day))
    player.press("RETURN", "S", "N")
    assert "counts as undoing every move" in player.reads()
    player.press("RETURN")
    (you,) = player.screen.race.players
    assert (you.course.name, you.moves, you.tags) == (f"Daily {day}", 0, {"undo"})


@pytest.mark.parametrize(("answer", "tags"), [("Cancel", set()), ("Show it anyway", {"assisted"})])
def test_watching_an_unfinished_race_asks_first_and_then_marks_it(player, answer, tags):
    player.press("C", "RETURN", "D", "D", "ESCAPE", "ESCAPE", "P", "RETURN")
    assert "medal would be hollow" in player.reads()
    player.click(answer)
    player.launch()
    player.click("Continue race")
    assert player.screen.race.current.tags == tags


@pytest.mark.parametrize("screen", ["editor", "analysis"])
def test_going_back_to_the_solution_marks_the_race_that_was_begun_there(player, screen):
    if screen == "editor":
        player.app.open_editor(load_course("grand-prix"))
    else:
        player.app.open_replay(load_replay("grand-prix"))
    player.press("G", "D")
    assert player.screen.race.current.tags == set()
    player.press("ESCAPE", "ESCAPE")
    player.click("Continue race")
    assert player.screen.race.current.tags == {"assisted"}


def test_a_copied_race_is_pasted_as_a_ghost(player):
    pygame.scrap.put_text("hello")
    player.press("V")
    assert "not a racetrack code" in player.reads()
    player.press("C", "RETURN", "S")
    player.finish()
    player.waits_for("Silver!")
    player.click("Copy code")
    sent = player.screen.race.players[0]
    player.press("ESCAPE", "ESCAPE", "V")
    player.click("Analyse")
    player.waits_for("Friend lost 1 move in 1 mistake")
    player.press("ESCAPE", "V", "RETURN")
    player.waits_for("Friend")
    assert (player.screen.race.course, player.screen.race.rivals[0].actions) == (sent.course, sent.actions)


def test_an_export_from_the_result_names_its_sender_and_medal_and_opens_its_folder(player, monkeypatch):
    monkeypatch.setattr(sharing, "open_folder", (opened := []).append)
    player.press("C", "RETURN", "S")
    player.finish()
    player.waits_for(" +1 ")
    player.click("Export")
    player.click("HTML")
    pygame.event.post(pygame.event.Event(pygame.TEXTINPUT, text="<A"))  # both arrive within one frame
    player.send(pygame.TEXTINPUT, text="da>")
    player.press("RETURN")
    assert all(words in player.reads() for words in (" +1 ", "Exporting"))
    player.waits_for("Saved as racetrack-first-steps-silver.html")
    player.press("RETURN")
    (path,) = saves.saved_files(saves.EXPORTS)
    assert opened == [path.parent]
    assert "<h1>Beat &lt;Ada&gt;&#x27;s 11 moves</h1>" in path.read_text("utf-8")
    player.click("Export")
    player.click("HTML")
    assert "<Ada>|" in player.reads()


def test_two_players_start_from_the_menu_and_the_next_race_is_for_one(player):
    player.click("Two players")
    assert "Move 1: Player 1" in player.reads()
    player.press("N")
    assert len(player.screen.race.players) == 2
    player.press("ESCAPE", "C", "RETURN")
    assert len(player.screen.race.players) == 1


def test_a_lone_car_has_no_place(player):
    player.app.lineup = Lineup()
    player.press("C", "RETURN", "D")
    assert "1st" not in player.reads()


def test_a_rival_who_is_off_screen_is_pointed_to(player):
    player.app.lineup = Lineup(opponents=("optimal",))
    player.app.open_course(load_course("long-straight"))
    player.waits_for("Optimal")
    player.press(*"IIIIIIII")
    assert "O" not in player.reads().split()
    player.press(*"SSSSSSSS")
    assert "O" in player.reads().split()


def test_the_result_of_two_players_speaks_of_both(player):
    player.app.lineup = Lineup(2)
    player.press("C", "RETURN", "D", "S")
    player.finish()
    player.waits_for("Player 1 wins! Player 1: Gold. Player 2: Silver.")
    player.waits_for(" +1 ")
    player.click("Fix mistakes")
    assert [name for _, name, _ in player.app.ui.buttons] == ["Player 2", "Cancel"]
    player.click("Player 2")
    player.waits_for("Mistake 1 of 1, at move 1")
    player.press("ESCAPE", "M")
    player.click("Player 2")
    assert load_replay(pygame.scrap.get_text()).racers[0].moves == 11
