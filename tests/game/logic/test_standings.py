from game.logic.progress.records import Best
from game.logic.racing.standings import ordinal, standings, targets
from racetrack_env import Racer
from solvers import Circuit
from tests.game.logic.conftest import FASTER, LINE, driven


def table(racers, shown):
    return [(row.racer.name, row.place, row.note) for row in standings(racers, shown)]


def test_places_follow_the_road_and_not_the_oracle():
    """Three moves in, the car that will overshoot is level with the perfect one, and then ahead of a slow one."""
    racers = [driven("Slow", 1), driven("Best"), Racer(LINE, "Rash", [FASTER] * 8)]
    assert table(racers, 3.5) == [("Best", 1, ""), ("Rash", 1, ""), ("Slow", 3, "1 move behind")]
    assert table(racers, 4)[0] == ("Rash", 1, "")
    assert table(racers, 7) == [("Best", 1, "done in 6"), ("Slow", 2, "done in 7 (+1)"), ("Rash", 3, "3 moves behind")]


def test_a_car_that_follows_the_leaders_line_is_as_far_behind_as_it_waited():
    for waits in (1, 2, 3):
        racers = [driven("Late", waits), driven("Best")]
        assert [standings(racers, shown)[1].gap for shown in range(waits, 5 + waits)] == [waits] * 5


def test_a_crash_is_not_given_away_early_and_distance_is_along_the_road():
    circuit = Circuit(["F....", "####.", "S...."], crash="end")
    racers = [Racer(circuit, "Waiting", [4, 4]), Racer(circuit, "Rash", [7, 5])]
    assert table(racers, 1.9) == [("Rash", 1, ""), ("Waiting", 2, "1 move behind")]
    assert table(racers, 2) == [("Waiting", 1, ""), ("Rash", 2, "crashed out")]


def test_the_targets_and_the_places_in_words():
    assert targets(20, [Best(25, [], None)]) == "Gold 20    Silver 22    Your best 25"
    assert (targets(None, []), list(map(ordinal, (1, 2, 3, 4, 11, 22)))) == (
        "",
        ["1st", "2nd", "3rd", "4th", "11th", "22nd"],
    )
