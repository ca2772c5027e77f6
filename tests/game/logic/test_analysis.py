import pytest

from game.logic.coaching.analysis import Analysis
from game.logic.coaching.playback import Playback
from racetrack_env import Racer, Replay
from solvers import Circuit
from tests.game.logic.conftest import BRAKE, COAST, FASTER, LINE, driven


def answered(patient, question, *arguments):
    for _ in range(2):  # an earlier question may be in the way
        question(*arguments)
        patient.work()
    return question(*arguments)


def test_each_racers_mistakes_are_found_and_the_best_line_shown(patient):
    you = Racer(LINE, "You", [COAST, FASTER, BRAKE])
    analysis = Analysis(Replay(LINE, [you, driven("Optimal"), driven("Third")]), patient)
    assert (analysis.findings(), analysis.review(0)) == (({}, "Analysing…"), (None, "", ""))
    assert answered(patient, analysis.findings) == ({0: 1, 2: 2}, "You lost 3 moves in 2 mistakes.")
    assert analysis.review(2) == (None, "", "Move 3 loses 2 moves.")
    line, words, _ = answered(patient, analysis.review, 1)
    assert (line.actions, words) == (
        driven("", 1).actions,
        "Move 2 is a best move. Best play, in black, totals 7 moves.",
    )
    assert analysis.review(3) == (None, "", "")
    analysis.next_racer()
    assert answered(patient, analysis.findings) == ({}, "Optimal made no mistake.")
    analysis.next_racer()
    analysis.next_racer()
    assert analysis.racer is you


def test_an_unfinished_drive_is_faultless_only_so_far(patient):
    analysis = Analysis(Replay(LINE, [driven("You", moves=2)]), patient)
    assert answered(patient, analysis.findings).verdict == "You made no mistake so far."


def test_a_crash_is_traced_to_the_move_that_made_it_certain(patient):
    circuit = Circuit(["FS...."], crash="end")
    analysis = Analysis(Replay(circuit, [Racer(circuit, "You", [7, 4, 7, 7])]), patient)
    assert answered(patient, analysis.findings).verdict == "You left no way to finish at move 3."
    assert answered(patient, analysis.review, 2).explanation == (
        "Move 3 leaves no way to finish. Braked late: every best move brakes here, and this one does not slow down. "
        "After it, the wall cannot be avoided."
    )
    line, words, _ = answered(patient, analysis.review, 3)
    assert (line.state.crashed, words) == (True, "From here a crash is certain.")


def test_with_chance_the_best_total_is_an_average(patient):
    circuit = Circuit(["SF."], slip=0.5, crash="stop")
    analysis = Analysis(Replay(circuit, [Racer(circuit, "You", [7])]), patient)
    answered(patient, analysis.findings)
    assert answered(patient, analysis.review, 0).words.endswith("totals 2 moves on average.")


def test_a_course_that_cannot_be_solved_has_no_analysis(patient):
    circuit = Circuit(["S.#F"])
    analysis = Analysis(Replay(circuit, [Racer(circuit, "You", [7])]), patient)
    assert answered(patient, analysis.findings).verdict.startswith("No analysis: the circuit cannot be finished")


def test_a_stopped_analysis_frees_the_solver(patient):
    analysis = Analysis(Replay(LINE, [driven("You")]), patient)
    analysis.findings()
    analysis.stop()
    assert [job.cancelled for job in patient.waiting] == [True]
    assert answered(patient, analysis.findings).verdict == "You made no mistake."


def test_playback_plays_pauses_on_a_move_and_starts_again_from_the_end():
    playback = Playback(10)
    assert (playback.advance(0.6), playback.moment) == (True, pytest.approx(2.4))
    playback.toggle()
    assert (playback.advance(1), playback.moment) == (False, 2)
    playback.toggle()
    playback.advance(9)
    assert (playback.moment, playback.playing) == (10, False)
    playback.toggle()
    assert (playback.moment, playback.playing) == (0, True)
    for step, moment in ((4, 4), (-1, 0), (11, 10)):
        playback.seek(step)
        assert (playback.moment, playback.playing) == (moment, False)


def test_playback_stops_at_a_step_once_and_only_if_left_alone():
    playback = Playback(10)
    playback.advance(0.5)
    assert (playback.stop_at(3), playback.playing) == (False, True)
    playback.advance(9)
    assert (playback.stop_at(3), playback.moment, playback.playing) == (True, 3, False)
    playback.toggle()
    assert (playback.stop_at(3), playback.playing) == (False, True)
    scrubbed = Playback(10)
    scrubbed.seek(8)
    assert (scrubbed.stop_at(3), scrubbed.moment) == (False, 8)


def test_playback_goes_round_its_speeds():
    playback, seen = Playback(99), []
    for _ in range(5):
        before = playback.moment
        playback.advance(1)
        seen.append((playback.speed, playback.moment - before))
        playback.change_speed()
    assert seen == [(1, 4), (2, 8), (8, 32), (0.5, 2), (1, 4)]
