"""A file of each format version, as the release that introduced it wrote it. These files never change."""

import shutil
from pathlib import Path

import pytest

from game.logic.editing.draft_files import draft_in, save_draft
from game.logic.editing.drafts import CircuitDraft
from game.logic.progress.records import Best, DayRecord, Records
from racetrack_env import Dataset, import_replays, load_course, load_replay, load_suite, save_replay
from racetrack_env.evaluation.comparing import is_on
from racetrack_env.evaluation.results_file import load_results
from racetrack_env.files.course_json import course_key
from solvers import Circuit, CityCourse, GoalCourse, State, TourCourse
from solvers.circuits.rule_book import CircuitRules

SAMPLES = Path(__file__).parent / "stored_formats"
CITIES = CityCourse([(0, 0), (5, 0), (4, 0), (9, 0)], "Köln")
RING = Circuit(["...1...", ".#####.", ".#####2", "..FSS.."], "Ring", laps=2, slip=0.25, max_speed=3)


def test_courses():
    assert load_course(SAMPLES / "course-cities-1.json") == CITIES
    assert load_course(SAMPLES / "course-circuit-1.json") == RING


def test_a_tour_and_its_replay():
    course, replay = load_course(SAMPLES / "course-tour-2.json"), load_replay(SAMPLES / "replay-tour-2.json")
    assert course == replay.course == TourCourse([(0, 0), (5, 0), (4, 3), (9, 0), (0, 0)], "Loop")
    assert replay.racers[0].state == course.state((6, 0), (3, 0), [1])


def test_a_race_to_a_goal_with_its_replay_and_suite():
    course = GoalCourse(((1, 2), (1, 2)), ((12, 3), (2, 1)), "Paper")
    replay = load_replay(SAMPLES / "replay-goal-3.json")
    suite = load_suite(SAMPLES / "suite-goal-3.json")
    assert load_course(SAMPLES / "course-goal-3.json") == replay.course == course
    assert (replay.racers[0].moves, replay.racers[0].finished) == (5, True)
    assert (suite.courses, suite.optima) == ((course,), (5,))


def test_codes_and_the_courses_that_they_name():
    race, *courses = (SAMPLES / "codes-1.txt").read_text().splitlines()
    assert load_replay(race).racers[0].states == load_replay(SAMPLES / "replay-1.json").racers[0].states
    for code, key in map(str.split, courses):
        assert course_key(load_course(code)) == key


def test_draft(tmp_path):
    draft = draft_in(SAMPLES / "draft-1.json")
    assert draft == CircuitDraft("Half a lap", ("####", "#S.#", "####"), CircuitRules(laps=2, slip=0.25))
    save_draft(draft, tmp_path / "draft.json")
    assert (tmp_path / "draft.json").read_text("utf-8") == (SAMPLES / "draft-1.json").read_text("utf-8")


def test_replay():
    replay = load_replay(SAMPLES / "replay-1.json")
    assert replay.course == RING
    assert [(one.name, one.moves, one.finished, one.tags) for one in replay.racers] == [
        ("Ada", 44, True, {"undo"}),
        ("Rookie", 1, False, {"rival"}),
    ]


def test_replay_that_begins_on_the_road():
    replay = load_replay(SAMPLES / "replay-2.json")
    assert replay.course == RING
    assert (replay.racers[0].states[0], replay.racers[0].state) == (State((6, 3), (0, 0), 1), State((4, 3), (-1, 0), 1))


def test_a_replay_is_saved_in_the_lowest_version_that_holds_it(tmp_path):
    for name in ("replay-1.json", "replay-2.json"):
        assert save_replay(load_replay(SAMPLES / name), tmp_path / name).read_text("utf-8") == (
            SAMPLES / name
        ).read_text("utf-8")


def test_suite_and_results():
    suite, (result,) = load_suite(SAMPLES / "suite-1.json"), load_results(SAMPLES / "results-1.json")
    assert (suite.courses[0], suite.optima) == (CITIES, (12, 6))
    assert [(one.course, one.moves, sum(one.regrets)) for one in result.episodes] == [
        ("Köln", 12, 0),
        ("Diagonal", 8, 2),
    ]


