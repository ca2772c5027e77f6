import random

import pytest

from game.logic.coaching.analysis import Analysis
from game.logic.coaching.coach import Coach
from game.logic.progress import saves
from game.logic.racing.gardners_race import check_the_rule_can_hold, new_gardners_race, rivals_moves
from game.logic.racing.race import new_players, race_played_on
from game.logic.racing.race_manager import RaceManager
from game.logic.racing.results import result_of
from game.logic.rivals.opponents import LADDER, Lineup
from game.logic.rivals.solver_process import JobContext
from racetrack_env import Racer, load_course, load_replay, save_replay
from racetrack_env.gardners_rule import note_blocked
from racetrack_env.policies.regret import move_regrets
from solvers import ArgumentError, Circuit
from tests.game.logic.conftest import LINE

LANE = Circuit(["S.....F"], "Lane", crash="stop")
RING = ["...1...", ".#####.", ".#####2", "..FSS.."]
COAST, FASTER = 4, 7


def new_race(course, people, opponents=(), seed=0):
    return new_gardners_race(course, new_players(course, people), opponents, seed)


def names(racers):
    return "".join(racer.name[-1] for racer in racers)


def test_the_order_rotates_and_a_blocked_move_is_not_made():
    race = new_race(LANE, 3)
    orders = []
    for _ in range(4):
        orders.append(names(race.order_of_play()))
        movers = [(race.current, race.move(COAST))[0] for _ in range(3)]
        assert names(movers) == orders[-1]
    assert orders == ["123", "231", "312", "123"]
    race.move(FASTER)
    race.move(FASTER)
    assert [player.moves for player in race.players] == [4, 5, 4]


@pytest.mark.parametrize(
    "rules",
    [
        {"crash": "stop"},
        {"crash": "stop", "slip": 0.4},
        {"crash": "end"},
        {"slip": 0.3},
        {"max_speed": 1, "crash": "stop"},
    ],
    ids=str,
)
def test_random_races_keep_the_rule_and_their_files_agree(tmp_path, rules):
    """The rule is written again here, on the cars as they stand."""
    course = Circuit(["S......F", "S......F"], **rules)
    starts = {start.position for start in course.starts}
    blocked_turns = 0
    for seed in range(12):
        stream = random.Random(seed)
        race = new_race(course, 4, seed=seed)
        while (mover := race.current) and mover.moves < 25:
            taken = {car.state.position for car in race.players if car is not mover and not car.is_over} - starts
            ends = [course.move(mover.state, action) for action in range(9)]
            free = [action for action, end in enumerate(ends) if course.is_over(end) or end.position not in taken]
            assert mover.free_actions(mover.moves) == (free or list(range(9)))
            blocked_turns += len(free) < 9
            safe = [action for action in free if not course.travel(mover.state, action).crashes]
            race.move(stream.choice(safe if safe and stream.random() < 0.9 else free or range(9)))
            assert mover.is_over or mover.state.position not in taken or not free
            if stream.random() < 0.1 and race.current:
                race.undo()
        path = save_replay(race.replay(), tmp_path / f"{seed}.json")
        loaded = load_replay(path)
        again = saves.unfinished_race(loaded, path) or loaded
        cars = again.racers if again is loaded else again.players
        assert [car.blocked for car in cars] == [car.blocked for car in race.players]
    assert blocked_turns > 50


def test_with_no_free_move_the_rule_gives_way():
    """The first car must go right, up or both, and the others stand on those three points."""
    field = Circuit(["...F", "....", "....", "S..."], forward_only=True, keep_moving=True, max_speed=1)
    right, up, both = 6, 2, 8
    drives = ([both], [right, both], [up, both], [both, both])
    cars = [Racer(field, "", actions) for actions in drives]
    for turn, car in enumerate(cars):
        car.turn = turn
    assert [car.state.position for car in cars] == [(1, 1), (2, 1), (1, 2), (2, 2)]
    note_blocked(cars, cars[0], 1)
    assert len(cars[0].free_actions(1)) == 9
    cars[3].rewind(0)
    note_blocked(cars, cars[0], 1)
    assert {field.move(cars[0].state, action).position for action in cars[0].free_actions(1)} == {(2, 2)}


