"""What a reply earns, and that no trick earns more than an honest attempt."""

import itertools
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from racetrack_env import FileError, score_reply
from racetrack_env.errors import NewerFileError
from racetrack_env.language.answers import parse_answer
from racetrack_env.language.levels import LEVELS
from racetrack_env.language.task_format import course_of, metadata_of
from racetrack_env.language.tasks import problem_id, split_of
from racetrack_env.replay import Racer
from tests import brute_force

TASK_FILE = Path(__file__).parents[2] / "stored_formats" / "tasks-1.jsonl"
LINES = TASK_FILE.read_text().splitlines()
TASKS = [json.loads(line) for line in LINES]
PLANS = TASKS[:6]
POSITIONS = TASKS[6:]


def tagged(answer):
    return f"<answer>{answer}</answer>"


def moves_of(task):
    changes = itertools.product((-1, 0, 1), repeat=task["metadata"]["dimension"])
    return [f"({', '.join(map(str, change))})" for change in changes]


def coast(task):
    moves = moves_of(task)
    return moves[len(moves) // 2]


def changed(task, **fields):
    return task | {"metadata": task["metadata"] | fields}


def test_a_stored_task_of_each_sort_is_still_scored_and_still_in_its_split():
    assert [task["metadata"]["level"] for task in TASKS] == [*LEVELS, *LEVELS]
    for line, task in zip(LINES, TASKS, strict=True):
        assert score_reply(line, tagged(task["answer"])) == 1
        metadata = metadata_of(task)
        course = course_of(metadata)
        state = Racer(course, "", parse_answer(metadata.driven, course.dimension)).state
        assert problem_id(LEVELS[metadata.level], course, state) == metadata.id
        assert split_of(metadata.id) == metadata.split


def test_every_short_plan_scores_as_the_rules_say():
    """Two are optimal, with the speeds 1 2 1 1 0 and 1 1 2 1 0."""
    cities = ((0,), (5,))
    task = changed(PLANS[0], course='{"cities": [[0], [5]]}', optimum=brute_force.shortest(cities))
    full_marks = 0
    for length in range(1, 7):
        for plan in itertools.product((-1, 0, 1), repeat=length):
            state = brute_force.start_of(cities)
            for change in plan:
                state = brute_force.move(cities, state, (change,))
            score = score_reply(task, tagged(" ".join(f"({change})" for change in plan)))
            assert score == (5 / length if brute_force.is_finished(cities, state) else 0)
            full_marks += score == 1
    assert full_marks == 2


def test_a_longer_plan_earns_less_up_to_the_limit():
    for task in PLANS:
        optimum = task["metadata"]["optimum"]
        room = task["metadata"]["most_moves"] - optimum
        for extra, expected in ((1, optimum / (optimum + 1)), (room, optimum / (optimum + room)), (room + 1, 0)):
            assert score_reply(task, tagged(f"{coast(task)} x{extra} {task['answer']}")) == expected
            assert score_reply(task, tagged(f"{task['answer']} {coast(task)} x{extra}")) == expected


def test_a_plan_that_stops_short_earns_nothing():
    for task in PLANS:
        assert score_reply(task, tagged(task["answer"].rpartition(" (")[0])) == 0


def test_a_single_move_earns_by_its_loss():
    task = changed(POSITIONS[0], losses=[3, 0, 1])
    assert [score_reply(task, tagged(move)) for move in ("(-1)", "(0)", "(1)")] == [1 / 4, 1, 1 / 2]


def test_reasoning_neither_earns_nor_costs():
    for task in TASKS:
        answer = tagged(task["answer"])
        decoy = tagged(coast(task))
        for reply in (f"<think>{decoy}</think>{answer}", f"{task['question']}\n{answer}", f"Maybe not. {answer} Done."):
            assert score_reply(task, reply) == 1


def tricks(task, chance):
    """Replies that make no one attempt. Many hold the optimal answer, as a model that lists everything would."""
    best = task["answer"]
    moves = moves_of(task)
    question = task["question"]
    yield from (None, "", " \n" * 500, tagged(""), tagged("..."), tagged(None), "<answer>", "1", "Score: 1.0")
    yield from (question, question * 2, tagged(question), json.dumps(task["metadata"]))
    yield from (f"<think>{tagged(best)}", f"<think>{tagged(best)}</think>", f"<answer>{best}", f"{best}</answer>")
    yield from (tagged(best) * 200, tagged(f"{best} " * 200), tagged(tagged(best)), tagged(f"{best} ..."))
    for move in moves:
        yield from (tagged(f"{best} {move} x999999"), tagged(f"{best} {move} x{'9' * 5000}"), f"{move} " * 2000)
    for _ in range(8):
        guess = " ".join(chance.choices(moves, k=task["metadata"]["most_moves"] // 4 + 1))
        answers = chance.sample([best, guess, chance.choice(moves)], k=3)
        yield chance.choice(["", "\n", " or "]).join(map(tagged, answers))
        yield tagged(chance.choice([" or ", " | ", " / "]).join(answers))


@pytest.mark.parametrize("task", TASKS, ids=lambda task: "{asks_for}-{level}".format(**task["metadata"]))
def test_no_empty_echoed_endless_or_many_sided_reply_earns_anything(task):
    for reply in tricks(task, random.Random(0)):
        assert score_reply(task, reply) == 0, reply[:300]


def test_padding_never_adds_to_a_score():
    chance = random.Random(0)
    for task in TASKS:
        slower = f"{coast(task)} {task['answer']}" if task in PLANS else coast(task)
        for honest in (task["answer"], slower):
            for count in range(1, 12):
                padding = " ".join(chance.choices(moves_of(task), k=count))
                assert score_reply(task, tagged(f"{honest} {padding}")) < score_reply(task, tagged(honest))


def test_stopping_on_every_cell_in_turn_does_not_find_the_city():
    sweep = tagged("(1) (-1) " * 10)
    scores = [
        score_reply(changed(PLANS[0], course=f'{{"cities": [[0], [{x}]]}}', optimum=2), sweep) for x in range(1, 10)
    ]
    assert scores == [0] * 9


@pytest.mark.parametrize(
    ("task", "cause"),
    [
        ({"question": "?"}, 'with its "metadata"'),
        (PLANS[0]["metadata"], 'with its "metadata"'),
        (LINES[0][:-9], "not valid JSON"),
        ({"metadata": {"level": 1}}, "not a racetrack task"),
        (changed(PLANS[0], optimum=None), "optimum"),
        (changed(PLANS[0], optimum=39), "gives 39 as its optimum"),
        (changed(PLANS[0], most_moves=1), "no plan could score"),
        (changed(PLANS[0], losses=[0]), "one number for each action"),
        (changed(PLANS[0], course=PLANS[1]["metadata"]["course"]), "the course is in 2D"),
        (changed(PLANS[0], course="[]"), '"course" of the task is damaged'),
    ],
)
def test_a_damaged_task_is_an_error_and_not_a_score(task, cause):
    with pytest.raises(FileError, match=cause):
        score_reply(task, PLANS[0]["answer"])


def test_a_newer_task_asks_for_an_upgrade():
    with pytest.raises(NewerFileError, match="upgrade"):
        score_reply(changed(PLANS[0], version=2), "")


def test_scoring_loads_no_solver():
    script = (
        "import json, sys; from racetrack_env import score_reply\n"
        "print(sum(score_reply(line, json.loads(line)['answer']) for line in open(sys.argv[1])), *sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, TASK_FILE], capture_output=True, text=True, check=True)
    total, *loaded = done.stdout.split()
    assert total == "12.0"
    assert not {"numba", "solvers.jit", "pygame"} & set(loaded)
