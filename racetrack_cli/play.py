"""open the game"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from racetrack_cli import demo
from racetrack_cli.options import COURSE_HELP, add_course_options, add_env_arguments, course_from
from racetrack_cli.output import say

if TYPE_CHECKING:
    from game.logic.editing.importing import Import


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("course", nargs="?", metavar="COURSE", help=COURSE_HELP)
    parser.add_argument(
        "--opponent",
        action="append",
        metavar="SPEC",
        help="rookie, club, pro, optimal, ghost (your best run), a replay file, a race's code, "
        "or a policy as in `racetrack evaluate`; repeat for up to six",
    )
    add_env_arguments(
        parser, "an argument of the environment that an opponent was trained in: observation, lookahead or actions"
    )
    parser.add_argument("--players", type=int, default=1, metavar="N", help="1 to 4 people at one keyboard")
    parser.add_argument(
        "--gardners-rule", action="store_true", help="on circuits, cars move in turn and may not stand on one point"
    )
    parser.add_argument("--or-demo", action="store_true", help="with no display, run the demo instead")
    add_course_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_env.errors import NoDisplayError
    from racetrack_env.files.codes import is_a_code, replay_from_code
    from racetrack_env.system.own_packages import require_own

    require_own("game")
    import game

    imported = _to_preview(arguments)
    course = None
    if arguments.course and not imported:
        course = course_from(arguments.course, arguments)
    opponents = arguments.opponent
    if is_a_code(arguments.course) and replay_from_code(arguments.course).racers:
        opponents = [arguments.course, *(opponents or ())]
    race = {
        "players": arguments.players,
        "opponents": opponents,
        "env_arguments": dict(arguments.env),
        "gardners_rule": arguments.gardners_rule,
    }
    try:
        if imported:
            game.preview(imported, **race)
        else:
            game.play(course, **race)
    except NoDisplayError as error:
        if imported:
            course_from(arguments.course, arguments)  # what the preview would have asked is then asked in words
        if not arguments.or_demo:
            raise NoDisplayError(f"{error}; `racetrack demo` needs none") from None
        say("There is no display, so the game cannot open. Running `racetrack demo` instead.")
        demo.run(argparse.Namespace(folder="."))


def _to_preview(arguments: argparse.Namespace) -> "Import | None":
    """The file, if it needs choices that the command does not make. A rival's replay makes them all."""
    import dataclasses

    from game.logic.editing.importing import Import
    from game.logic.rivals.opponents import checked_lineup
    from racetrack_env.files.codes import is_a_code
    from racetrack_env.files.options import Options
    from solvers.circuits.rule_book import OPTIONS, CircuitRules, given_changes

    choices = [getattr(arguments, field.name, None) for field in dataclasses.fields(Options)]
    # By identity, since `--index 0` is a choice.
    makes_a_choice = arguments.any_order or any(choice is not None and choice is not False for choice in choices)
    if not arguments.course or makes_a_choice or is_a_code(arguments.course) or not _is_a_file(arguments.course):
        return None
    _, rivals_course = checked_lineup(None, arguments.players, arguments.opponent or (), dict(arguments.env))
    if rivals_course is not None:
        return None
    rules = given_changes({name: getattr(arguments, name) for name in OPTIONS})
    CircuitRules().changed(**rules)  # a bad rule is the command's mistake, and no choice in the preview mends it
    imported = Import(arguments.course, arguments.reverse, rules)
    return imported if imported.needs_a_look else None


def _is_a_file(name: str) -> bool:
    """False for a pipe, which can be read only once."""
    try:
        return name != "-" and Path(name).is_file()
    except OSError:
        return False
