"""watch, check or export a replay"""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from racetrack_cli.options import add_overwrite
from racetrack_cli.output import say, show

if TYPE_CHECKING:
    from racetrack_env import Replay


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "replay", metavar="FILE", help="a replay file, a bundled replay's name, a race's code, or a dataset"
    )
    parser.add_argument("--episode", type=int, metavar="N", help="which episode of a dataset to take, counted from 0")
    parser.add_argument("--verify", action="store_true", help="drive every racer again, and print the results")
    parser.add_argument(
        "--export", metavar="OUT", help="write a .html page to send, a .png, .svg, .gif or .mp4, or a copy as .json"
    )
    parser.add_argument(
        "--code", action="store_true", help="print a short code for the first racer's drive, to send to a friend"
    )
    parser.add_argument(
        "--challenge",
        metavar="NAME",
        help="make the .html page a challenge from NAME, which hides every line until the visitor has raced",
    )
    add_overwrite(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.reports import replay_lines
    from racetrack_env.errors import NoDisplayError
    from racetrack_env.files.codes import code_of

    replay = _load(arguments.replay, arguments.episode)
    if arguments.challenge is not None:
        path = _export_challenge(replay, arguments.challenge.strip(), arguments.export, arguments.overwrite)
        say(f"Wrote {path}")
    elif arguments.export:
        from racetrack_env.drawing.export import export_replay

        path = export_replay(replay, arguments.export, overwrite=arguments.overwrite)
        say(f"Wrote {path}")
    if arguments.verify:
        show(*replay_lines(replay))
    if arguments.code:
        show(code_of(replay.course, replay.racers[0]))
    if not (arguments.verify or arguments.export or arguments.code):
        from racetrack_env.system.own_packages import require_own

        require_own("game")
        import game

        try:
            game.watch(replay)
        except NoDisplayError as error:
            raise NoDisplayError(f"{error}; --verify and --export need none") from None


def _export_challenge(replay: "Replay", name: str, path: str | None, overwrite: bool) -> Path:
    from racetrack_env import Replay
    from racetrack_env.drawing.export import export_replay
    from racetrack_env.drawing.notes import Notes
    from solvers import ArgumentError

    if path is None or Path(path).suffix.lower() != ".html":
        raise ArgumentError("a challenge is a web page, so --challenge needs --export with a name that ends in .html")
    if not name:
        raise ArgumentError("--challenge needs the name of whoever sends it")
    sender, *others = replay.racers
    named = Replay(replay.course, [sender.copy(name), *others])
    return export_replay(named, path, overwrite=overwrite, notes=Notes({}, is_challenge=True))


def _load(source: str, episode: int | None) -> "Replay":
    from racetrack_env import Dataset, FileError, load_replay
    from racetrack_env.datasets.manifest import MANIFEST_NAME

    if episode is None:
        if os.path.lexists(Path(source, MANIFEST_NAME)):
            raise FileError("this is a dataset; choose an episode with --episode N", source)
        return load_replay(source)
    try:
        return Dataset(source)[episode].replay()
    except IndexError as error:
        raise FileError(str(error), source) from None
