"""The figures of an evaluation, on episodes whose right figures can be worked out by hand."""

import json
import math

import numpy as np
import pytest

from racetrack_env import FileError, Runs, evaluate, load_replay, random_course
from racetrack_env.evaluation.results import Episode, Evaluation, summary_table
from racetrack_env.evaluation.results_file import load_results, results_text
from racetrack_env.evaluation.suite import make_suite
from racetrack_env.evaluation.tables import costliest_moves, results_csv
from racetrack_env.evaluation.worst import save_worst
from solvers import Circuit, CityCourse

EPISODES = [
    Episode("perfect", 2, 2, True, 30, [0, 0]),
    Episode("slow", 4, 6, True, 30, [0, 2, 0, 0, 0, 0]),
    Episode("slower", 2, 9, True, 30, [1, 0, 2, 1, 1, 0, 2, 0, 0]),
    Episode("lost", 3, 2, False, 30, [0.5, None]),
]


def evaluation_of(episodes, planned=None):
    return Evaluation("mine", "four", 2, 7, planned or len(episodes), list(episodes))


def test_the_scores():
    scores = evaluation_of(EPISODES)
    assert (scores.success_rate, scores.optimal_rate, scores.mean_gap) == (0.75, 0.25, (0 + 0.5 + 3.5 + 9) / 4)
    assert scores.mean_gap_finished == scores.intervals()["mean_gap_finished"].value == pytest.approx(4 / 3)


def test_without_regrets_an_episode_is_optimal_by_its_length():
    episodes = [Episode("", 5, moves, finished, 30) for moves, finished in ((5, True), (6, True), (4, False))]
    assert [episode.is_optimal for episode in episodes] == [True, False, False]
    assert not Episode("lucky", 5.5, 5, True, 30, [0, 0.2, 0, 0, 0]).is_optimal


def test_the_interval_of_a_rate_is_wilsons():
    """Newcombe (1998) works 81 of 263 through."""
    episodes = [Episode(str(index), 5, 5, index < 81, 30) for index in range(263)]
    assert evaluation_of(episodes).intervals()["success_rate"] == pytest.approx((81 / 263, 0.2553, 0.3662), abs=1e-4)


def test_the_interval_of_a_mean_is_at_95_percent():
    """With 400 episodes, the bootstrap agrees with 1.96 standard errors."""
    scores = evaluation_of([Episode(str(index), 10, 10 + index % 20, True, 99) for index in range(400)])
    value, low, high = scores.intervals()["mean_gap"]
    reach = 1.96 * np.std(np.arange(20) / 10) / math.sqrt(400)
    assert (value, value - low, high - value) == pytest.approx((0.95, reach, reach), rel=0.06)
    assert scores.intervals() == scores.intervals()


def test_the_table():
    same = [Episode(name, 4, 5, True, 30) for name in "abc"]
    lines = summary_table([evaluation_of(same, planned=9), evaluation_of(EPISODES[3:])]).splitlines()
    assert [" ".join(line.split()) for line in lines if not line.startswith("-")] == [
        "Suite four (edition 2)",
        "Caution: mine finished no episode on four, so its score shows only the time limit.",
        "policy episodes success optimal mean gap gap if finished",
        "mine 3 of 9 100.0% 0.0% 25.0% 25.0%",
        "(0 failed) (43.9 to 100.0) (0.0 to 56.1) (25.0 to 25.0) (25.0 to 25.0)",
        "mine 1 0.0% 0.0% 900.0% -",
        "(1 failed) (0.0 to 79.3) (0.0 to 79.3) (900.0 to 900.0)",
        "Ranges are 95% confidence. In the mean gap, a failed episode counts as its whole time limit.",
    ]
    assert str(evaluation_of(same)) == summary_table([evaluation_of(same)])


def test_the_costliest_moves_are_of_the_worst_finished_episodes():
    assert costliest_moves(evaluation_of(EPISODES)) == [
        "  slower: 9 moves against 2; move 7 lost 2, move 3 lost 2, move 5 lost 1, move 4 lost 1",
        "  slow: 6 moves against 4; move 2 lost 2",
    ]
    assert len(costliest_moves(evaluation_of(EPISODES * 2))) == 3


def test_the_csv():
    assert results_csv([evaluation_of([EPISODES[0], EPISODES[3]])]) == (
        "version,policy,suite,edition,course,optimum,moves,finished,optimal,gap,regrets,group,suite_checksum,given\n"
        "3,mine,four,2,perfect,2,2,True,True,0.000000,0 0,,,\n"
        "3,mine,four,2,lost,3,2,False,False,9.000000,0.5 inf,,,\n"
    )


