import datetime
import os

import pytest

from game.logic.progress import listings, saves
from game.logic.progress.daily import daily_course
from game.logic.racing.race import why_not_playable
from game.logic.racing.seeds import SeedChoice
from game.logic.rivals.opponents import Lineup, as_rival, checked_lineup, choices_on, name_of
from game.logic.wording import summary, without_folders
from racetrack_env import FileError, Replay, load_course, load_replay, save_course, save_replay
from racetrack_env.files.bundled import bundled_replays
from solvers import ArgumentError, Circuit, CityCourse
from tests.game.logic.conftest import FASTER, LINE, driven


def test_typed_digits_replace_a_drawn_seed_and_then_add_to_it():
    choice = SeedChoice()
    assert len({SeedChoice().code for _ in range(5)}) > 1
    for digit in "1234567890":
        choice.type(digit)
    assert choice.code == "random:123456789"
    choice.erase()
    choice.type("0")
    choice.choose("In space")
    assert choice.course == load_course(choice.code) == load_course("random:123456780:4:12:3")
    choice.shuffle()
    choice.type("7")
    assert choice.course == load_course("random:7:4:12:3")
    choice.erase()
    assert (choice.digits, choice.code) == ("", "random:0:4:12:3")


def test_the_daily_course_is_drawn_from_its_date():
    first, second = (daily_course(datetime.date(2027, 1, day)) for day in (2, 1))
    assert (first.name, first.grid) == ("Daily 2027-01-02", load_course("circuit:20270102").grid)
    assert second.cities == load_course("random:20270101:7:24").cities


def test_a_full_lineup_makes_room_for_the_latest_choice():
    lineup = Lineup(2, tuple("abcdef"))
    assert lineup.toggled("g") == Lineup(2, tuple("bcdefg"))
    assert lineup.toggled("c").opponents == tuple("abdef")
    rival = as_rival(as_rival(driven("Ada")))
    assert lineup.against(driven("Earlier")).against(rival).opponents == (rival, *"abcde")
    assert list(map(name_of, choices_on(LINE, ["runs/ppo.zip", rival, load_replay("orbit").racers[0], "greedy"]))) == [
        *("Rookie", "Club", "Pro", "Optimal", "Ghost"),
        *("ppo.zip", "Ada (replay)", "Greedy"),
    ]


def test_opponents_from_the_command_line(tmp_path):
    path = save_replay(Replay(LINE, [driven("Ada", 1), driven("Other")]), tmp_path / "ada")
    lineup, course = checked_lineup(None, 2, [path, "pro", "mine:act", "model.zip"], {"lookahead": 1})
    assert (course, lineup.players, lineup.settings) == (LINE, 2, {"lookahead": 1})
    assert (lineup.opponents[0].name, lineup.opponents[0].moves) == ("Ada (replay)", 7)
    assert lineup.opponents[1:] == ("pro", "mine:act", "model.zip")
    assert checked_lineup(None, 1, "club", None)[0].opponents == ("club",)
    assert len(checked_lineup(None, 4, ["pro"] * 6, None)[0].opponents) == 6
    with pytest.raises(ArgumentError, match="room for 6"):
        checked_lineup(None, 1, ["pro"] * 7, None)


@pytest.mark.parametrize(
    ("opponent", "words"),
    [
        ("orbit", "the replay orbit is of another course"),
        ("expert", "unknown opponent 'expert'; give rookie, club, pro"),
    ],
)
def test_an_opponent_who_cannot_race_is_refused(opponent, words):
    with pytest.raises(ArgumentError, match=words):
        checked_lineup(LINE, 1, [opponent], None)


def test_a_course_that_cannot_be_played_says_why():
    assert why_not_playable(load_course("lift-off")) is None
    assert why_not_playable(CityCourse([(1, 1), (1, 1)])).startswith("This course is over before the first move")
    assert why_not_playable(Circuit(["S#F"])).startswith("The circuit cannot be finished: no road leads")


def test_saved_races_are_listed_newest_first_and_only_the_last_is_offered(data_folder):
    folder = data_folder / saves.REPLAYS
    left = save_replay(Replay(LINE, [driven("You", moves=2), driven("Pro", 1, ["rival"])]), folder / "left.json")
    done = save_replay(Replay(LINE, [driven("You")]), folder / "done.json")
    for path, day in ((left, 1), (done, 2)):
        os.utime(path, (0, datetime.datetime(2026, 3, day, 14, 5).timestamp()))
    assert (saves.saved_files(saves.REPLAYS), saves.race_to_continue()) == ([done, left], None)
    assert [listings.date_of(path) for path in (done, bundled_replays()["orbit"])] == ["2026-03-02 14:05", "Sample"]
    entry = listings.listing_for(left, listings.replay_listing)
    assert entry[:3] == ("Line", "You: 2 (not finished),  Pro: 7", LINE)
    assert listings.listing_for(done, listings.replay_listing).unfinished is None
    done.unlink()
    race, path = saves.race_to_continue()
    assert (path, race.seed) == (left, entry.unfinished.seed)
    assert (race.current.actions, [rival.name for rival in race.rivals]) == ([FASTER] * 2, ["Pro"])


def test_a_list_describes_a_course_without_reading_a_large_one(tmp_path):
    save_course(CityCourse(LINE.cities), tmp_path / "unnamed.json")
    (tmp_path / "large.csv").write_text("1,2\n3,4\n" * 20_000)
    (tmp_path / "empty.csv").write_text("")
    entries = [listings.listing_for(path, listings.course_listing)[:3] for path in sorted(tmp_path.glob("*.*"))]
    assert entries == [
        ("empty.csv", "Cannot be read: the file is empty", None),
        ("large.csv", "A large file", None),
        ("unnamed", "2 cities in 1D", CityCourse(LINE.cities, "unnamed")),
    ]


def test_a_message_names_a_file_without_its_folders(data_folder):
    error = FileError(f"cannot write in {data_folder / 'replays'}", data_folder / "replays" / "oval.json")
    assert without_folders(error) == "oval.json: cannot write in the game's folder"


def test_a_subtitle_has_only_the_rules():
    subtitles = [summary(load_course(name)) for name in ("first-steps", "errands")]
    assert subtitles == ["", "Any order"]
    assert summary(load_course("oval", laps=2, crash="stop")).startswith("2 laps, ")
