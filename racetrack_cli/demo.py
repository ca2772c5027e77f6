"""solve a bundled course, drive it in the environment, and write a replay and a picture"""

import argparse

from racetrack_cli.output import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", default=".", metavar="FOLDER", help="where to write (default: here)")


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.demo_run import run_demo
    from racetrack_cli.reports import described

    demo = run_demo(arguments.folder)
    show(described(demo.replay.course), f"Solver: {demo.solution}", "Driven through Racetrack-v0:")
    show(*(f"  {racer.name:<12} {racer.moves} moves" for racer in demo.replay.racers))
    show(f"Picture: {demo.picture_path}", f"Replay:  {demo.replay_path} (watch it with `racetrack replay`)")
