import re


def test_the_first_lesson_sets_one_task(player):
    player.press("T")
    assert "Reach speed 3" in player.reads()
    (view,) = player.screen.camera.views
    assert view.scale > 25
    assert not view.box.inset(-300).holds(view.spot(player.screen.race.course.cities[-1]))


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
