"""The ladder of tasks for language models: what simple drivers score on each level, and what scoring costs."""

import argparse
import statistics
import time
from functools import partial

from harness import in_new_process, show

from racetrack_env import Racer, generate_tasks, score_reply
from racetrack_env.language.answers import answer_text, parse_answer
from racetrack_env.language.levels import LEVELS
from racetrack_env.language.task_format import course_of, metadata_of
from racetrack_env.policies.built_in import drive, greedy_policy, stop_and_go_policy

FIRST_SCORE = """
import sys, time
started = time.process_time()
from racetrack_env import score_reply
assert score_reply({task!r}, {reply!r}) == 1 and "numba" not in sys.modules
print(time.process_time() - started)
"""
REASONING = "The velocity is (2, 1), so the car would pass the city. " * 180  # 10,000 characters


def reply_of(make_policy, task):
    metadata = metadata_of(task)
    course = course_of(metadata)
    racer = Racer(course, "", parse_answer(metadata.driven, course.dimension))
    policy = make_policy(course)
    actions = [policy(racer.state)] if metadata.asks_for == "move" else drive(racer, policy).actions
    return f"<answer>{answer_text(actions, course.dimension)}</answer>"


def mean_score(tasks, reply_to):
    """With half the width of its 95% interval."""
    scores = [score_reply(task, reply_to(task)) for task in tasks]
    return f"{statistics.mean(scores):.3f} ± {1.96 * statistics.stdev(scores) / len(scores) ** 0.5:.3f}"


def best_blind_score(tasks):
    """Of one fixed reply to every task: the best among the tasks' own answers."""
    answers = list(dict.fromkeys(task["answer"] for task in tasks))[:30]
    return f"{max(statistics.mean(score_reply(task, answer) for task in tasks) for answer in answers):.3f}"


def microseconds_to_score(tasks, reply_to):
    replies = [reply_to(task) for task in tasks]
    started = time.process_time()
    for task, reply in zip(tasks, replies, strict=True):
        score_reply(task, reply)
    return round(1e6 * (time.process_time() - started) / len(tasks))


def reasoned_reply(task):
    return f"<think>{REASONING}</think><answer>{task['answer']}</answer>"


def longest_reply(task):
    """The optimal plan, after as many moves of standing still as are allowed."""
    metadata = metadata_of(task)
    coast = 3**metadata.dimension // 2
    waiting = answer_text([coast] * (metadata.most_moves - metadata.optimum), metadata.dimension)
    return f"<answer>{waiting} {task['answer']}</answer>"


def measure(level, count, positions):
    next(generate_tasks(1, level=level, positions=positions))  # loads the solver
    started = time.process_time()
    tasks = list(generate_tasks(count, level=level, positions=positions))
    row = {
        "level": level,
        "tasks a second": round(count / (time.process_time() - started)),
        "mean optimum": round(statistics.mean(task["metadata"]["optimum"] for task in tasks), 1),
        "greedy": mean_score(tasks, partial(reply_of, greedy_policy)),
        "stop-and-go": mean_score(tasks, partial(reply_of, stop_and_go_policy)),
        "one fixed reply": best_blind_score(tasks),
        "µs to score": microseconds_to_score(tasks, reasoned_reply),
    }
    if not positions:
        row["µs, longest plan"] = microseconds_to_score(tasks, longest_reply)
    return row


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--count", type=int, default=300, help="tasks of each level")
parser.add_argument("--positions", action="store_true", help="measure single positions, and not whole plans")
arguments = parser.parse_args()

rows = [measure(level, arguments.count, arguments.positions) for level in LEVELS]
show([row.values() for row in rows], list(rows[0]))
task = next(generate_tasks(1, level=5))
elapsed, _ = in_new_process(FIRST_SCORE.format(task=task, reply=task["answer"]))
print(f"\nThe import and the first score take {elapsed:.2f} s. All times are CPU time.")
