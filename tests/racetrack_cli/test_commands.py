import json
import sys
from pathlib import Path

import pytest
from PIL import Image

from racetrack_cli.main import main
from racetrack_env import load_course, load_replay
from solvers import Circuit


def test_solve_prints_a_summary_or_json_and_writes_files(run, tmp_path):
    assert "12 moves, proven optimal" in run("solve cities.csv").out
    result = json.loads(run("solve cities.csv --json --replay run.json --export run.png").out)
    assert (result["length"], result["optimal"], result["lower_bound"], len(result["positions"])) == (12, True, 12, 13)
    assert "Optimal: 12 moves, finished" in run("replay run.json --verify").out
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(run("solve cities.csv --closed --json").out)["positions"][-1] == [0, 0]


def test_solve_says_what_is_proven(run):
    assert "not proven optimal" in run("solve corner-trap --method dp --speed-cap conjecture").out
    result = json.loads(run("solve oval --slip 0.1 --json").out)
    assert result["expected_length"] > result["length"] == 26


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_demo_runs_instead(run, monkeypatch, tmp_path):
    for variable in ("SDL_VIDEODRIVER", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(variable, raising=False)
    assert "racetrack demo" in run("play", 1).err
    assert "no display" in run("play --or-demo").err
    assert load_replay(tmp_path / "racetrack-demo.json").racers[0].moves == 44
    assert "racetrack-demo-2.png" in run("demo").out


def test_evaluate_on_a_suite_of_ones_own(run, tmp_path):
    run("suite mine.json cities.csv star random:4")
    result = json.loads(run("evaluate --suite mine.json --policy stop-and-go --json --save-worst worst --worst 1").out)
    assert (result["success_rate"], len(result["episodes"])) == (1, 3)
    assert result["mean_gap"] > 0
    assert len(list((tmp_path / "worst").iterdir())) == 1
    assert run("evaluate --suite mine.json --policy optimal --policy random --csv").out.count("\n") == 7
    assert "traps" in run("suite").out


def test_evaluate_plots_earlier_results_beside_new_ones(run, tmp_path):
    pytest.importorskip("matplotlib", reason="needs the plots extra")
    (tmp_path / "old.json").write_text(run("evaluate --suite star --policy greedy --json").out)
    assert "Where greedy lost most" in run("evaluate --suite star --policy optimal --compare old.json --plot p.svg").out
    assert "greedy" in (tmp_path / "p.svg").read_text()


def test_a_policy_that_fails_keeps_the_results_so_far(run, tmp_path):
    (tmp_path / "breaks_down.py").write_text(
        "def act(observation):\n    print('chatter')\n    raise KeyError('boom')\n"
    )
    out, err = run("evaluate --suite star --policy optimal --policy breaks_down:act --json", 1)
    assert [result["complete"] for result in json.loads(out)] == [True, False]
    assert "on course 'Star', at step 0, breaks_down:act raised KeyError: 'boom' (breaks_down.py, line 3)" in err


def test_dataset_writes_summarises_verifies_and_opens_an_episode(run):
    written = run("dataset data --episodes 20 --policy optimal@3 --policy noisy:0.2 --labels --workers 1").out
    assert "20 episodes" in written
    assert run("dataset data").out == written
    assert "Valid" in run("dataset data --verify").out
    run("replay data --episode 19 --export last.json")
    assert "1 episode," in run("dataset copy --replays last.json").out


def test_convert_saves_what_was_read_or_draws_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_text("2,1,1,3\n0,0,1,3\n")
    reading = ["--legend", "wall=0,road=1,start=2,finish=3", "--reverse", "--slip", "0.1"]
    assert main(["convert", "mine.csv", "mine.json", *reading]) == main(["convert", "mine.json", "mine.png"]) == 0
    assert capsys.readouterr().out == "mine: 4 x 2 circuit, a crash restarts the lap, slip 0.1\n" * 2
    assert load_course("mine.json") == Circuit(["F..S", "##.S"], "mine", slip=0.1)
    assert (214, 226, 203) in {colour for _, colour in Image.open("mine.png").getcolors(10**6)}  # the walls' grass
    assert main(["convert", "mine.json", "mine.png"]) == main(["convert", "mine.json", "mine.gif"]) == 1


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve missing.csv", "missing.csv: no such file"),
        ("solve stars", "did you mean star?"),
        ("solve cities.csv --slip 0.1", "for circuits"),
        ("solve cities.csv --time-limit 0", "positive"),
        ("solve cities.csv --replay cities.csv", "--overwrite"),
        ("solve cities.csv --export a.bmp", ".png"),
        ("replay cities.csv --verify", "not a racetrack replay"),
        ("replay . --episode 0", "not a dataset"),
        ("evaluate --policy best", "unknown policy"),
        ("dataset data --episodes 0", "episodes"),
        ("dataset data --labels", "--episodes"),
        ("play star --players 5", "players"),
        ("solve \x1b[2Jevil.csv", "\\x1b[2Jevil.csv"),
    ],
)
def test_a_mistake_gets_one_line_and_no_result(run, command, words):
    out, err = run(command, 1)
    assert (out, err.count("\n")) == ("", 1)
    assert words in err


@pytest.mark.parametrize(
    ("module", "command", "extra"),
    [
        ("imageio_ffmpeg", "replay orbit --export a.mp4", "video"),
        ("matplotlib", "evaluate --policy optimal --plot a.png", "plots"),
        ("minari", "dataset data --episodes 1 --minari a/b-v0", "minari"),
        ("ray", "dataset data --episodes 1 --engine ray", "ray"),
    ],
)
def test_a_missing_extra_names_its_command_before_any_work(run, monkeypatch, tmp_path, module, command, extra):
    monkeypatch.setitem(sys.modules, module, None)
    assert f'pip install ".[{extra}]"' in run(command, 1).err
    assert [path.name for path in tmp_path.iterdir()] == ["cities.csv"]
