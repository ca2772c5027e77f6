import datetime
import json

import pytest

from game.logic.progress.daily import Diary, daily_course, day_of
from game.logic.progress.records import Records
from game.logic.racing.results import result_of
from racetrack_env import Racer, load_course, load_replay
from racetrack_env.files.course_json import course_key, renamed
from racetrack_env.policies.built_in import drive, optimal_policy

TODAY = datetime.date(2027, 1, 1)
COURSE = daily_course(TODAY)


def finished(course, waits=0, tags=()):
    return drive(Racer(course, "You", [4] * waits, tags=tags), optimal_policy(course.oracle()))


@pytest.fixture
def race(manage):
    """Drives a race to its end through its manager, on TODAY or so many days before."""

    def race(course=COURSE, waits=0, days_ago=0, tags=(), rivals=()):
        manager = manage(Racer(course, "You", tags=tags), rivals=rivals)
        manager.diary.today = TODAY - datetime.timedelta(days_ago)
        for action in finished(course, waits).actions:
            assert manager.race.rivals == [] or not manager.is_first_attempt
            manager.race.move(action)
            manager.update()
        manager.update()
        return manager

    return race


def test_the_streak_the_history_and_the_line_to_share(race, records):
    for days_ago, waits, tags in ((4, 0, []), (2, 30, []), (1, 0, ["undo"])):
        race(daily_course(TODAY - datetime.timedelta(days_ago)), waits, days_ago, tags)
    diary = Diary(records, TODAY)
    assert (diary.streak, diary.line_to_share(TODAY)) == (2, None)
    margins = [result and result.margin for _, result in diary.history(5)]
    assert margins == ["perfect", None, "+30", "perfect, with help", None]
    verdicts = [result.verdict for _, result in diary.history(5) if result]
    assert verdicts == ["Perfect", "30 over the optimum", "Perfect, with help"]
    race(waits=1)
    assert diary.line_to_share(TODAY) == "Racetrack daily 2027-01-01: \U0001f948 Silver, +1. Streak: 3 days."
    assert Diary(records, TODAY + datetime.timedelta(2)).streak == 0


def test_the_first_attempt_is_driven_alone_and_later_ones_are_practice(race, records):
    first = race(waits=1, rivals=("optimal",))
    moves = first.race.players[0].moves
    assert (result_of(first, []).lines[1:], len(first.race.rivals)) == (["Streak: 1 day."], 1)
    practice = result_of(race(), [])
    assert (practice.cheers[0], practice.was_helped) == ("Gold, in practice", True)
    assert practice.lines[1] == f"This is practice. The day's result stays {moves} moves."
    assert Diary(records, TODAY).result(TODAY).run == (moves, [], "Silver")


def test_a_past_day_gets_a_result_and_does_not_mend_the_streak(race, records):
    day = TODAY - datetime.timedelta(2)
    race(daily_course(TODAY - datetime.timedelta(1)), days_ago=1)
    assert result_of(race(daily_course(day)), []).lines[1:] == ["A past day does not add to your streak."]
    diary = Diary(records, TODAY)
    assert diary.streak == 1
    assert diary.line_to_share(day).endswith("Gold, perfect. Played on a later day.")


@pytest.mark.parametrize("look", ["abandoned", "a hint before the first move", "two players", "under another name"])
def test_no_earlier_look_at_the_course_leaves_a_solid_result(manage, race, records, look):
    course = renamed(COURSE, "Seeded") if look == "under another name" else COURSE
    earlier = manage(*(Racer(course, name) for name in ("AB" if look == "two players" else "A")))
    if look == "a hint before the first move":
        earlier.note_advice()
    else:
        earlier.race.move(7)
    earlier.close()
    race()
    assert Diary(records, TODAY).result(TODAY).margin == "perfect, with help"


def test_opening_the_course_is_no_attempt_and_each_move_is_saved_at_once(manage, tmp_path):
    manage(Racer(COURSE, "You")).close()
    attempt = manage(Racer(COURSE, "You"), path=tmp_path / "attempt.json")
    attempt.race.move(7)
    attempt.update()
    (saved,) = load_replay(tmp_path / "attempt.json").racers
    assert (saved.actions, saved.tags) == ([7], set())


def test_only_the_days_own_course_is_a_daily():
    impostors = [renamed(load_course("oval"), name) for name in (COURSE.name, "Daily 2027-13-01", "0001-01-01", "")]
    assert [day_of(course) for course in (COURSE, *impostors)] == [TODAY, None, None, None, None]


def test_a_day_from_earlier_records_keeps_its_result(race, records, data_folder):
    run = finished(COURSE, waits=2)
    records.enter(course_key(COURSE), run)
    assert json.loads((data_folder / "records.json").read_text())["version"] == 2
    records.refresh()
    race()
    diary = Diary(Records(pytest.fail), TODAY)
    assert (diary.result(TODAY).run.moves, diary.streak) == (run.moves, 1)
