"""Options that several subcommands share."""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solvers import Course

COURSE_HELP = "a course file, - for standard input, or the name of a bundled course"


def add_overwrite(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace output files that exist")


def add_course_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the course")
    group.add_argument("--closed", action="store_true", help="return to the first city at the end")
    group.add_argument("--columns", metavar="A,B", help="the coordinate columns, by name or counting from 1")
    group.add_argument("--scale", metavar="K", help="multiply every coordinate by K")
    group.add_argument("--round", action="store_true", help="round fractional coordinates")


def course_from(source: str, arguments: argparse.Namespace) -> "Course":
    from racetrack_env import load_course

    columns = arguments.columns.split(",") if arguments.columns else None
    return load_course(source, closed=arguments.closed, columns=columns, scale=arguments.scale, round=arguments.round)
