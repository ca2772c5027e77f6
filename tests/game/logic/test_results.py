import itertools
import math

import pytest

from game.logic.progress.campaign import campaign, card_note, next_in_campaign, progress_in
from game.logic.progress.records import Best
from game.logic.racing.race import Race, new_players, played_on
from game.logic.racing.results import result_of
from game.logic.rivals.solver_jobs import SolverRun
from racetrack_env import Racer, load_course
from racetrack_env.evaluation.medals import medal_limits
from racetrack_env.files.course_json import course_key
from solvers import Circuit, TourCourse, solve
from tests.game.logic.conftest import BRAKE, COAST, FASTER, LINE, driven


def test_the_fewest_moves_win_and_equal_lengths_share_a_place(manage, records):
    players = [driven("Slow", 2), driven("Fast"), driven("Also slow", 2)]
    manager = manage(*players, rivals=(driven("Gave up", moves=2), driven("Second", 1)))
    assert [manager.race.place(racer) for racer in manager.race.replay().racers] == [4, 1, 4, 6, 3, 1]
    result = result_of(manager, [Best(8, [], None)])
    assert result.cheers == ["Fast wins!", "Fast: Gold.", "Slow: Bronze.", "Also slow: Bronze."]
    assert result[:4] == ("Fast wins", "Gold", False, ["Perfect: it is proven that no run is shorter."])
    assert result_of(manage(driven("One", 1), driven("Two", 1)), []).headline == "A dead heat"
    assert not records.bests(manager.key)


@pytest.mark.parametrize(
    ("waits", "medal", "verdict"),
    [
        (1, "Silver", "The optimum is 6, so 1 move could be saved. Gold at 6."),
        (3, "Bronze", "The optimum is 6, so 3 moves could be saved. Silver at 7."),
        (4, None, "The optimum is 6, so 4 moves could be saved. Bronze at 9."),
    ],
)
def test_a_result_names_its_medal_and_the_next_one(manage, waits, medal, verdict):
    result = result_of(manage(driven("You", waits)), [])
    assert result[:4] == (f"{6 + waits} moves", medal, False, [verdict])


def test_medals_allow_a_share_rounded_up_or_a_few_moves():
    assert medal_limits(101) == {"Gold": 101, "Silver": 112, "Bronze": 127}
    assert medal_limits(2) == {"Gold": 2, "Silver": 3, "Bronze": 5}
    assert medal_limits(9.2) == {"Gold": 10, "Silver": 11, "Bronze": 13}


def test_runs_with_help_are_marked_and_kept_apart(manage, records):
    def lines(player):
        manager = manage(player)
        return result_of(manager, records.bests(manager.key)).lines[1:]

    assert lines(driven("You", 4)) == []
    assert lines(driven("You", 3)) == ["A new personal best!"]
    assert lines(driven("You", 3)) == ["Your best: 9."]
    assert lines(driven("You", 3, ["undo"])) == ["You used undo, so the medal is hollow.", "Your best: 9."]
    assert lines(driven("You", 1, ["undo", "assisted"])) == [
        "You had advice and used undo, so the medal is hollow.",
        "A new personal best, with help.",
    ]
    assert lines(driven("You", 4)) == ["Your best: 9 and 7 with help."]
    ghost = records.ghost(course_key(LINE), LINE)
    assert (ghost.name, ghost.moves) == ("Your best", 9)
    assert result_of(manage(driven("You", 0, ["undo"])), []).was_helped


def test_nothing_is_called_optimal_without_a_proof(manage):
    manager = manage(driven("You"), settled=False)
    assert result_of(manager, [])[1:4] == (None, False, ["The solver is still working out the optimum."])
    manager.solver_run.done = True
    assert result_of(manager, []).lines == []
    manager.solver_run.answer = SolverRun(driven("Solver"), 6, proven=False, is_mean=False)
    assert result_of(manager, [])[1:4] == (None, False, ["The solver took 6, without a proof."])


@pytest.mark.parametrize("crash", ["stop", "restart"])
def test_a_perfect_run_from_one_of_several_starts_says_so(manage, crash):
    circuit = Circuit(["S..F", "S..F"], crash=crash)
    result = result_of(manage(Racer(circuit, "You", [7, 7])), [])
    assert result.lines[0] == "Perfect: it is proven that no run from this start is shorter."


def test_a_crash_wins_nothing(manage):
    result = result_of(manage(Racer(Circuit(["S..F"], crash="end"), "You", [5])), [])
    assert result[:4] == ("Crashed out", None, False, [])


def test_players_take_turns_and_undo_takes_back_the_last_move_made():
    race = Race(LINE, new_players(LINE, 2))
    race.undo()
    for action in (FASTER, COAST, FASTER, BRAKE):
        race.move(action)
    race.undo()
    assert [(one.name, one.actions, one.tags) for one in race.players] == [
        ("Player 1", [FASTER, FASTER], {"undo"}),
        ("Player 2", [COAST], {"undo"}),
    ]
    assert (race.current.name, race.round) == ("Player 2", 1)


def test_playing_on_takes_a_rivals_car_at_that_move():
    player = played_on(driven("Pro", tags=["rival"]), 2)
    assert (player.name, player.actions, player.tags) == ("You", [FASTER, FASTER], {"played on"})


def test_the_campaign_counts_only_unaided_golds(manage, records):
    first, second, third, *_, last = campaign()
    for course, tags in ((first, []), (third, ["undo"])):
        player, oracle = Racer(course, "You", tags=tags), course.oracle()
        while not player.is_over:
            player.move(oracle.best_action(player.state))
        manage(player)
    progress = progress_in(records)
    assert (str(progress), progress.upcoming) == ("2 of 28 finished, 1 gold", 1)
    assert list(map(card_note, campaign()[:3], progress.bests)) == ["Best 10", "", "Best 26, helped"]
    assert [card_note(load_course(name), None) for name in ("shuttle", "lift-off")] == ["On a line", "In space"]
    assert list(map(next_in_campaign, (first, last, LINE))) == [second, None, None]


def test_on_every_tour_of_the_campaign_the_shortest_and_the_nearest_first_orders_lose():
    tours = [course for course in campaign() if isinstance(course, TourCourse)]
    assert [card_note(tour, None) for tour in tours] == ["Any order"] * 5
    for tour in tours:
        first, *free, last = tour.cities
        orders = [(first, *order, last) for order in itertools.permutations(free)]
        shortest = min(orders, key=lambda order: sum(map(math.dist, order, order[1:])))
        nearest_first = min(orders, key=lambda order: list(map(math.dist, order, order[1:])))
        assert min(solve(shortest).length, solve(nearest_first).length) >= solve(tour).length + 2


def test_a_medal_a_record_and_a_beaten_rival_are_each_cheered(manage):
    def cheers(player, *rivals):
        return result_of(manage(player, rivals=rivals), []).cheers

    assert cheers(driven("You", 9), "rookie") == []
    assert cheers(driven("You", 8), "ghost") == ["A new record!", "You beat your best run!"]
    assert cheers(driven("You", 1, ["undo"])) == ["Silver, with help"]
    assert cheers(driven("You", 1), "rookie") == ["Silver!", "A new record!", "You beat Rookie!"]
