import os

import hypothesis
import pytest

os.environ["SDL_VIDEODRIVER"] = "dummy"

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test may touch the real user's saved races."""
    folder = tmp_path / "user-data"
    monkeypatch.setenv("RACETRACK_DATA_DIR", str(folder))
    return folder
