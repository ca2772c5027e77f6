"""The command that writes the tables of docs/performance.md. Nothing is timed here."""

import sys

import pytest

from benchmarks import run_all

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks need Linux")
SCRIPTS = {
    "fails.py": "print('| half |'); raise SystemExit(3)",
    "short.py": "print('no table')",
    "works.py": r"print('a remark\n\n| a |\n| 1 |\n\n| b |\n| 2 |')",
}


def slot(name, text):
    return f"<!-- {name} -->\n\n{text}\n\n<!-- end -->\n"


def test_tables_go_to_their_places_although_other_scripts_fail(tmp_path):
    for name, code in SCRIPTS.items():
        (tmp_path / name).write_text(code)
    kept = slot("fails.py", "old") + slot("short.py", "old")
    page = tmp_path / "page.md"
    page.write_text(slot("machine", "old") + kept + slot("works.py", "old") + "prose\n" + slot("works.py", "old"))

    failures = run_all.run([tmp_path / name for name in run_all.scripts_in(page.read_text())], page)

    assert failures == {
        "fails.py": "it exited with status 3",
        "short.py": "it printed 0 tables, and the page has places for 1",
    }
    tables = slot("works.py", "| a |\n| 1 |") + "prose\n" + slot("works.py", "| b |\n| 2 |")
    assert page.read_text() == slot("machine", run_all.machine()) + kept + tables


def test_a_script_that_never_ends_is_stopped(tmp_path):
    (tmp_path / "endless.py").write_text("import signal; signal.pause()")
    with pytest.raises(run_all.ScriptError, match="it was stopped"):
        run_all.tables_of(tmp_path / "endless.py", (), seconds=0.1)


def test_the_page_names_only_scripts_that_exist():
    names = run_all.scripts_in(run_all.PAGE.read_text(encoding="utf-8"))
    assert "solver.py" in names
    assert [name for name in names if not (run_all.FOLDER / name).exists()] == []
