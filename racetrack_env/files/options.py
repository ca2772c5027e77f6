"""What a user can say about how a file is to be read."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from racetrack_env.errors import FileError
from racetrack_env.files.storage import PathLike
from solvers import Circuit, CityCourse


@dataclass(frozen=True)
class Options:
    """As `load_course` describes them, already checked."""

    closed: bool = False
    tour: PathLike | None = None
    index: int | None = None
    columns: Sequence[int | str] | None = None
    scale: float | str | None = None
    round: bool = False

    def allow_only(self, what: str, *allowed: str) -> None:
        """An option that would be ignored is a sign that the file is not what the user thinks."""
        for field in dataclasses.fields(self):
            if field.name not in (*allowed, "round") and getattr(self, field.name) != field.default:
                raise FileError(f"this is {what}, so --{field.name.replace('_', '-')} does not apply")

    def refuse_index(self, what: str) -> None:
        if self.index is not None:
            raise FileError(f"an index chooses among the courses of a file, and this is {what} with only one")


class Found(Protocol):
    """What a format found in a file, before the options make a course of it."""

    def course(self, options: Options, name: str) -> CityCourse | Circuit:
        """`name` is for a course that has none of its own."""
