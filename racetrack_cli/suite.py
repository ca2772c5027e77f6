"""list the bundled suites, or make one from your own courses"""

import argparse
from pathlib import Path

from racetrack_cli.options import (
    COURSE_HELP,
    add_course_options,
    add_memory_limit,
    add_overwrite,
    course_from,
    memory_bytes,
)
from racetrack_cli.output import say, show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "out", nargs="?", metavar="OUT", help="the suite file to write; without it, the bundled suites are listed"
    )
    parser.add_argument("courses", nargs="*", metavar="COURSE", help=COURSE_HELP)
    parser.add_argument("--rebuild", metavar="NAME", help="make a bundled suite again, and prove its optima again")
    add_memory_limit(parser, "the megabytes that proving one optimum may use")
    add_overwrite(parser)
    add_course_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.progress import progress_bar
    from racetrack_env.evaluation import bundled_suites, suite
    from racetrack_env.evaluation.tasks import TASKS
    from racetrack_env.files.storage import check_writable
    from racetrack_env.text import counted
    from solvers import ArgumentError

    if not (arguments.out or arguments.rebuild):
        width = max(map(len, TASKS))
        for name in TASKS:
            bundled = suite.load_suite(name)
            size = f"{len(bundled.courses):>3} courses"
            show(f"{bundled.name:<{width}} edition {bundled.edition}  {size}  train on {bundled.training_id}")
        return
    if not arguments.out or bool(arguments.courses) == bool(arguments.rebuild):
        raise ArgumentError("give the file to write, and then either courses or --rebuild NAME")
    if not arguments.out.endswith(".json"):
        raise ArgumentError(f"the file to write comes first, and ends in .json, unlike {arguments.out}")
    check_writable(arguments.out, arguments.overwrite)
    courses = [course_from(source, arguments) for source in arguments.courses]
    suite.check_fits_a_file(courses)
    with progress_bar(len(courses) or None, "courses") as progress:
        if arguments.rebuild:
            made = bundled_suites.rebuild(arguments.rebuild, progress, memory_bytes(arguments))
        else:
            made = suite.make_suite(Path(arguments.out).stem, courses, None, progress, memory_bytes(arguments))
    path = suite.save_suite(made, arguments.out, overwrite=arguments.overwrite)
    say(f"Wrote {path}: {counted(len(made.courses), 'course')}")
