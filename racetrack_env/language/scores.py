"""The reward for a reply to a task. It takes only the rules, so no solver is loaded."""

from typing import Any

from racetrack_env.errors import FileError
from racetrack_env.language.answers import find_tagged, parse_answer, without_thoughts
from racetrack_env.language.replies import checked_reply
from racetrack_env.language.task_format import Metadata, course_of, metadata_of


def score_reply(task: Any, reply: str | None) -> float:
    """Score a language model's reply to a task, from 0 to 1.

    Args:
        task: A line of a task file: its text, or the dict or table row that it was read into. Only its "metadata"
            is used.
        reply: Text with exactly one answer in answer tags, or nothing but an answer. None counts as no answer.

    Returns:
        For a plan that finishes, the optimum divided by its length. For a single move, 1 / (1 + the moves that it
        loses). For anything else, 0.

    Raises:
        FileError: If the task is damaged, or from a newer racetrack. No reply is an error.
    """
    metadata = metadata_of(task)
    answer = "" if reply is None else _only_answer(checked_reply(reply))
    actions = parse_answer(answer, metadata.dimension, metadata.most_moves)
    if metadata.asks_for == "plan":
        return _score_plan(metadata, actions)
    return 1 / (1 + metadata.losses[actions[0]]) if len(actions) == 1 else 0.0


def _only_answer(reply: str) -> str:
    text = without_thoughts(reply)
    tagged = find_tagged(text)
    if tagged is None:
        return text
    return tagged.answers[0] if len(tagged.answers) == 1 else ""


def _score_plan(metadata: Metadata, actions: list[int]) -> float:
    """Every move is driven and counted, even after the finish. Or a car that stopped on each cell in turn would win."""
    course = course_of(metadata)
    state = course.start
    for action in actions:
        state = course.move(state, action)
    if not actions or not course.is_finished(state):
        return 0.0
    if len(actions) < metadata.optimum:
        raise FileError(f"the task gives {metadata.optimum} as its optimum, but a plan of {len(actions)} finishes")
    return metadata.optimum / len(actions)
