"""save what is read from a file as a course of our own, or draw it"""

import argparse

from racetrack_cli.options import COURSE_HELP, add_course_options, add_overwrite, course_from
from racetrack_cli.output import say, show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("course", metavar="IN", help=COURSE_HELP)
    parser.add_argument("out", metavar="OUT", help="a .json course file, or a .png or .svg picture")
    add_overwrite(parser)
    add_course_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.reports import described
    from racetrack_env.drawing.export import export_course

    course = course_from(arguments.course, arguments)
    path = export_course(course, arguments.out, overwrite=arguments.overwrite)
    show(described(course))
    say(f"Wrote {path}")
