import shutil

import pytest

from game.logic.progress.records import Records
from game.logic.racing.results import result_of
from racetrack_env import Racer
from solvers import CityCourse
from tests.game.logic.conftest import COAST, driven
from tests.test_stored_formats import SAMPLES


def on_course(number, waits=0, tags=()):
    """As `driven`, on one of many courses like LINE. Pro takes 7 moves on each, Club 8 and Rookie 10."""
    return Racer(CityCourse([(number,), (number + 9,)]), "You", [COAST] * waits + driven("").actions, tags=tags)


@pytest.fixture
def race(manage, records):
    """Races the usual rival, and gives the usual rival after that."""

    def race(player):
        manage(player, rivals=tuple(records.preferences.opponents))
        return records.preferences.opponents[0]

    return race


def test_only_unaided_wins_on_different_courses_move_a_player_up(race):
    assert [race(on_course(0)) for _ in range(5)] == ["rookie"] * 5
    assert [race(on_course(1, tags=["undo"])), race(on_course(2, waits=4)), race(on_course(3))] == ["rookie"] * 3
    assert race(on_course(4)) == "club"
    assert [race(on_course(number)) for number in (0, 3, 4)] == ["club"] * 3
    assert [race(on_course(number)) for number in range(5, 12)] == ["club"] * 2 + ["pro"] * 3 + ["optimal"] * 2


def test_losses_in_a_row_move_a_player_down_as_far_as_the_rookie(race, records):
    records.prefer(opponents=["optimal", "ghost"])
    assert [race(on_course(0, waits)) for waits in (1, 1, 0, 1, 1, 1)] == ["optimal"] * 5 + ["pro"]
    assert [race(on_course(0, 9, tags=["undo"])) for _ in range(9)] == ["pro"] * 2 + ["club"] * 3 + ["rookie"] * 4
    assert records.preferences.opponents == ["rookie", "ghost"]


def test_a_player_who_has_moved_down_can_win_on_the_same_courses_again(race):
    for _ in range(2):
        assert [race(on_course(number)) for number in range(3)][-1] == "club"
        assert [race(on_course(0, waits=9)) for _ in range(3)][-1] == "rookie"


def test_the_result_says_whom_the_player_races_next(manage, records):
    records.prefer(opponents=["club"], wins=2)
    assert "Your next rival is Pro." in result_of(manage(on_course(0), rivals=("club",)), []).cheers
    records.prefer(losses=2)
    lines = result_of(manage(on_course(0, waits=5), rivals=("pro",)), []).lines
    assert "After 3 losses in a row, you race Club next." in lines


@pytest.mark.parametrize(("usual", "raced"), [(["rookie", "club"], ("rookie", "club")), (["optimal"], ("rookie",))])
def test_other_line_ups_are_left_alone(manage, records, usual, raced):
    records.prefer(opponents=usual)
    assert [manage(on_course(number, 1), rivals=raced).ladder_step for number in range(4)] == [None] * 4
    assert records.preferences.opponents == usual


def test_a_win_in_the_records_of_a_release_still_counts(manage, records, data_folder):
    data_folder.mkdir()
    shutil.copy(SAMPLES / "records-2.json", data_folder / "records.json")
    assert [manage(on_course(number), rivals=("club",)).ladder_step for number in range(2)] == [None, ("pro", True)]
    assert len(Records(pytest.fail).preferences.won_on) == 2


def test_the_optimal_joins_when_asked_for_and_at_every_finish(manage):
    racing = manage(driven("You", moves=2), rivals=("rookie",))
    assert [rival.name for rival in racing.race.rivals] == ["Rookie"]
    for _ in range(2):
        racing.bring_in_the_optimal()
        racing.update()
    for manager in (racing, manage(driven("You"), rivals=("rookie",))):
        assert [rival.name for rival in manager.race.rivals] == ["Rookie", "Optimal"]
