import collections
import math
import statistics

import pytest

from game.logic.coaching import puzzles
from game.logic.coaching.drills import RatedPuzzles, Retries
from game.logic.coaching.ideas import Idea, idea_for, idea_of
from game.logic.progress import saves
from game.logic.progress.records import Records
from racetrack_env import Racer, Replay, load_course, save_replay
from racetrack_env.files.course_json import course_key
from racetrack_env.policies.built_in import drive
from solvers import Circuit, solve
from tests.game.logic.conftest import BRAKE, COAST, FASTER, LINE


def test_a_puzzle_has_one_best_move_and_follows_the_rating():
    ratings = {}
    for rating in (600, 1500):
        found = [puzzles.next_puzzle(None, seed, rating, [], []) for seed in range(4)]
        ratings[rating] = statistics.mean(puzzle.rating for puzzle in found)
        for puzzle in found:
            course, state = puzzle.racer.course, puzzle.racer.state
            lengths = [solve(course, start=course.move(state, action)).length for action in range(9)]
            assert [length - min(lengths) for length in lengths] == puzzle.losses
            assert puzzle.losses.count(0) == 1
            assert puzzle.total == puzzle.racer.moves + 1 + min(lengths)
            assert puzzle.idea == Idea.PUSH or puzzle.losses[puzzles.obvious_action(course, state)] > 0
    assert ratings[600] + 200 < ratings[1500]
    assert puzzles.next_puzzle(None, 3, 1500, [], []).racer.states == found[3].racer.states


def test_only_the_first_answer_moves_the_rating(patient, records):
    drill = RatedPuzzles(patient, records)
    patient.work()
    drill.attempt(drill.puzzle.losses.index(0))
    raised = records.puzzles.rating
    assert drill.words.startswith(f"Right first time. {drill.puzzle.idea.value}")
    assert (drill.is_done, drill.status) == (True, f"Your rating: {raised} (+{raised - 800})")
    drill.go_on()
    patient.work()
    for action in sorted(range(9), key=drill.puzzle.losses.__getitem__)[2::-1]:
        drill.attempt(action)
    kept = Records(print).puzzles
    assert (drill.words[:20], kept.tried, kept.solved) == ("That is a best move.", 2, 1)
    assert raised - 48 < kept.rating < raised


def test_every_third_puzzle_is_a_new_mistake_from_the_players_own_races(patient, records):
    course = load_course("grand-tour")
    mine = drive(Racer(course, "You"), lambda state: puzzles.obvious_action(course, state), most_moves=40)
    save_replay(Replay(course, [mine]), saves.new_path(saves.REPLAYS, course))
    (saves.saved_files(saves.REPLAYS)[0].parent / "torn.json").write_text("{")
    drill, own = RatedPuzzles(patient, records), {}
    for number in range(6):
        patient.work()
        if "your own races" in drill.words:
            own[number] = drill.puzzle.racer.moves
            assert drill.puzzle.losses[mine.actions[own[number]]] > 0
        drill.reveal()
        drill.go_on()
    assert (list(own), len(set(own.values()))) == ([2, 5], 2)


def test_each_mistake_is_tried_again_until_a_best_move_is_found(patient):
    drill = Retries(patient, Racer(LINE, "You", [COAST, FASTER, BRAKE]), [0, 2])
    for status, verdict in (
        ("1 of 2, at move 1", "That loses 1 move, so try again. Stood still."),
        ("2 of 2, at move 3", "That loses 1 move, so try again. Could have gone"),
    ):
        patient.work()
        drill.attempt(COAST)
        assert (status in drill.status, drill.words.startswith(verdict), drill.is_done) == (True, True, False)
        drill.attempt(FASTER)
        assert drill.is_done
        if drill.has_more:
            drill.go_on()
    assert not drill.has_more


