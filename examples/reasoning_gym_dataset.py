"""Racetrack as a dataset of reasoning-gym. Needs `pip install reasoning-gym`.

Importing this file registers the dataset "racetrack".
python examples/reasoning_gym_dataset.py    # with a scripted model, which answers every second task
"""

from dataclasses import dataclass

import reasoning_gym
from reasoning_gym.dataset import ProceduralDataset
from reasoning_gym.utils import extract_answer

from racetrack_env import generate_tasks, score_reply


@dataclass
class RacetrackConfig:
    level: int = 1
    split: str = "train"
    positions: bool = False
    seed: int | None = None
    size: int = 500


class RacetrackDataset(ProceduralDataset):
    def __init__(self, config):
        super().__init__(config, seed=config.seed, size=config.size)
        options = {"level": config.level, "split": config.split, "positions": config.positions}
        self._tasks = list(generate_tasks(self.size, seed=self.seed, **options))

    def __getitem__(self, index):
        task = self._tasks[index]
        # A mixture of datasets finds each entry's scorer by these.
        source = {"source_dataset": "racetrack", "source_index": index}
        return task | {"metadata": task["metadata"] | source}

    def score_answer(self, answer, entry):
        """Takes an answer without its tags, as reasoning-gym gives it, or a whole reply."""
        return score_reply(entry, answer)


reasoning_gym.register_dataset("racetrack", RacetrackDataset, RacetrackConfig)

if __name__ == "__main__":
    dataset = reasoning_gym.create_dataset("racetrack", level=2, size=10, seed=0)
    scores = []
    for number, entry in enumerate(dataset):
        reply = "I give up." if number % 2 else f"<answer>{entry['answer']}</answer>"
        scores.append(dataset.score_answer(extract_answer(reply), entry))
    print(f"Mean score: {sum(scores) / len(scores):.2f}")
