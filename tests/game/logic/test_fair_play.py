import pytest

from game.logic.progress import fair_play, saves
from game.logic.progress.records import Records
from game.logic.racing.gardners_race import new_gardners_race
from game.logic.racing.race import Race, new_players
from game.logic.racing.race_manager import RaceManager
from game.logic.racing.results import result_of
from game.logic.rivals.opponents import Lineup
from racetrack_env import Racer, Replay, load_course, load_replay, save_replay
from tests.game.logic.conftest import BRAKE, COAST, FASTER, LINE, driven


def move(manager, *actions):
    for action in actions:
        manager.race.move(action)
        manager.update()


@pytest.fixture
def left(manage, tmp_path):
    """The file of a race that was left after one move."""
    manager = manage(Racer(LINE, "You"), path=tmp_path / "left.json")
    move(manager, FASTER)
    manager.close()
    return tmp_path / "left.json"


def tags_at_the_finish(manager):
    move(manager, *driven("You").actions[manager.race.round :])
    assert manager.race.players[0].finished
    return manager.race.players[0].tags


def continued(manage, path):
    return manage(load_replay(path).racers[0], path=path)


def test_a_race_that_was_only_left_stays_unaided(manage, records, left, told):
    fair_play.note_solution_seen(records, load_course("oval"))
    manage(Racer(LINE, "You")).close()
    assert (tags_at_the_finish(continued(manage, left)), told) == (set(), [])


def test_the_solution_marks_a_race_that_was_left_but_not_a_new_one(manage, records, left, told):
    assert "left a race" in fair_play.what_would_be_spoiled(records, LINE)
    fair_play.note_solution_seen(records, LINE)
    assert fair_play.what_would_be_spoiled(records, LINE) is None
    assert tags_at_the_finish(continued(manage, left)) == {"assisted"}
    assert told == ["You have been shown how to drive this course, so this race's medal will be hollow."]
    assert tags_at_the_finish(manage(Racer(LINE, "You"))) == set()


@pytest.mark.parametrize("sort", ["unaided", "hollow already", "under Gardner's rule"])
def test_the_warning_comes_only_if_a_solid_medal_is_at_stake(patient, records, sort):
    course = load_course("oval")
    race = Race(course, [Racer(course, "You", tags=["undo"] if sort == "hollow already" else [])])
    if sort == "under Gardner's rule":
        race = new_gardners_race(course, new_players(course, 2), [], 0)
    manager = RaceManager(race, saves.new_path(saves.REPLAYS, course), Lineup(), patient, records, pytest.fail)
    move(manager, 7)
    manager.close()
    is_warned = fair_play.what_would_be_spoiled(records, course) is not None
    assert is_warned == (sort == "unaided")


def test_a_race_that_earlier_records_do_not_name_gets_the_warning_too(records):
    assert fair_play.what_would_be_spoiled(records, LINE) is None
    save_replay(Replay(LINE, [driven("You", moves=2)]), saves.new_path(saves.REPLAYS, LINE))
    assert "left a race" in fair_play.what_would_be_spoiled(records, LINE)


def test_trying_moves_in_another_race_is_an_undo(manage, left):
    move(manage(Racer(LINE, "You")), FASTER, FASTER)
    assert tags_at_the_finish(continued(manage, left)) == {"undo"}


def test_what_another_window_shows_counts_too(manage, left):
    racing = continued(manage, left)
    move(racing, FASTER)
    fair_play.note_solution_seen(Records(pytest.fail), LINE)
    assert tags_at_the_finish(racing) == {"assisted"}


def test_a_race_cannot_be_scouted_in_a_second_window(manage, patient, left):
    racing = continued(manage, left)
    scout = RaceManager(Race(LINE, load_replay(left).racers), left, Lineup(), patient, Records(pytest.fail), print)
    move(scout, FASTER, FASTER, FASTER)
    scout.close()
    assert tags_at_the_finish(racing) == {"undo"}


def test_an_undo_is_saved_at_once(manage, left):
    racing = continued(manage, left)
    move(racing, FASTER)
    racing.race.undo()
    racing.update()
    assert load_replay(left).racers[0].tags == {"undo"}


def test_advice_for_one_player_marks_all_who_still_drive(manage):
    manager = manage(driven("Done"), driven("Asks", 2, moves=6), driven("Looks on", 2, moves=6))
    manager.note_advice()
    assert [player.tags for player in manager.race.players] == [set(), {"assisted"}, {"assisted"}]


def test_a_run_with_help_is_still_one_as_a_rival(manage):
    (rival,) = manage(Racer(LINE, "You"), rivals=(driven("Ada", tags=["undo"]),)).race.rivals
    assert rival.tags == {"rival", "undo"}


def test_copying_optimal_from_one_move_behind_is_help(manage, records, tmp_path):
    manager = manage(Racer(LINE, "You"), rivals=("optimal",), path=tmp_path / "copied.json")
    (optimal,) = manager.race.rivals
    move(manager, COAST, *optimal.actions)
    result = result_of(manager, [])
    assert result.cheers == ["Silver, with help"]
    assert result.lines[1] == "You copied the moves of a rival ahead, so the medal is hollow."
    assert records.bests(manager.key) == [(7, ["assisted"], "Silver")]
    assert load_replay(tmp_path / "copied.json").racers[0].tags == {"assisted"}


@pytest.mark.parametrize(
    "actions",
    [
        [FASTER, FASTER, FASTER, BRAKE, BRAKE, BRAKE],  # side by side
        [FASTER, FASTER, COAST, BRAKE, FASTER, BRAKE, BRAKE],  # falls behind, and ends as the rival did
    ],
)
def test_sharing_a_line_with_a_rival_is_not_copying_it(manage, actions):
    manager = manage(Racer(LINE, "You"), rivals=(driven("Ada"),))
    move(manager, *actions)
    (player,) = manager.race.players
    assert (player.finished, player.tags) == (True, set())


def test_a_rival_that_only_appears_at_the_finish_was_not_copied(manage):
    manager = manage(Racer(LINE, "You"))
    move(manager, *driven("You", waits=1).actions)
    manager.update()
    assert [rival.actions for rival in manager.race.rivals] == [driven("Optimal").actions]
    assert manager.race.players[0].tags == set()
