"""An evaluation's worst episodes, each beside an optimal run."""

from collections.abc import Iterator
from pathlib import Path

from racetrack_env.evaluation.results import Episode, Evaluation
from racetrack_env.files.replays import save_replay
from racetrack_env.files.storage import PathLike, unused_path
from racetrack_env.policies.built_in import direct_policy, drive
from racetrack_env.replay import Racer, Replay
from racetrack_env.text import file_name_part
from solvers.budget import DEFAULT_MEMORY_LIMIT


def worst_episodes(
    evaluation: Evaluation, count: int, memory_limit: float = DEFAULT_MEMORY_LIMIT
) -> Iterator[tuple[Episode, Replay]]:
    """Those with the largest gaps, each with a replay that has an optimal run from the same start beside it."""
    episodes = evaluation.episodes
    lossy = [number for number, episode in enumerate(episodes) if not episode.is_optimal]
    worst_first = sorted(lossy, key=lambda number: -episodes[number].gap)
    for number in worst_first[:count]:
        racer = evaluation.racers[number]
        course = racer.course
        policy = direct_policy(course, course.oracle(memory_limit))
        best = drive(Racer(course, "Optimal", start=racer.states[0]), policy, evaluation.seed)
        yield episodes[number], Replay(course, [racer, best])


def save_worst(
    evaluation: Evaluation, folder: PathLike, count: int, memory_limit: float = DEFAULT_MEMORY_LIMIT
) -> list[Path]:
    paths = []
    for _, replay in worst_episodes(evaluation, count, memory_limit):
        name = f"{file_name_part(evaluation.policy)}-{file_name_part(replay.course.name)}.json"
        paths.append(save_replay(replay, unused_path(Path(folder) / name)))
    return paths
