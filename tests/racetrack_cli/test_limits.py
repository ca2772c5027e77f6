import json
import re

import pytest

from racetrack_env.files import documents


def test_a_suite_and_its_results_may_be_larger_than_any_course(run, monkeypatch, tmp_path):
    monkeypatch.setattr(documents, "_ORDINARY", documents.Limits(2000, 60, 30))
    run("suite mine.json random:1:20 random:2:20 random:3:20")
    (tmp_path / "scores.json").write_text(run("evaluate --suite mine.json --policy stop-and-go --json").out)
    assert re.search("stop-and-go +3 ", run("evaluate --compare scores.json").out)


@pytest.mark.parametrize(
    "command",
    ["suite out.json random:1:20", "convert random:1:20 out.json", "solve star --replay out.json"],
)
def test_a_file_that_could_not_be_read_is_not_written(run, monkeypatch, tmp_path, command):
    for limits in ("_ORDINARY", "COLLECTION"):
        monkeypatch.setattr(documents, limits, documents.Limits(2000, 36, 30))
    assert "would hold more values than the limit of 36" in run(command, 1).err
    assert not (tmp_path / "out.json").exists()


def test_results_that_could_not_be_compared_are_printed_with_a_note(run, monkeypatch):
    monkeypatch.setattr(documents, "COLLECTION", documents.Limits(2000, 36, 30))
    out, err = run("evaluate --suite star --policy optimal --json")
    assert json.loads(out)["complete"]
    assert "--compare cannot read them" in err


@pytest.mark.parametrize(
    "command",
    [
        "suite mine.json oval",
        "suite mine.json random:0:40:999",
        "evaluate --suite oval --policy greedy",
        "evaluate --suite circuits --policy optimal --no-regret",
        "evaluate --suite long --policy stop-and-go",
    ],
)
def test_a_command_that_meets_the_memory_limit_has_an_option_for_it(run, command):
    assert run(f"{command} --memory-limit 0.01", 1).err.endswith("--memory-limit MB raises the limit.\n")
