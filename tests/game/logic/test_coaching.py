import math

import pytest

from game.logic.coaching import commentary
from game.logic.coaching.coach import (
    BEST_FINISH,
    BRAKING,
    LOSSES,
    PREVIEW,
    Coach,
    MoveChoice,
    landing,
    move_choice,
    move_preview,
    stopping_point,
)
from game.logic.coaching.lessons import LESSONS
from racetrack_env import Racer
from solvers import Circuit, CityCourse, Luck, encode_action
from solvers.compile_progress import Compiling
from tests.game.logic.conftest import BRAKE, COAST, FASTER, LINE, driven

FIELD = CityCourse([(0, 0), (99, 99)])


def values_for(coach, player, patient):
    coach.values(player)
    patient.work()
    return coach.values(player)


@pytest.mark.parametrize("actions", [[], [8], [8, 8, 7, 7], [0, 0, 1, 3, 3, 3], [6] * 9])
def test_the_braking_square_is_where_braking_stops_the_car(actions):
    car = Racer(FIELD, "You", actions)
    square = stopping_point(car)
    while any(car.state.velocity):
        braking = tuple(0 if speed == 0 else -1 if speed > 0 else 1 for speed in car.state.velocity)
        ring = landing(car, braking)
        car.move(encode_action(braking))
        assert car.state.position == ring
    assert car.state.position == square


@pytest.mark.parametrize(
    ("cities", "acceleration", "words", "reached"),
    [
        ([(0, 0), (3, 0), (9, 9)], (1, 0), "This move visits city 2.", [[3, 0]]),
        ([(0, 0), (2, 0), (3, 0), (9, 9)], (1, 0), "This move visits city 2 to 3.", [[2, 0], [3, 0]]),
        ([(0, 0), (2, 1), (9, 9)], (1, 0), "This move just misses city 2: it must cross the centre.", []),
        ([(0, 0), (3, 1), (9, 9)], (1, 0), "This move just misses city 2: it must cross the centre.", []),
        ([(0, 0), (2, 2), (9, 9)], (1, 0), "", []),
        ([(0, 0), (4, 0), (9, 9)], (1, 0), "", []),
        ([(0, 0), (1, 1), (9, 9)], (1, 0), "", []),
        ([(0, 0), (2, 0), (9, 9)], (-1, 0), "", []),
        ([(0, 0), (1, 0)], (1, 0), "", []),
        ([(0, 0), (1, 0)], (-1, 0), "This move finishes the race.", []),
    ],
)
def test_a_preview_among_cities(cities, acceleration, words, reached):
    preview = move_preview(Racer(CityCourse(cities), "You", [7]), acceleration)
    assert (preview.words, [place.tolist() for place in preview.reached]) == (words, reached)
    assert (preview.end, preview.crashes) == ((2 + acceleration[0], 0), False)


@pytest.mark.parametrize(
    ("row", "laps", "words"),
    [
        ("S....F", 1, ""),
        ("S.1..F", 1, "This move crosses 1."),
        ("S.12.F", 1, "This move crosses 1 to 2."),
        ("S12F..", 2, "This move crosses 2 to the line."),
        ("S..#.F", 1, "This move hits a wall."),
    ],
)
def test_a_preview_on_a_circuit(row, laps, words):
    assert move_preview(Racer(Circuit([row, "......"], laps=laps), "You", [7]), (1, 0)).words == words


def test_only_the_oracles_aids_mark_a_run_and_only_once_shown(patient):
    player = driven("You", moves=1)
    assert values_for(Coach(patient, [BRAKING, PREVIEW]), player, patient) is None
    coach = Coach(patient, [LOSSES])
    assert (coach.values(player), player.tags) == (None, set())
    assert values_for(coach, player, patient) == (5, [2, 1, 0], FASTER, [])
    assert player.tags == {"assisted"}


def test_a_hint_is_for_one_move(patient):
    coach, player = Coach(patient, []), driven("You", moves=3)
    assert not coach.hint_is_new(player)
    coach.ask_for_hint(player)
    values = values_for(coach, player, patient)
    assert [move_choice(player, (change,), coach, values).note for change in (-1, 0, 1)] == ["best", "", ""]
    assert [coach.hint_is_new(player), coach.hint_is_new(player)] == [True, False]
    player.move(BRAKE)
    assert coach.values(player) is None


def test_each_choice_shows_what_its_aids_give_away(patient):
    player = Racer(Circuit(["S......", "#####1#", "#####F#"], crash="end"), "You", [7, 7])

    def shown(*aids):
        coach = Coach(patient, aids)
        values = values_for(coach, player, patient)
        return [move_choice(player, move, coach, values) for move in ((-1, 0), (1, 0), (0, 1))]

    assert [(one.note, one.short_note) for one in shown(BEST_FINISH)] == [("", ""), ("", ""), ("wall", "")]
    assert [(one.note, one.short_note) for one in shown(LOSSES)] == [("0", "0"), ("doomed", "!"), ("wall", "!")]
    for aids, reaches in (([PREVIEW], [False, False, True]), ([], [False] * 3)):
        coach, near = Coach(patient, aids), Racer(CityCourse([(0,), (3,), (9,)]), "You", [FASTER])
        assert [move_choice(near, (change,), coach, None).reaches_a_target for change in (-1, 0, 1)] == reaches


