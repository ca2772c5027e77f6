import pytest

from racetrack_env import load_course


@pytest.fixture
def load(tmp_path):
    """Read text or bytes as a file whose name says nothing."""

    def load(content, **options):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_course(tmp_path / "file", **options)

    return load
