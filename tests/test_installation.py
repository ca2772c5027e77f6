"""The distribution's name, and the messages that say what to install."""

import shlex
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from racetrack_cli.main import main
from racetrack_env.errors import MissingExtraError, import_extra
from racetrack_env.system import installation

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def version_shown(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    return capsys.readouterr().out


def advice_for(extra):
    with pytest.raises(MissingExtraError) as raised:
        import_extra("a_module_that_nobody_has", extra)
    return str(raised.value)


def test_the_version_is_that_of_our_own_distribution(capsys):
    assert PROJECT["name"] == installation.DISTRIBUTION == "racetrack-env"
    assert version_shown(capsys) == f"racetrack {PROJECT['version']}\n"


def test_no_extra_requires_the_package_that_has_our_earlier_name():
    lines = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    assert "racetrack" not in {Requirement(line).name for line in lines}


@pytest.mark.parametrize("extra", ["sb3", "minari"])
def test_a_missing_extra_is_installed_from_a_clone_or_by_the_names_of_its_own_packages(extra):
    in_a_clone, _, anywhere = advice_for(extra).partition(", or pip install ")
    assert in_a_clone.endswith(f'run pip install ".[{extra}]" in a clone')
    named = {Requirement(word).name for word in shlex.split(anywhere.removesuffix(" anywhere"))}
    assert named == {Requirement(line).name for line in PROJECT["optional-dependencies"][extra]}


def test_source_that_is_not_installed_under_our_name_still_answers(monkeypatch, capsys):
    monkeypatch.setattr(installation, "DISTRIBUTION", "a-distribution-that-nobody-has")
    assert "pip uninstall racetrack" in version_shown(capsys)
    assert advice_for("sb3").endswith('run pip install ".[sb3]" in a clone')
