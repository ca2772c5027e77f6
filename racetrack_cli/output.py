"""Results go to stdout and everything else to stderr. Neither lets a name act on the terminal."""

import sys


def _write(lines: tuple[str, ...], *, to_stderr: bool) -> None:
    from racetrack_env.text import printable

    for line in lines:
        print(printable(line), file=sys.stderr if to_stderr else sys.stdout)


def show(*lines: str) -> None:
    _write(lines, to_stderr=False)


def say(*lines: str) -> None:
    _write(lines, to_stderr=True)
