"""Racing, coaching and editing under the rules of other authors."""

import itertools

import pytest

from game.logic.coaching.coach import can_brake_to_rest, landing, move_preview
from game.logic.coaching.puzzles import is_a_puzzle
from game.logic.coaching.reasons import reason_for
from game.logic.editing.circuit_editing import CircuitEditing
from game.logic.editing.drafts import CircuitDraft
from game.logic.racing.race import why_not_playable
from racetrack_env import Racer, load_course
from solvers import Circuit, State

BOOK = load_course("sutton-barto-left", slip=0)
ACCELERATIONS = list(itertools.product((-1, 0, 1), repeat=2))


def test_the_rings_are_where_the_rules_let_the_car_land():
    car = Racer(BOOK, "You", [5])
    assert car.state[:2] == ((6, 1), (0, 1))
    assert {landing(car, one) for one in ACCELERATIONS} == {(6, 2), (6, 3), (7, 1), (7, 2), (7, 3)}


def test_a_car_that_must_keep_moving_has_no_braking_square():
    assert not can_brake_to_rest(Racer(BOOK, "You", [5, 5]))
    assert can_brake_to_rest(Racer(BOOK.replace(keep_moving=False), "You", [5, 5]))


@pytest.mark.parametrize(
    ("row", "rules", "words"),
    [
        ("S.#...F", {"walls": "landing"}, "This move jumps a wall."),
        ("S..#..F", {"walls": "landing"}, "This move hits a wall."),
        ("S.F...", {"finish": "landing"}, "This move overshoots the finish: it must land on it."),
        ("S..F..", {"finish": "landing"}, "This move finishes the race."),
        ("S.F", {"finish": "landing", "crash": "stop"}, "This move hits a wall, and stops on the finish."),
    ],
)
def test_a_preview_says_what_a_move_passes_over(row, rules, words):
    assert move_preview(Racer(Circuit([row], **rules), "You", [7]), (1, 0)).words == words


def test_a_reason_goes_by_what_a_move_did_and_not_by_what_was_asked():
    straight = Circuit(["S.........F"], keep_moving=True)
    oracle = straight.oracle()
    best_line = Racer(straight, "You", [7, 7, 7, 7])
    best_actions = oracle.optimal_actions(best_line.states[1])
    assert reason_for(oracle, best_line, 1, 1, best_actions).startswith("Could have gone faster")


def test_actions_that_come_to_the_same_move_are_one_answer_to_a_puzzle():
    oracle = BOOK.oracle()
    fast = [State((x, y), (0, 4)) for x, y in itertools.product(range(3, 9), range(10, 28))]
    found = [state for state in fast if is_a_puzzle(BOOK, oracle, state)]
    assert any(len(oracle.optimal_actions(state)) > 1 for state in found)
    for state in found:
        assert len({BOOK.move(state, action) for action in oracle.optimal_actions(state)}) == 1


def test_a_track_that_its_rules_make_impossible_cannot_be_raced():
    assert "forward only" in why_not_playable(Circuit(["...", ".#.", "S#.", "##F"], forward_only=True))


def test_the_editor_keeps_a_courses_rules_and_goes_through_the_named_sets(solver):
    editing = CircuitEditing(CircuitDraft.of(BOOK), None, solver)
    assert (editing.course, editing.history.now.rules.set_name) == (BOOK, None)
    names = [editing.change_rule_set() or editing.course.rules.set_name for _ in range(5)]
    assert names == ["default", "sutton-barto", "barto-bradtke-singh", "lor-tracks", "default"]


def test_a_race_with_a_jump_names_its_rules_and_is_won_by_clicking_rings(player):
    rules = {"forward_only": True, "keep_moving": True, "walls": "landing", "finish": "landing", "max_speed": 4}
    player.app.open_course(Circuit(["S.#.##F"], "A hop and a jump", **rules))
    shown = player.reads()
    assert "forward only, keep moving, walls only on landing, finish only on landing" in shown
    player.finish(by_mouse=True)
    player.waits_for("Perfect")
    assert "3 moves" in player.reads()
