"""Tasks fit the libraries that people use them with. None is a dependency, so each test skips without its own."""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from racetrack_env import score_reply

ROOT = Path(__file__).parents[3]
TASK_FILE = ROOT / "tests" / "stored_formats" / "tasks-1.jsonl"
# It ends the process, since a library might catch an exception.
WITHOUT_NETWORK = """
import os, runpy, socket, sys

def refuse(event, arguments):
    connects = event == "socket.connect" and arguments[0].family in (socket.AF_INET, socket.AF_INET6)
    if connects or event == "socket.getaddrinfo":
        print("it used the network:", arguments, file=sys.stderr, flush=True)
        os._exit(1)

sys.addaudithook(refuse)
runpy.run_path(sys.argv[1], run_name="__main__")
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("library", "example"), [("inspect_ai", "inspect_task.py"), ("reasoning_gym", "reasoning_gym_dataset.py")]
)
def test_an_example_scores_its_scripted_model_without_the_network(library, example, tmp_path):
    if importlib.util.find_spec(library) is None:
        pytest.skip(f"needs {library}")
    command = [sys.executable, "-c", WITHOUT_NETWORK, ROOT / "examples" / example]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "XDG_DATA_HOME": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.strip() == "Mean score: 0.50", done.stderr


@pytest.mark.slow
def test_inspect_finds_the_task_in_its_file():
    inspect_ai = pytest.importorskip("inspect_ai")
    assert [task.name for task in inspect_ai.list_tasks("examples/inspect_task.py", root_dir=ROOT)] == ["racetrack"]


def test_tasks_of_every_sort_share_one_arrow_schema():
    arrow_json = pytest.importorskip("pyarrow.json")
    lines = TASK_FILE.read_bytes().splitlines()
    pyarrow = sys.modules["pyarrow"]
    assert len({arrow_json.read_json(pyarrow.BufferReader(line)).schema for line in lines}) == 1
    assert arrow_json.read_json(TASK_FILE).to_pylist() == [json.loads(line) for line in lines]


@pytest.mark.slow
def test_a_row_of_pandas_is_scored_also_after_parquet(tmp_path):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("pyarrow")
    pandas.read_json(TASK_FILE, lines=True).to_parquet(tmp_path / "tasks.parquet")
    rows = [row for _, row in pandas.read_parquet(tmp_path / "tasks.parquet").iterrows()]
    assert [score_reply(row, row["answer"]) for row in rows] == [1] * 12
