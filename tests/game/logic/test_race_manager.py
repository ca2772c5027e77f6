import time

from game.logic.racing.race import Race
from game.logic.racing.race_manager import RaceManager
from game.logic.rivals import solver_jobs
from game.logic.rivals.driving import level_drive
from game.logic.rivals.opponents import Lineup
from game.logic.rivals.solver_process import JobContext
from racetrack_env import Racer, load_course, load_replay
from solvers import Circuit
from tests.game.logic.conftest import FASTER, LINE, driven


def test_rivals_arrive_in_the_order_chosen_as_their_drives_are_ready(manage, patient):
    manage(driven("You", 5))
    elsewhere = load_replay("orbit").racers[0]
    chosen = ("ghost", driven("Ada", 1), elsewhere, "optimal", "stop-and-go")
    manager = manage(Racer(LINE, "You"), rivals=chosen, settled=False)
    assert manager.awaited == ["Ada", elsewhere.name, "Optimal", "Stop-and-go"]
    assert (manager.update(), manager.update(), manager.awaited) == (True, False, ["Optimal", "Stop-and-go"])
    for _ in range(2):
        patient.work()
        manager.update()
    assert [(rival.name, rival.moves, rival.tags) for rival in manager.race.rivals] == [
        ("Your best", 11, {"rival"}),
        ("Ada", 7, {"rival"}),
        ("Optimal", 6, {"rival"}),
        ("Stop-and-go", 6, {"rival"}),
    ]


def test_the_levels_lose_about_their_share():
    course = load_course("grand-tour")
    lengths = [level_drive(course, course.oracle(), level, seed=0).moves for level in ("rookie", "club", "pro")]
    assert lengths == [round(44 * 1.4), round(44 * 1.18), round(44 * 1.06)]


def test_the_player_is_told_once_that_the_solver_cannot_help(manage, told):
    manager = manage(Racer(Circuit(["S#F"]), "You"), rivals=("optimal", "pro"))
    assert (manager.race.rivals, manager.awaited, manager.optimum) == ([], [], None)
    assert [message[:54] for message in told] == ["The solver cannot help here: the circuit cannot be fin"]


def test_a_race_is_saved_when_the_player_pauses_and_when_it_closes(manage, monkeypatch, tmp_path):
    clock, path = [100.0], tmp_path / "race.json"
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    manager = manage(Racer(LINE, "You"), rivals=("optimal",), path=path)

    def saved_after(seconds):
        manager.update()
        clock[0] += seconds
        manager.update()
        return load_replay(path).racers[0].moves if path.exists() else None

    assert saved_after(5) is None
    manager.race.move(FASTER)
    assert (saved_after(0.6), saved_after(0.6)) == (None, 1)
    manager.race.undo()
    manager.close()
    assert load_replay(path).racers[0].moves == 0


def test_another_races_file_is_never_replaced(manage, told, tmp_path):
    manager = manage(Racer(LINE, "You"), path=tmp_path / "race.json")
    (tmp_path / "race.json").write_text("another window's")
    manager.race.move(FASTER)
    manager.close()
    assert (tmp_path / "race.json").read_text() == "another window's"
    assert (load_replay(tmp_path / "race-2.json").racers[0].moves, told) == (1, [])


def test_a_race_that_two_windows_continue_is_kept_as_each_drove_it(manage, tmp_path):
    path = tmp_path / "race.json"
    path.write_text("as both found it")
    windows = [manage(driven("You", moves=1), path=path) for _ in range(2)]
    for moves, manager in enumerate(windows, 1):
        for _ in range(moves):
            manager.race.move(FASTER)
        manager.close()
    assert [load_replay(tmp_path / name).racers[0].moves for name in ("race.json", "race-2.json")] == [2, 3]


def test_a_race_that_cannot_be_saved_says_so(manage, told, tmp_path):
    (tmp_path / "replays").write_text("a file where the folder should be")
    manager = manage(Racer(LINE, "You"), path=tmp_path / "replays" / "race.json")
    manager.race.move(FASTER)
    manager.close()
    assert told[0].startswith("The race was not saved: race.json: ")


def test_practice_and_a_race_played_on_set_no_record(manage, patient, records):
    practice = RaceManager(Race(LINE, [driven("You")]), None, Lineup(), patient, records, print)
    practice.close()
    assert not manage(driven("You", tags=["played on"])).is_new_best
    assert records.bests(practice.key) == []


def test_every_rival_starts_where_the_player_does_and_has_the_same_luck():
    circuit = Circuit(["S......F"] * 5, slip=0.4, crash="stop")
    for seed in range(4):
        race = Race(circuit, [Racer(circuit, "You")], seed)
        for _ in range(3):
            race.move(4)
        luck = [one.slipped for one in race.players[0].luck]
        rookie = level_drive(circuit, circuit.oracle(), "rookie", seed)
        assert [one.slipped for one in rookie.luck[:3]] == luck
        assert solver_jobs.rival(JobContext(circuit), "greedy", {}, seed).states[0] == circuit.start


def test_with_no_record_there_is_no_ghost(manage):
    assert manage(Racer(LINE, "You"), rivals=("ghost",)).race.rivals == []
