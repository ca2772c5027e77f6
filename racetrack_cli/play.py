"""open the game"""

import argparse

from racetrack_cli import demo
from racetrack_cli.options import COURSE_HELP, add_course_options, add_env_arguments, course_from
from racetrack_cli.output import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("course", nargs="?", metavar="COURSE", help=COURSE_HELP)
    parser.add_argument(
        "--opponent",
        action="append",
        metavar="SPEC",
        help="rookie, club, pro, ghost, a replay file, or a policy as in `racetrack evaluate`; repeat for several",
    )
    add_env_arguments(parser, "what such a policy expects: observation, lookahead or actions")
    parser.add_argument("--players", type=int, default=1, metavar="N", help="1 to 4 people at one keyboard")
    parser.add_argument("--or-demo", action="store_true", help="with no display, run the demo instead")
    add_course_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_env.errors import NoDisplayError
    from racetrack_env.files.codes import is_a_code, replay_from_code
    from racetrack_env.system.own_packages import require_own

    require_own("game")
    import game

    course = course_from(arguments.course, arguments) if arguments.course else None
    opponents = arguments.opponent
    if is_a_code(arguments.course) and replay_from_code(arguments.course).racers:
        opponents = [arguments.course, *(opponents or ())]
    try:
        game.play(course, players=arguments.players, opponents=opponents, env_arguments=dict(arguments.env))
    except NoDisplayError as error:
        if not arguments.or_demo:
            raise NoDisplayError(f"{error}; `racetrack demo` needs none") from None
        say("There is no display, so the game cannot open. Running `racetrack demo` instead.")
        demo.run(argparse.Namespace(folder="."))