def test_results_with_a_group_and_course_numbers():
    (result,) = load_results(SAMPLES / "results-2.json")
    assert (result.group, result.notes, result.episodes[0].value_error) == ("Greedy", ["inferred lookahead=3"], 1.5)
    assert [episode.course_number for episode in result.episodes] == [0, 0, 1, 1]


def test_suite_with_repeats():
    suite = load_suite(SAMPLES / "suite-2.json")
    assert (suite.courses, suite.repeats) == ((RING,), 3)


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("dataset-1", [7, 5]),
        ("dataset-circuit-1", [35, 98]),
        ("dataset-3", [5, 3]),
        ("dataset-circuit-3", [2, 2, 2]),
        ("dataset-goal-3", [4, 5]),
    ],
)
def test_datasets(name, lengths):
    dataset = Dataset(SAMPLES / name)
    assert [len(episode.action_costs) for episode in dataset] == lengths
    dataset.verify()


@pytest.mark.parametrize(
    ("replay", "checksum"),
    [(SAMPLES / "replay-1.json", "f6b0a3969b632ce6"), (SAMPLES / "replay-rivals-1.json", "499c0ee150b2d6ef")],
)
def test_imported_replays_keep_the_checksum_by_which_their_dataset_resumes(tmp_path, replay, checksum):
    assert import_replays(tmp_path / "dataset", replay).manifest.recipe.imported.startswith(checksum)


@pytest.mark.parametrize(
    ("name", "rating"), [("records-1.json", 800), ("records-2.json", 912), ("records-3.json", 912)]
)
def test_records(data_folder, name, rating):
    data_folder.mkdir()
    shutil.copy(SAMPLES / name, data_folder / "records.json")
    Records(pytest.fail).prefer(wins=1)  # so that it has been written again
    records = Records(pytest.fail)
    assert records.puzzles.rating == rating
    assert records.bests(course_key(CITIES)) == [Best(13, [], "Silver"), Best(12, ["assisted"], "Gold")]
    assert records.ghost(course_key(CITIES), CITIES).moves == 13
    assert (records.preferences.opponents, records.preferences.tutorial_done) == (["club", "ghost"], True)


def test_records_with_the_ladder_and_the_tutorial(data_folder):
    data_folder.mkdir()
    shutil.copy(SAMPLES / "records-ladder-3.json", data_folder / "records.json")
    Records(pytest.fail).prefer(wins=2)
    kept = Records(pytest.fail).preferences
    assert (kept.losses, kept.won_on, kept.next_lesson) == (2, [course_key(CITIES)], 3)


def test_records_with_a_day_a_name_and_the_latest_races(data_folder):
    data_folder.mkdir()
    shutil.copy(SAMPLES / "records-3.json", data_folder / "records.json")
    Records(pytest.fail).prefer(wins=1)
    records = Records(pytest.fail)
    assert records.day("Daily 2027-01-01") == DayRecord(course_key(CITIES), 13, ["undo"], was_late=True)
    assert (records.preferences.name, records.latest_race(course_key(CITIES))) == ("Ada", "2027-01-02-093000-köln.json")


def test_results_with_a_checksum_and_settings():
    (result,) = load_results(SAMPLES / "results-3.json")
    assert result.suite_checksum == load_suite(SAMPLES / "suite-1.json").checksum
    assert result.given == {"observation": "vector", "lookahead": 3, "wrappers": ["halved"], "sample": True}
    assert (result.cautions, result.episodes[1].crash_cost) == (["does far worse"], 100)


def test_earlier_results_are_known_to_be_on_their_suite():
    suite = load_suite(SAMPLES / "suite-1.json")
    assert all(is_on(load_results(SAMPLES / f"results-{version}.json")[0], suite) for version in (1, 2, 3))