@pytest.mark.parametrize(
    ("ahead", "idea"),
    [
        ([(2, 0), (1, 1)], Idea.BRAKE),
        ([(4, 0), (3, 0)], Idea.PUSH),
        ([(4, 0), (5, 0), (4, 0)], None),
        ([(3, 0), (2, 0)], Idea.HOLD),
        ([(3, 1), (3, 2)], Idea.TURN_IN),
        ([(3, -1), (3, 0), (3, 1), (2, 2)], Idea.SWING_OUT),
        ([(3, 1), (3, 0)], None),
    ],
)
def test_the_idea_of_a_best_line(ahead, idea):
    assert idea_of((3, 0), ahead) == idea


def test_each_round_has_every_idea_in_an_order_of_its_own():
    rounds = [tuple(idea_for(number) for number in range(first, first + 5)) for first in range(0, 40, 5)]
    assert all(set(ideas) == set(Idea) for ideas in rounds)
    assert len(set(rounds)) > 5


@pytest.mark.slow
def test_at_the_starting_rating_most_puzzles_are_not_about_braking():
    found = [puzzles.next_puzzle(None, seed, 800, [], []) for seed in range(10)]
    assert collections.Counter(puzzle.idea for puzzle in found) == dict.fromkeys(Idea, 2)
    speeds = [[math.hypot(*state.velocity) for state in puzzle.line.states[puzzle.racer.moves :]] for puzzle in found]
    assert sum(best < last for last, best, *_ in speeds) <= len(found) / 2


def test_a_wrong_answer_shows_what_it_leads_to(patient):
    drill = Retries(patient, Racer(LINE, "You", [FASTER] * 4), [3])
    patient.work()
    drill.attempt(FASTER)
    assert (drill.wrong_line, drill.consequence) == (None, "")
    patient.work()
    assert (drill.wrong_line.actions[:4], drill.wrong_line.finished) == ([FASTER] * 4, True)
    moves = drill.wrong_line.moves
    assert (
        drill.consequence
        == f"The orange line is the best that can follow. The race then takes {moves} moves, and not 6."
    )


def test_a_wrong_answer_is_followed_as_far_as_the_wall(patient):
    drill = Retries(patient, Racer(Circuit(["FS...."], crash="end"), "You", [7, 4, 7]), [2])
    patient.work()
    drill.attempt(7)
    patient.work()
    assert drill.wrong_line.crashes() == [3]
    assert drill.consequence == "The orange line is the best that can follow."


def test_a_crash_is_stated_once(patient):
    drill = Retries(patient, Racer(Circuit(["S..F"]), "You", [1]), [0])
    patient.work()
    drill.attempt(1)
    patient.work()
    assert drill.words == "That loses 1 move, so try again. This move hits the wall."
    assert drill.consequence == "The orange line is your move. The race then takes 3 moves, and not 2."


def test_no_puzzle_shows_the_line_of_a_race_that_has_been_left(patient, records):
    course = load_course("triangle")
    mine = drive(Racer(course, "You"), lambda state: puzzles.obvious_action(course, state), most_moves=12)
    path = save_replay(Replay(course, [mine]), saves.new_path(saves.REPLAYS, course))
    records.change_puzzles(lambda record: type(record)(rating=600, tried=2))
    for is_left in (False, True):
        drill = RatedPuzzles(patient, records)
        patient.work()
        assert (drill.puzzle.racer.course == course) != is_left
        records.note_latest_race(course_key(course), path.name)


def test_a_mistake_under_gardners_rule_is_fixed_among_the_moves_that_were_free(patient):
    road = Circuit(["S.....F"] * 3)
    racer = Racer(road, "You", [4])
    racer.blocked = {0: frozenset({6, 7, 8})}
    drill = Retries(patient, racer, [0])
    patient.work()
    drill.attempt(4)
    assert (drill.is_done, drill.puzzle.total) == (True, 4)
    assert drill.puzzle.line.actions[0] not in racer.blocked[0]
