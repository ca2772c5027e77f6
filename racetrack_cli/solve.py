"""find the shortest trajectory for a course"""

import argparse

from racetrack_cli.options import (
    COURSE_HELP,
    add_course_options,
    add_memory_limit,
    add_overwrite,
    course_from,
    memory_bytes,
)
from racetrack_cli.output import say, show, show_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("course", metavar="FILE", help=COURSE_HELP)
    parser.add_argument("--time-limit", type=float, metavar="S", help="after S seconds, give the best run found so far")
    add_memory_limit(parser, "past so many megabytes, give the best run found so far, or refuse a circuit")
    parser.add_argument("--json", action="store_true", help="print JSON, with every position")
    parser.add_argument("--replay", metavar="OUT", help="save the trajectory as a replay")
    parser.add_argument(
        "--export", metavar="OUT", help="draw the run to a .png, .svg, .gif or .mp4, or write a .html page"
    )
    add_overwrite(parser)
    add_course_options(parser)
    paper = parser.add_argument_group("the paper's methods, for comparison")
    paper.add_argument(
        "--method",
        choices=("refine", "dp", "astar"),
        default="refine",
        help="dp is the paper's dynamic program, and astar its A* search (default: refine, which is our own)",
    )
    paper.add_argument(
        "--speed-cap",
        default="proven",
        metavar="CAP",
        help="the highest speed that dp or astar tries: a number, conjecture (the square root of the course's extent), "
        "or proven, which alone proves the optimum (default: proven)",
    )
    paper.add_argument(
        "--no-filter", action="store_true", help="make dp keep the configurations that cannot be on a short enough run"
    )


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.progress import closing_bounds
    from racetrack_cli.reports import solution_json, solution_lines
    from racetrack_env.files.replays import save_replay
    from racetrack_env.files.storage import check_writable
    from racetrack_env.replay import replay_of
    from solvers import solve

    course = course_from(arguments.course, arguments)
    memory_limit = memory_bytes(arguments)
    if arguments.replay:
        check_writable(arguments.replay, arguments.overwrite)
    if arguments.export:
        from racetrack_env.drawing.export import check_export, export_replay
        from racetrack_env.drawing.notes import Notes

        check_export(arguments.export, arguments.overwrite)

    with closing_bounds(course) as progress:
        solution = solve(
            course,
            arguments.time_limit,
            memory_limit=memory_limit,
            progress=progress,
            method=arguments.method,
            speed_cap=int(arguments.speed_cap) if arguments.speed_cap.isdecimal() else arguments.speed_cap,
            candidate_filter=not arguments.no_filter,
            direct=bool(arguments.replay or arguments.export),
        )

    try:  # files first, since a reader that goes away ends the command
        if arguments.replay or arguments.export:
            replay = replay_of(course, solution)
        if arguments.replay:
            path = save_replay(replay, arguments.replay, overwrite=arguments.overwrite)
            say(f"Wrote {path}")
        if arguments.export:
            notes = Notes({}, solution=solution)
            path = export_replay(replay, arguments.export, overwrite=arguments.overwrite, notes=notes)
            say(f"Wrote {path}")
    finally:
        if arguments.json:
            if solution.trajectory.is_too_long_to_list:
                say(f"The run has {solution.length:,} moves, which is too many to list, so its positions are null.")
            for piece in solution_json(course, solution):
                show_json(piece)
        else:
            show(*solution_lines(course, solution))
