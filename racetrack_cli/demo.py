"""solve a bundled course, drive it in the environment, and write a replay and a picture"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from racetrack_cli.output import show

if TYPE_CHECKING:
    from racetrack_env import Replay
    from solvers import Course


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", default=".", metavar="FOLDER", help="where to write (default: here)")


def run(arguments: argparse.Namespace) -> None:
    from racetrack_cli.reports import described
    from racetrack_env import load_course, save_replay
    from racetrack_env.drawing.export import export_replay
    from racetrack_env.files.storage import check_writable, unused_path
    from solvers import solve

    replay_path = unused_path(Path(arguments.folder, "racetrack-demo.json"))
    picture_path = unused_path(Path(arguments.folder, "racetrack-demo.png"))
    check_writable(replay_path, overwrite=False)

    course = load_course("grand-tour")
    solution = solve(course, direct=True)
    replay = _race_of_three_policies(course, solution.trajectory.actions())
    replay_path = save_replay(replay, replay_path)
    picture_path = export_replay(replay, picture_path)

    show(described(course), f"Solver: {solution}", "Driven through Racetrack-v0:")
    show(*(f"  {racer.name:<12} {racer.moves} moves" for racer in replay.racers))
    show(f"Picture: {picture_path}", f"Replay:  {replay_path} (watch it with `racetrack replay`)")


def _race_of_three_policies(course: "Course", optimal_actions: list[int]) -> "Replay":
    import gymnasium as gym

    from racetrack_env import GreedyPolicy, Replay, StopAndGoPolicy

    env = gym.make("Racetrack-v0", cities=course)
    replay = Replay(course)
    planned = iter(optimal_actions)
    policies: dict[str, Callable[[Any], Any]] = {
        "Optimal": lambda _: next(planned),
        "Greedy": GreedyPolicy(env),
        "Stop and go": StopAndGoPolicy(env),
    }
    for name, policy in policies.items():
        observation, _ = env.reset()
        is_over = False
        while not is_over:
            observation, _, terminated, truncated, _ = env.step(policy(observation))
            is_over = terminated or truncated
        replay.racers += env.get_wrapper_attr("replay")(name).racers
    return replay
