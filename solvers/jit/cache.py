"""What numba's cache lacks: a key that covers all of the source, and checksums."""

import contextlib
import functools
import pickle
import sys
import zlib
from pathlib import Path
from typing import Any

try:
    from numba.core.serialize import dumps
except ImportError:  # this numba is arranged differently
    dumps = None


@functools.cache
def source_stamp(package: str) -> str:
    """A checksum of all the source of a package, and of `solvers`."""
    paths: set[Path] = set()
    for name in {package, "solvers"}:
        for folder in sys.modules[name].__path__:
            paths.update(Path(folder).rglob("*.py"))
    stamp = 0
    for path in sorted(paths):
        stamp = zlib.crc32(path.read_bytes(), stamp)
    return f"{stamp:08x}"


def guard_cache(compiled: Any) -> None:
    """Put checksums on a kernel's cache files. A cache that cannot be used then costs time, and never a result.

    numba has no public way to do this. If it changes its private one, its cache is left as it is.
    """
    cache: Any = getattr(compiled, "_cache", None)
    if dumps and hasattr(cache, "_cache_file"):
        cache._cache_file = _CheckedFiles(cache._cache_file)


class _CheckedFiles:
    """Damaged machine code may still load, and then crash or give a wrong answer, so each entry has a checksum."""

    def __init__(self, files: Any) -> None:
        self._files = files

    def save(self, key: object, code: object) -> None:
        entry = dumps((key, code))
        with contextlib.suppress(Exception):  # a full disk, or a damaged index that could not be discarded
            self._files.save(key, (zlib.crc32(entry), entry))

    def load(self, key: object) -> object:
        try:
            stored = self._files.load(key)
            if stored is None:
                return None
            checksum, entry = stored
            if zlib.crc32(entry) == checksum:
                stored_key, code = pickle.loads(entry)
                return code if stored_key == key else None
        except Exception:  # unpickling damaged bytes can raise anything
            self.flush()
        return None

    def flush(self) -> None:
        with contextlib.suppress(OSError):
            self._files.flush()
