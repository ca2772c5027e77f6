import gc
import os

import hypothesis
import pytest

from tests.run_once import RunOnce

os.environ["SDL_VIDEODRIVER"] = "dummy"
# The brute forces keep millions of tuples, and the collector would spend a seventh of the time walking them.
gc.set_threshold(100_000)

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--once", metavar="FILE", help="leave out the tests in this file, and add those that pass")


def pytest_configure(config):
    if path := config.getoption("once"):
        config.pluginmanager.register(RunOnce(path))


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test may touch the real user's saved races or cache."""
    folder = tmp_path / "user-data"
    monkeypatch.setenv("RACETRACK_DATA_DIR", str(folder))
    monkeypatch.setenv("RACETRACK_CACHE_DIR", str(tmp_path / "user-cache"))
    return folder