def test_the_json(tmp_path):
    scores = evaluation_of(EPISODES[3:], planned=2)
    assert json.loads(results_text([scores])) == {
        "format": "racetrack-results",
        "version": 3,
        "policy": "mine",
        "given": None,
        "group": None,
        "suite": "four",
        "edition": 2,
        "suite_checksum": None,
        "rules": [],
        "seed": 7,
        "planned": 2,
        "complete": False,
        "failures": 1,
        "cautions": [],
        "notes": [],
        "success_rate": 0,
        "success_rate_interval": pytest.approx([0, 0.7935], abs=1e-4),
        "optimal_rate": 0,
        "optimal_rate_interval": pytest.approx([0, 0.7935], abs=1e-4),
        "mean_gap": 9,
        "mean_gap_interval": [9, 9],
        "mean_gap_finished": None,
        "mean_gap_finished_interval": None,
        "episodes": [
            {
                "course": "lost",
                "optimum": 3,
                "moves": 2,
                "finished": False,
                "time_limit": 30,
                "regrets": [0.5, None],
                "course_number": None,
                "value_error": None,
                "action_value_error": None,
                "order_loss": None,
                "crash_cost": None,
                "replies": None,
                "unreadable_replies": None,
                "plan_ran_out": None,
            }
        ],
    }
    (tmp_path / "two.json").write_text(results_text([scores, evaluation_of(EPISODES)]))
    assert load_results(tmp_path / "two.json") == [scores, evaluation_of(EPISODES)]
    (tmp_path / "zero.json").write_text(results_text([scores]).replace('"optimum":3', '"optimum":0'))
    with pytest.raises(FileError, match="impossible optimum"):
        load_results(tmp_path / "zero.json")


def test_the_worst_episodes_are_the_ones_saved(tmp_path):
    """Stopping on each city of a row takes two moves for each, where the optimum grows as the square root."""
    rows = [CityCourse([(x,) for x in range(length + 1)], f"row {length}") for length in (4, 1, 16, 9)]
    scores = evaluate("stop-and-go", make_suite("rows", rows))
    paths = save_worst(scores, tmp_path, 2)
    assert [path.name for path in paths] == ["stop-and-go-row-16.json", "stop-and-go-row-9.json"]
    assert [(racer.name, racer.moves) for racer in load_replay(paths[0]).racers] == [
        ("stop-and-go", 32),
        ("Optimal", 8),
    ]
    assert len(save_worst(scores, tmp_path, 9)) == 3


def test_an_episode_is_scored_against_the_optimum_from_its_own_start(tmp_path):
    circuit = Circuit(["S....SF"], crash="stop")
    suite = make_suite("two starts", [circuit])
    scores = evaluate("stop-and-go", suite, regret=False)
    assert (suite.optima, scores.planned) == ((2,), 100)
    assert {(one.optimum, one.moves) for one in scores.episodes} == {(3, 6), (1, 1)}
    assert [racer.moves for racer in load_replay(save_worst(scores, tmp_path, 1)[0]).racers] == [6, 3]


def test_the_seed_decides_the_luck():
    suite = make_suite("wet", [Circuit(["S......F"], slip=0.4, crash="stop")])
    first, again, other = (evaluate("optimal", suite, repeats=20, seed=seed).episodes for seed in (1, 1, 2))
    assert first == again != other
    assert len({episode.moves for episode in first}) > 1


def test_the_plot_shows_each_policys_gap(tmp_path):
    matplotlib = pytest.importorskip("matplotlib", reason="needs the plots extra")
    from racetrack_env.evaluation.plots import plot_evaluations

    with matplotlib.rc_context({"svg.fonttype": "none"}):
        text = plot_evaluations([evaluation_of(EPISODES), evaluation_of(EPISODES[:2])], tmp_path / "a.svg").read_text()
    assert all(words in text for words in (" 325.0%<", " 25.0%<", ">Suite four<"))


def test_repeats_and_regrets_are_as_asked():
    hop = CityCourse([(0,), (1,)], "Hop")
    scores = evaluate("optimal", hop, repeats=3, regret=False)
    assert (scores.suite, scores.seed, [episode.regrets for episode in scores.episodes]) == ("Hop", 0, [None] * 3)
    assert evaluate("optimal", hop, repeats=1).episodes[0].regrets == [0, 0]
    assert evaluate(lambda _: 7, Circuit(["FS..."], crash="end")).episodes[0].regrets[1:] == [None, 0]


def test_the_optimal_run_beside_a_bad_episode_has_the_evaluations_luck(tmp_path):
    wet = Circuit(["S.........F"], slip=0.5, crash="stop")
    paths = [save_worst(evaluate("random", wet, repeats=1, seed=seed), tmp_path, 1)[0] for seed in range(4)]
    assert len({tuple(load_replay(path).racers[1].luck) for path in paths}) > 1


@pytest.mark.parametrize("count", [1, 12])
def test_repeats_do_not_narrow_the_intervals_of_a_policy_that_always_does_the_same(count):
    suite = make_suite("nameless", [CityCourse(random_course(seed).cities) for seed in range(count)])
    once, often = (evaluate("stop-and-go", suite, repeats=repeats) for repeats in (1, 7))
    assert list(map(len, often.by_course())) == [7] * count
    for name, interval in once.intervals().items():
        assert often.intervals()[name] == pytest.approx(interval)


def test_the_rules_of_a_suites_circuits_are_named(tmp_path):
    dry, wet = Circuit(["S..F"], crash="stop"), Circuit(["S..F"], slip=0.5, keep_moving=True)
    result = evaluate("optimal", make_suite("mixed", [dry, wet, dry]), repeats=1)
    expected = ["Rules: a crash stops you", "Rules: a crash restarts the lap, slip 0.5, keep moving"]
    assert str(result).splitlines()[1:3] == str(Runs("best", [result])).splitlines()[:2] == expected
    (tmp_path / "results.json").write_text(results_text([result]))
    assert load_results(tmp_path / "results.json") == [result]


def test_a_course_with_no_name_is_called_so_above_the_table():
    title, caution, *_ = str(evaluate(lambda _: 4, CityCourse([(0, 0), (3, 3)]))).splitlines()
    assert title == "Suite with no name (edition 1)"
    assert "finished no episode on the suite with no name, so" in caution
