"""Dispatch to a subcommand, and turn errors into one line and an exit status.

Subcommands import what they need when they run, so that `--help` is instant.
"""

import argparse
import gc
import re
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from racetrack_cli import convert, dataset, demo, evaluate, play, replay, solve, suite, tasks
from racetrack_cli.output import flush_streams, prepare_streams, say, saying_what_is_read, show, write_status

COMMANDS = (play, demo, solve, convert, replay, evaluate, suite, dataset, tasks)
_READING_OPTION = re.compile(r"--(columns|scale|index|tour|legend|kind|cell)\b")

# As a shell reports a command that these signals ended.
_STATUS_OF_SIGINT = 130
_STATUS_OF_SIGPIPE = 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"{self.prog}: {message}")
        say(f"See: {self.prog} --help")
        sys.exit(2)


class _Version(argparse.Action):
    def __call__(self, *_: object, **__: object) -> None:
        from racetrack_env.system.installation import installed_version

        unknown = "of unknown version; in its clone, run `pip uninstall racetrack` and then `pip install .`"
        show(f"racetrack {installed_version() or unknown}")
        sys.exit(0)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="racetrack",
        description="Race, solve and benchmark Gardner's racetrack. With no command, opens the game.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in COMMANDS:
        summary = module.__doc__
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or else the process's own, and return its exit status."""
    words = sys.argv[1:] if argv is None else list(argv)
    prepare_streams()
    try:
        try:
            arguments = build_parser().parse_args(words or ["play"])
            status = _run(arguments)
            if argv is None and arguments.run is solve.run:
                # Python would spend 0.2 s on numba's garbage as it exits. Other commands may run a user's policy, whose
                # open files rely on that.
                gc.freeze()
            return status
        finally:
            flush_streams()
    except ImportError as error:
        if error.name not in ("solvers", "game"):
            raise
        write_status(f"racetrack: {error}\n")  # `say` needs the hidden package
        return 1
    except MemoryError:
        say("racetrack: ran out of memory")
        return 1
    except KeyboardInterrupt:
        say("racetrack: interrupted")
        return _STATUS_OF_SIGINT
    except BrokenPipeError:
        return _STATUS_OF_SIGPIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"racetrack: {place}{(error.strerror or str(error)).lower()}")
        return 1


def _run(arguments: argparse.Namespace) -> int:
    from racetrack_cli.progress import showing_what_is_compiled
    from racetrack_env.errors import FileWarning
    from solvers import RacetrackError

    try:
        with warnings.catch_warnings(), saying_what_is_read(), showing_what_is_compiled():
            warnings.simplefilter("always", FileWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"racetrack: note: {message}")
            arguments.run(arguments)
    except RacetrackError as error:
        say(f"racetrack: {error}")
        has_reading_options = hasattr(arguments, "kind")
        if _READING_OPTION.search(str(error)) and not has_reading_options:
            say("`racetrack convert FILE OUT.json` takes that option, and OUT.json then works here as a course.")
        if re.search("memory[ _]limit", str(error)) and hasattr(arguments, "memory_limit"):
            say("--memory-limit MB raises the limit.")
        return 1
    return 0
