import sys

import pytest

from racetrack_cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "cities.csv").write_text("0,0\n5,0\n4,0\n9,0\n")

    def run(command, status=0):
        assert main(command.split(" ")) == status
        return capsys.readouterr()

    return run
