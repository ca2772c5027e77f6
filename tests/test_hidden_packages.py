"""A user's own `solvers.py` or `game.py`, in the folder that they run from."""

import subprocess
import sys

import pytest

from racetrack_env import Dataset

AS_INSTALLED = ["-P", "-m", "racetrack_cli"]  # without the folder on the path, as with the `racetrack` command


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("theirs", "arguments"),
    [
        ("solvers.py", ["-c", "import racetrack_env"]),
        ("solvers/__init__.py", ["-c", "import game"]),
        ("solvers.py", ["-m", "racetrack_cli", "suite"]),
        ("game.py", ["-m", "racetrack_cli", "play"]),
        pytest.param("game.py", ["-m", "racetrack_cli", "replay", "orbit"], marks=pytest.mark.slow),
    ],
)
def test_the_message_names_the_file_that_hides_ours(tmp_path, theirs, arguments):
    (tmp_path / theirs).parent.mkdir(exist_ok=True)
    (tmp_path / theirs).write_text("print('theirs ran')")
    done, place = python(tmp_path, *arguments), str(tmp_path / theirs.partition("/")[0])
    assert (done.returncode, done.stdout) == (1, "")
    assert f"{place!r} hides racetrack's package" in done.stderr.splitlines()[-1]
    assert ("Traceback" in done.stderr) == (arguments[0] == "-c")


def test_a_game_of_their_own_does_not_matter_to_the_library(tmp_path):
    (tmp_path / "game.py").write_text("NAME = 'theirs'")
    assert python(tmp_path, "-W", "error", "-c", "import racetrack_env, game; print(game.NAME)").stdout == "theirs\n"


@pytest.mark.slow
def test_workers_still_find_ours_beside_a_policy(tmp_path):
    for name in ("solvers.py", "mine.py"):
        (tmp_path / name).write_text("def act(observation):\n    return 4\n")
    command = [*AS_INSTALLED, "dataset", "data", "--episodes", "1001", "--workers", "2", "--env", "n_cities=2"]
    assert "as in solvers.py:NAME" in python(tmp_path, *command, "--policy", "solvers:act").stderr
    assert python(tmp_path, *command, "--policy", "optimal@99", "--policy", "mine:act").returncode == 0
    assert len(Dataset(tmp_path / "data")) == 1001
