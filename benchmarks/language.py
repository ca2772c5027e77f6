"""The ladder of tasks for language models: what simple drivers score on each level."""

import argparse
import statistics
from functools import partial

from harness import show

from racetrack_env import Racer, generate_tasks, score_reply
from racetrack_env.language.answers import answer_text, parse_answer
from racetrack_env.language.levels import LEVELS
from racetrack_env.language.task_format import course_of, metadata_of
from racetrack_env.policies.built_in import drive, greedy_policy, stop_and_go_policy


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


def measure(level, count, positions):
    tasks = list(generate_tasks(count, level=level, positions=positions))
    return {
        "level": level,
        "mean optimum": round(statistics.mean(task["metadata"]["optimum"] for task in tasks), 1),
        "greedy": mean_score(tasks, partial(reply_of, greedy_policy)),
        "stop-and-go": mean_score(tasks, partial(reply_of, stop_and_go_policy)),
        "one fixed reply": best_blind_score(tasks),
    }


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--count", type=int, default=300, help="tasks of each level")
parser.add_argument("--positions", action="store_true", help="measure single positions, and not whole plans")
arguments = parser.parse_args()

rows = [measure(level, arguments.count, arguments.positions) for level in LEVELS]
show([row.values() for row in rows], list(rows[0]))
