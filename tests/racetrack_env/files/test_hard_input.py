"""Every reader returns a valid object or raises our own error, and refuses quickly past a limit."""

import contextlib
import json
import subprocess
import sys
import warnings

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from racetrack_env import FileError, load_course, load_replay, load_suite
from racetrack_env.evaluation.results_file import load_results
from solvers import Course
from tests.mutations import mutated_bytes, mutated_json, mutated_text
from tests.racetrack_env.files.samples import DIGITS
from tests.racetrack_env.files.test_centre_lines import GEOGRAPHIC
from tests.racetrack_env.files.test_city_lists import TSP
from tests.racetrack_env.files.test_grids import FORMS
from tests.racetrack_env.files.test_maps import DIALECTS
from tests.racetrack_env.files.test_pictures import in_squares, saved
from tests.racetrack_env.files.test_workbooks import workbook
from tests.test_stored_formats import SAMPLES

many = settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])
TEXTS = [TSP, *DIALECTS.values(), 'name;x;y\n"a";1,0;2\nb;3;4\n', "(1, 2) (3, 4)\n", '[{"x": 1, "y": 2}]', "1 2 3 4\n"]
TRACKS = [text for text in (*FORMS.values(), *GEOGRAPHIC.values()) if isinstance(text, str)] + [
    "# x,y,width\n0,0,9\n90,0,9\n90,80,9\n0,70,9\n",
    "#######\n#     #\n# ### #\n#  >a #\n#######\n",
    "CUST NO. XCOORD. YCOORD.\n0 1 2\n1 5 7\n",
]
BINARIES = [FORMS["npy"], saved(in_squares(2)), saved(in_squares(2), "JPEG"), workbook([[0, 1, 2, 3]] * 3)]
READERS = {
    "course-cities": load_course,
    "course-circuit": load_course,
    "replay": load_replay,
    "suite": load_suite,
    "results": lambda path: [[one.gap for one in result.episodes] for result in load_results(path)],
}


@pytest.mark.parametrize("options", [{}, {"index": 0}, {"columns": "1,2", "round": True, "scale": 0.5}], ids=str)
@many
@given(content=st.sampled_from(TEXTS).flatmap(mutated_text) | st.binary(max_size=40))
def test_the_course_reader(tmp_path, options, content):
    (tmp_path / "file").write_bytes(content)
    with contextlib.suppress(FileError), warnings.catch_warnings(action="ignore"):
        assert isinstance(load_course(tmp_path / "file", **options), Course)


@pytest.mark.parametrize("options", [{}, {"legend": DIGITS}, {"kind": "circuit", "cell": 4, "reverse": True}], ids=str)
@many
@given(content=st.sampled_from(TRACKS).flatmap(mutated_text) | st.sampled_from(BINARIES).flatmap(mutated_bytes))
def test_the_readers_of_tracks(tmp_path, options, content):
    (tmp_path / "file").write_bytes(content)
    with contextlib.suppress(FileError), warnings.catch_warnings(action="ignore"):
        assert isinstance(load_course(tmp_path / "file", **options), Course)


@many
@given(content=mutated_text("TOUR_SECTION\n2\n1\n3\n-1\n"))
def test_the_tour_reader(tmp_path, content):
    (tmp_path / "tour").write_bytes(content)
    (tmp_path / "problem").write_text(TSP)
    with contextlib.suppress(FileError):
        assert len(set(load_course(tmp_path / "problem", tour=tmp_path / "tour").cities)) == 3


@pytest.mark.parametrize("kind", READERS)
@many
@given(data=st.data())
def test_the_readers_of_our_own_formats(tmp_path, kind, data):
    (tmp_path / "file").write_text(data.draw(mutated_json((SAMPLES / f"{kind}-1.json").read_text())))
    with contextlib.suppress(FileError):
        assert READERS[kind](tmp_path / "file") is not None


@pytest.mark.parametrize("kind", READERS)
def test_a_file_from_a_newer_version_says_so(tmp_path, kind):
    document = json.loads((SAMPLES / f"{kind}-1.json").read_text()) | {"version": 99, "novelty": 1}
    (tmp_path / "file").write_text(json.dumps(document))
    with pytest.raises(FileError, match=r"newer.*upgrade"):
        READERS[kind](tmp_path / "file")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"actions": [7, 7], "slips": [], "restarts": []}, "does not match its moves"),
        ({"actions": [7, 9] * 22}, "move 2: an action is"),
        ({"finished": False}, "does not match its moves"),
        ({"slips": [999]}, "slip"),
        ({"starts_at": [3, 3]}, "cannot begin"),
        ({"starts_at": [0, 3]}, "cannot begin"),
        ({"starts_at": [1, 1], "starts_after": 0}, "cannot begin"),
        ({"starts_at": [0, 3], "starts_after": 3}, "cannot begin"),
    ],
)
def test_a_replay_is_driven_again_when_it_is_loaded(tmp_path, change, message):
    document = json.loads((SAMPLES / "replay-1.json").read_text())
    document["racers"][0] |= change
    (tmp_path / "file").write_text(json.dumps(document))
    with pytest.raises(FileError, match=message):
        load_replay(tmp_path / "file")


_REPLAY = '{"format": "racetrack-replay", "version": 1, "course": {"cities": [[0], [1]]}, "racers": [%s]}'
_RACER = '{"name": "a", "finished": false, "ends_at": [0], "actions": [%s1]}'
PAST_A_LIMIT = {
    "64 MiB": lambda: "1,2\n" * 17_000_000,
    "more values": lambda: "[" + "[1,2]," * 5_000_000 + "[1,2]]",
    "nested too deeply": lambda: "[" * 200_000 + "]" * 200_000,
    "too many digits": lambda: f"[[{'9' * 100_000}]]",
    "limit is 100,000": lambda: "1,2\n3,4\n" * 300_000,
    "limit of 100,000": lambda: "1 " * 30_000_000,
    "limit is 8": lambda: json.dumps([list(range(9)), list(range(1, 10))]),
    "the grid is 3,000 x 3,000": lambda: ("0,1," * 1499 + "2,3\n") * 3000,
    "promises": lambda: "dim: 900000000 900000000\nsg\n",
    "limit is 2048": lambda: ("#" * 2100 + "\n") * 2100,
    "limit is 1,000,000": lambda: _REPLAY % (_RACER % ("1," * 3_000_000)),
}
_CAPPED = """
import resource, sys
from racetrack_env import FileError, load_course
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for path in sys.argv[1:]:
    try:
        print(load_course(path))
    except FileError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="sets Linux resource limits")
@pytest.mark.slow
def test_input_past_a_limit_is_refused_under_a_cap_on_memory_and_time(tmp_path):
    paths = [tmp_path / str(index) for index in range(len(PAST_A_LIMIT))]
    for path, make in zip(paths, PAST_A_LIMIT.values(), strict=True):
        path.write_text(make())
    done = subprocess.run([sys.executable, "-c", _CAPPED, *paths], capture_output=True, text=True)
    for path in paths:
        path.unlink()
    assert done.returncode == 0, done.stderr
    for words, line in zip(PAST_A_LIMIT, done.stdout.splitlines(), strict=True):
        assert words in line
