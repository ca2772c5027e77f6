"""Progress on stderr."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from solvers import Progress

_SECONDS_BETWEEN_LOG_LINES = 2


@contextlib.contextmanager
def closing_bounds() -> Iterator[Callable[[Progress], None]]:
    """Show the two bounds: on one line that is rewritten in a terminal, and now and then in a log."""
    in_terminal, next_line, widest = sys.stderr.isatty(), time.monotonic() + _SECONDS_BETWEEN_LOG_LINES, 0

    def show(progress: Progress) -> None:
        nonlocal next_line, widest
        gap = 1 - progress.lower_bound / max(1, progress.length)
        line = f"The optimum is between {progress.lower_bound:,} and {progress.length:,} moves (gap {gap:.1%})"
        if in_terminal:
            widest = max(widest, len(line))
            print(f"\r{line:<{widest}}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() >= next_line:
            next_line = time.monotonic() + _SECONDS_BETWEEN_LOG_LINES
            print(line, file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if widest:
            print(f"\r{'':<{widest}}\r", end="", file=sys.stderr, flush=True)
