import pytest

from racetrack_env import FileError, load_course
from racetrack_env.errors import FileWarning

GRID = ("###FF", "S....", "S.#..")
ZMDP = "discount 1.0\nerrorProbability 0.1\nuseErrorIsWind 0\n---\n@@@ff\ns    \ns @  \n"
DIALECTS = {
    "racetrackgym": "dim: 3 5\nxxxgg\ns....\ns.x..\n",
    "mdp-lib": "5\n3\nXXXGG\nS    \nS X  \n",
    "zmdp": ZMDP,
    "university": "3,5\n###FF\nS....\nS.#..\n",
    "bare": "###FF\nS....\nS.#..\n",
}
EDITS = {
    "as it is": lambda text: text,
    "stripped": lambda text: "\n".join(line.rstrip() for line in text.split("\n")),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "no last newline": str.rstrip,
    "marked": lambda text: f"\ufeff{text}\n\n",
}


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "map").write_bytes(text.encode())
        return load_course(tmp_path / "map")

    return read


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_reads_the_same_after_an_editor(read, dialect, edit):
    circuit = read(EDITS[edit](DIALECTS[dialect]))
    assert (circuit.grid, circuit.crash, circuit.slip) == (GRID, "restart", 0.1 * (dialect == "zmdp"))


def test_wind_is_reported(read):
    with pytest.warns(FileWarning, match="wind"):
        assert read(ZMDP.replace("Wind 0", "Wind 1")).slip == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dim: 2 4\nxxgg\ns.?.\n", r"line 3, column 3: '\?' is not"),
        ("dim: 2 4\nxxgg\ns.\n", "line 3, column 3: this row has 2 cells"),
        ("dim: 3 4\nxxgg\ns...\n", "line 3: the map ends after 2 rows"),
        ("dim: 1 4\nxxgg\ns...\n", "line 3: one row too many"),
        ("4\n2\nXXGG\nS o \n", "line 4, column 3: .*do not model"),
        ("dim: 2 4\nxxgg\n....\n", "no start"),
    ],
)
def test_errors_name_the_line_and_column(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text)