@pytest.mark.parametrize(
    ("lost", "crashes", "note", "short_note"),
    [
        (2, False, "+2", "+2"),
        (0.34, False, "+0.3", "+1"),
        (9, False, "+9", "+9"),
        (12.4, False, "+12", "9+"),
        (3, True, "wall +3", "+3"),
        (math.inf, False, "out", "9+"),
    ],
)
def test_losses_are_written_short(lost, crashes, note, short_note):
    choice = MoveChoice(is_hint=False, crashes=crashes, reaches_a_target=False, lost=lost, is_fatal=False)
    assert (choice.note, choice.short_note) == (note, short_note)


@pytest.mark.parametrize(
    ("player", "aid", "words"),
    [
        (Racer(LINE, "You", [COAST, FASTER]), BEST_FINISH, "Speed (1)    Best finish: 7"),
        (Racer(LINE, "You", [COAST, FASTER]), LOSSES, "Speed (1)"),
        (Racer(Circuit(["SF."], slip=0.5, crash="stop"), "You"), BEST_FINISH, "Speed (0, 0)    Best average: 2"),
        (Racer(Circuit(["FS..."], crash="end"), "You", [7, 7]), BEST_FINISH, "Speed (2, 0)    Best finish: none"),
    ],
)
def test_the_figures_beside_a_race(patient, player, aid, words):
    coach = Coach(patient, [aid])
    assert commentary.figures(player, coach, values_for(coach, player, patient)) == words


def test_the_news_of_a_race(manage, patient):
    def news(player, *aids, aimed=None):
        coach = Coach(patient, aids)
        return commentary.news(player, manage(player), coach, values_for(coach, player, patient), aimed)

    wet, dead_end = Circuit(["S.....F"], slip=0.1), Circuit(["FS..."], crash="stop")
    assert news(Racer(wet, "You", [7], luck=[Luck(slipped=True)])) == "The car slipped, and kept its speed."
    assert news(Racer(wet, "You", [7, 7, 5])) == "Crash! You are back at the start, and the lap begins again."
    assert news(Racer(wet.replace(crash="stop"), "You", [7, 7, 5])) == "Crash! The car stops at the wall."
    assert news(Racer(wet, "You", [5, 7]), LOSSES, aimed=(0, 1)) == ""
    assert news(Racer(wet, "You"), PREVIEW, aimed=(0, 1)) == "This move hits a wall."
    assert news(Racer(dead_end, "You", [7, 7]), LOSSES) == "From here, hitting a wall loses the least."
    assert news(Racer(dead_end.replace(crash="end"), "You", [7, 7]), LOSSES) == ""


def test_the_news_while_the_solver_is_awaited(manage, patient):
    def news(manager, *aids):
        return commentary.news(manager.race.current, manager, Coach(patient, aids), None, None)

    alone = manage(Racer(LINE, "You"), settled=False)
    assert [news(alone), news(alone, LOSSES)] == ["", "The solver is thinking. You can start."]
    patient.is_warm = False
    assert (
        news(manage(Racer(LINE, "You"), rivals=("pro",), settled=False)) == "The solver is warming up. You can start."
    )
    patient.compiling = Compiling("the solver for cities", 34, 2.0, is_kept=True)
    assert news(alone, LOSSES) == "Compiling the solver for cities: function 34. You can start."
    alone.solver_run.done = True
    assert [news(alone), news(alone, LOSSES)] == ["", "No optimum is proven for this course, so there is no advice."]


@pytest.mark.parametrize(
    ("lesson", "actions", "words"),
    [
        (0, [], "The blue car is yours"),
        (0, [4], "Speed up to the right."),
        (0, [7], "Your car keeps its speed"),
        (0, [7, 7], "Two squares a move now"),
        (1, [8, 8, 3, 3], "Visit city 2"),
        (1, [7, 7, 7, 1], "That went past city 2"),
        (1, [5, 5, 4], "That went past city 2"),
        (2, [7, 7, 7], "Speed up, and watch the square"),
        (2, [7, 7, 7, 4], "The square is on the city"),
        (2, [7, 7, 7, 7], "Too fast"),
        (3, [], "cross the chequered line"),
        (3, [5, 5], "A crash!"),
    ],
)
def test_a_lesson_speaks_to_what_the_player_did(lesson, actions, words):
    assert words in LESSONS[lesson].say(Racer(LESSONS[lesson].course, "You", actions))
