"""write tasks for language models, with their optimal answers"""

import argparse

from racetrack_cli.options import add_overwrite
from racetrack_cli.output import say, show_json

_LEVELS_HELP = (
    "the kind of course: 1 is a line, 2 four cities, 3 seven cities, 4 a tour, 5 a circuit, "
    "and 6 a winding course (default: 1)"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "out", metavar="OUT.jsonl", help="the file to write, with one task to a line; - for standard output"
    )
    parser.add_argument("--count", type=int, default=100, metavar="N", help="how many tasks (default: 100)")
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="the same seed gives the same tasks (default: 0)"
    )
    parser.add_argument("--level", type=int, default=1, metavar="L", help=_LEVELS_HELP)
    parser.add_argument(
        "--split",
        choices=("train", "test"),
        default="train",
        help="which set to draw from; the two share no task (default: train)",
    )
    parser.add_argument(
        "--positions", action="store_true", help="ask for one move from the middle of a race, and not for a whole plan"
    )
    add_overwrite(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.progress import progress_bar
    from racetrack_env.language.tasks import generate_tasks, task_line, write_tasks
    from racetrack_env.text import counted

    tasks = generate_tasks(
        arguments.count,
        level=arguments.level,
        seed=arguments.seed,
        split=arguments.split,
        positions=arguments.positions,
    )
    if arguments.out == "-":
        for task in tasks:
            show_json(task_line(task))
        return
    with progress_bar(arguments.count, "tasks") as progress:
        write_tasks(arguments.out, tasks, arguments.overwrite, progress)
    written = counted(arguments.count, "position" if arguments.positions else "task")
    say(f"Wrote {arguments.out}: {written} of level {arguments.level}, from the {arguments.split} split")
