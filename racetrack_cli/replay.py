"""watch, check or export a replay"""

import argparse

from racetrack_cli.options import add_overwrite
from racetrack_cli.output import say, show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("replay", metavar="FILE", help="a replay file, or the name of a bundled replay")
    parser.add_argument("--verify", action="store_true", help="drive every racer again, and print the results")
    parser.add_argument("--export", metavar="OUT", help="write a .png, .svg, .gif or .mp4")
    add_overwrite(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_env import load_replay
    from racetrack_env.errors import NoDisplayError
    from racetrack_env.reports import replay_lines

    replay = load_replay(arguments.replay)
    if arguments.verify:
        show(*replay_lines(replay))
    if arguments.export:
        from racetrack_env.drawing.export import export_replay

        say(f"Wrote {export_replay(replay, arguments.export, overwrite=arguments.overwrite)}")
    if not (arguments.verify or arguments.export):
        import game

        try:
            game.watch(replay)
        except NoDisplayError as error:
            raise NoDisplayError(f"{error}; --verify and --export need none") from None
