import json
from pathlib import Path

from racetrack_env import generate_tasks


def test_it_writes_one_task_to_a_line(run):
    out, err = run("tasks out/test.jsonl --count 3 --seed 4 --level 2 --split test --positions")
    tasks = [json.loads(line) for line in Path("out/test.jsonl").read_text().splitlines()]
    assert tasks == list(generate_tasks(3, level=2, seed=4, split="test", positions=True))
    assert list(tasks[0]) == ["question", "answer", "metadata"]
    assert out == ""
    assert err.endswith("Wrote out/test.jsonl: 3 positions of level 2, from the test split\n")


def test_it_overwrites_only_when_asked(run):
    Path("tasks.jsonl").write_text("mine")
    assert "--overwrite" in run("tasks tasks.jsonl --count 1", 1).err
    assert run("tasks tasks.jsonl --level 9 --overwrite", 1).err == "racetrack: the level must be from 1 to 6, not 9\n"
    assert Path("tasks.jsonl").read_text() == "mine"
    run("tasks tasks.jsonl --count 1 --overwrite")
    assert json.loads(Path("tasks.jsonl").read_text())["metadata"]["split"] == "train"


def test_a_dash_is_standard_output(run):
    out, _ = run("tasks - --count 2")
    assert [json.loads(line) for line in out.splitlines()] == list(generate_tasks(2))
    assert not Path("-").exists()