@pytest.mark.parametrize("rules", [{}, {"slip": 0.2, "crash": "stop"}], ids=str)
def test_rivals_all_finish_and_optimal_makes_the_best_free_moves(rules):
    course = Circuit(RING, laps=2, **rules)
    context = JobContext(course)
    race = new_race(course, 1, LADDER)
    while mover := race.mover:
        if race.awaits_a_rival:
            for action in rivals_moves(context, [racer.copy() for racer in race.replay().racers], race.seed):
                race.take_turn(action)
        else:
            costs = context.oracle.action_costs(mover.state)
            race.move(min(mover.free_actions(mover.moves), key=lambda action: costs[action]))
    optimal = race.rivals[-1]
    assert [racer.finished for racer in race.replay().racers] == [True] * 5
    assert (any(move_regrets(context.oracle, optimal)), any(move_regrets(context.oracle, optimal.alone()))) == (
        False,
        True,
    )


@pytest.fixture
def managed(patient, records, told, tmp_path):
    """A race on LANE against Optimal, and a function that makes the player's moves and lets the rival answer."""
    race = new_race(LANE, 1, ["optimal"])
    manager = RaceManager(race, tmp_path / "race.json", Lineup(1, ("optimal",)), patient, records, told.append)

    def drive(*actions):
        for action in actions:
            race.move(action)
            for _ in range(3):
                patient.work()
                manager.update()

    return manager, drive


def test_a_win_sets_no_record_and_wins_no_medal(managed, records):
    manager, drive = managed
    drive(FASTER, FASTER, FASTER)
    result = result_of(manager, [])
    assert (result.headline, result.medal, result.cheers) == ("3 moves", None, ["You beat Optimal!"])
    assert (records.bests(manager.key), [rival.moves for rival in manager.race.rivals]) == ([], [5])


def test_a_player_waits_for_the_rival_and_an_undo_takes_back_its_answer(managed, patient):
    manager, drive = managed
    race = manager.race
    race.move(FASTER)
    race.move(FASTER)
    manager.update()
    race.undo()
    drive(COAST)
    assert [racer.actions for racer in race.replay().racers] == [[COAST], [FASTER, FASTER]]
    race.undo()
    assert [racer.moves for racer in race.replay().racers] == [0, 0]


def test_advice_and_analysis_keep_to_the_free_moves(patient):
    race = new_race(LANE, 2)
    race.move(FASTER)
    second = race.current
    coach = Coach(patient, ["losses"])
    coach.ask_for_hint(second)
    coach.values(second)
    patient.work()
    values = coach.values(second)
    assert (values.best != FASTER, values.losses[COAST], values.moves_left) == (True, 0, 4)

    race.move(COAST)
    analysis = Analysis(race.replay(), patient)
    analysis.next_racer()
    for _ in range(3):
        analysis.findings()
        review = analysis.review(0)
        patient.work()
    assert (
        review.words
        == "Move 1 is a best move of those that were free. Best play, in black, totals 4 moves on a clear track."
    )
    assert review.best_line.actions[0] != FASTER


def test_playing_on_leaves_the_rule_behind(tmp_path):
    race = new_race(LANE, 2)
    race.move(FASTER)
    on = race_played_on(race.replay(), race.current, 0, seed=0)
    on.move(FASTER)
    assert [racer.actions for racer in load_replay(save_replay(on.replay(), tmp_path / "on.json")).racers] == [
        [FASTER]
    ] * 2


def test_the_rule_is_refused_where_it_cannot_hold():
    assert new_race(LANE, 1, ["ghost"]) is None
    with pytest.raises(ArgumentError, match="is for circuits"):
        check_the_rule_can_hold(LINE, ())
    with pytest.raises(ArgumentError, match="'Ghost' cannot give way"):
        check_the_rule_can_hold(load_course("oval"), ("pro", "ghost"))
