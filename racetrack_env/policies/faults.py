"""Calling users' code, and saying where it failed."""

from pathlib import Path
from typing import Any

from solvers import RacetrackError


class PolicyFault(RacetrackError):  # noqa: N818 - callers report it as a PolicyError, with its place
    """A policy raised, or gave a bad action. `row` is its place in the batch, if that is known."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.row = row


def guarded(function: Any, *arguments: Any, **keywords: Any) -> Any:
    try:
        return function(*arguments, **keywords)
    except (Exception, SystemExit) as error:
        trace = error.__traceback__
        while trace and trace.tb_next:
            trace = trace.tb_next
        source = Path(trace.tb_frame.f_code.co_filename).name if trace else "<unknown>"
        place = f" ({source}, line {trace.tb_lineno})" if trace and not source.startswith("<") else ""
        raise PolicyFault(f"raised {type(error).__name__}: {str(error)[:300]}{place}") from error
