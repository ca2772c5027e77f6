"""How quickly tasks for language models are written, and replies to them scored, in CPU time."""

import time

from harness import Effort, in_new_process, show

from racetrack_env import generate_tasks, score_reply
from racetrack_env.language.answers import answer_text
from racetrack_env.language.levels import LEVELS
from racetrack_env.language.task_format import metadata_of

FIRST_SCORE = """
import sys, time
started = time.process_time()
from racetrack_env import score_reply
assert score_reply({task!r}, {reply!r}) == 1 and "numba" not in sys.modules
print(time.process_time() - started)
"""
REASONING = "The velocity is (2, 1), so the car would pass the city. " * 180  # 10,000 characters


def milliseconds_to_score(tasks, reply_to):
    replies = [reply_to(task) for task in tasks]
    started = time.process_time()
    scores = [score_reply(task, reply) for task, reply in zip(tasks, replies, strict=True)]
    elapsed = time.process_time() - started
    assert all(scores)
    return 1000 * elapsed / len(tasks)


def reasoned_reply(task):
    return f"<think>{REASONING}</think><answer>{task['answer']}</answer>"


def longest_reply(task):
    """The optimal plan, after as many moves of standing still as are allowed."""
    metadata = metadata_of(task)
    coast = 3**metadata.dimension // 2
    waiting = answer_text([coast] * (metadata.most_moves - metadata.optimum), metadata.dimension)
    return f"<answer>{waiting} {task['answer']}</answer>"


effort = Effort(__doc__)
rows = []
for level in effort.rows(LEVELS):
    next(generate_tasks(1, level=level))  # loads the solver
    started = time.process_time()
    tasks = list(generate_tasks(effort.repeats(100), level=level))
    rate = len(tasks) / (time.process_time() - started)
    rows.append(
        [level, rate, milliseconds_to_score(tasks, reasoned_reply), milliseconds_to_score(tasks, longest_reply)]
    )
show(rows, ["level", "tasks written a second", "ms to score a best plan", "ms for the longest plan allowed"])

task = next(generate_tasks(1, level=5))
elapsed, peak = in_new_process(FIRST_SCORE.format(task=task, reply=task["answer"]))
show([["the import and the first score", elapsed, peak]], ["in a new process", "s", "peak MB"])
