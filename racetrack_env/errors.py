"""The errors that this package adds to those of `solvers`."""

import importlib.util
from collections.abc import Iterable
from types import ModuleType

from solvers import ArgumentError, RacetrackError
from solvers.arguments import brief

_LONGEST_PATH_SHOWN = 400


class FileError(RacetrackError):
    """A file cannot be read or written. The message names the file, the place and the cause.

    Each argument is kept as an attribute of the same name.

    Args:
        cause: What is wrong, in words.
        path: The file, if it is known.
        line: The line with the fault, counted from 1.
        column: The column with the fault, counted from 1.
    """

    def __init__(self, cause: str, path: object = None, line: int | None = None, column: int | None = None) -> None:
        super().__init__(cause, path, line, column)
        self.cause = cause
        self.path = path
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = [_shown(str(self.path))] if self.path else []
        if self.line:
            place.append(f"line {self.line}")
        if self.column:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


def _shown(path: str) -> str:
    """What was taken for a file's name may be any text that was pasted, such as the middle of a long code."""
    return path if len(path) <= _LONGEST_PATH_SHOWN else f"{brief(path)} ({len(path):,} characters)"


class NewerFileError(FileError):
    """A file is from a later version of racetrack. Nothing is wrong with it."""


class UnknownArgumentError(ArgumentError, TypeError):
    """An environment was given an argument that it does not take.

    It is a `TypeError`, in Python's own words, because TorchRL and others find out from that what an environment takes.
    """

    @classmethod
    def of(cls, env_id: str, name: str, known: Iterable[str]) -> "UnknownArgumentError":
        return cls(f"{env_id} got an unexpected keyword argument {brief(name)}; it takes {', '.join(known)}")


class NoDisplayError(RacetrackError):
    """There is no screen to open a window on."""


class WorkerError(RacetrackError):
    """A worker died, or could not be reached."""


class MissingExtraError(RacetrackError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class FileWarning(UserWarning):
    """A file was read, but something in it was skipped or assumed. The message says what."""


class ScoreWarning(UserWarning):
    """A policy was scored, but perhaps not as it was trained."""


def require_extra(module: str, extra: str) -> None:
    """Raise `MissingExtraError` unless a top-level module is installed. It is not imported."""
    if importlib.util.find_spec(module) is None:
        raise _missing(module, extra)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a module that comes with an extra, or raise `MissingExtraError`."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise _missing(error.name, extra) from None


def _missing(module: str | None, extra: str) -> MissingExtraError:
    from racetrack_env.system.installation import how_to_install  # reading metadata is slow to import

    return MissingExtraError(f"this needs {module}; {how_to_install(extra)}")
