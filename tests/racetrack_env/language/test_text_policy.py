"""The replies here are scripted. They say nothing about any language model."""

import re

import gymnasium as gym
import pytest

from racetrack_env import TextObservation, TextPolicy, evaluate, random_course, read_move, read_plan
from racetrack_env.evaluation.suite import make_suite
from solvers import Circuit, CityCourse, State, decode_action, encode_action, solve


@pytest.mark.parametrize(
    ("reply", "move"),
    [
        ("Answer: (1, -1)", (1, -1)),
        ("1 -1", (1, -1)),
        ("[+1,0]", (1, 0)),
        ("From (3, 4) at speed (1, 1), I could try (0, 1).\n\n**Answer:** `(\u22121, 0)`", (-1, 0)),
        ("The answer is (0, 1), which takes me to (1, 1).", (0, 1)),
        ("Answer: (1, 1). No, wait. Final answer: (0, -1)", (0, -1)),
        ("<think>Answer: (1, 1)</think>I choose (0, 0).", (0, 0)),
        ('{"acceleration": [-1, 1]}', (-1, 1)),
        ("ax = 1, ay = -1", (1, -1)),
        ("Move 3: accelerate by (1.0, 0.0) to reach (4, 0)", (1, 0)),
        (r"$\boxed{\left(-1,\, -1\right)}$", (-1, -1)),
        ("<answer>0, 1</answer>", (0, 1)),
        ("I could try (0, 1). Answer: (2, 0)", None),
        ("Answer: (1, 0, 1)", None),
        ("Answer: (0.5, 1)", None),
        ("I cannot drive.", None),
        ("", None),
    ],
)
def test_a_move_is_found_however_it_is_written(reply, move):
    assert read_move(reply, 2) == (move and encode_action(move))


@pytest.mark.parametrize(
    "reply",
    [
        "Plan: (1, 0) (1, 0) (-1, 1)",
        "I start at (0, 0) and must reach (9, 9).\n1. (1, 0)\n2. (1, 0)\n3. (-1, 1)",
        "Move 1: [1, 0]\nMove 2: [1, 0]\nMove 3: [-1, 1]",
        "My plan is (1, 0) x2, then (-1, 1). That ends at (4, 1).",
        '```json\n{"plan": [[1, 0], [1, 0], [-1, 1]]}\n```',
        "Plan:\n- 1, 0\n- 1, 0\n- -1, 1",
        "(1, 0) 2 times and (-1, 1)",
    ],
)
def test_so_is_a_plan(reply):
    assert read_plan(reply, 2) == [7, 7, 2]


def test_other_dimensions_and_impossible_plans():
    assert (read_move("Answer: -1", 1), read_plan("Plan: 1, 1, 0, -1", 1)) == (0, [2, 2, 1, 0])
    assert (read_move("(1, 1, 1)", 3), read_plan("Plan: (1, 0) (2, 0) (1, 0)", 2)) == (26, [])


def scripted(prompt):
    """It knows only what the prompt says."""

    def points(label):
        line = re.search(f"^{label}: (.*)", prompt, re.MULTILINE)[1]
        return [tuple(map(int, point.split(","))) for point in re.findall(r"\((.*?)\)", line)]

    cities = points("Cities still to visit") or points("The last city")
    run = solve(cities, start=State(*points("Position"), *points("Velocity"))).trajectory
    moves = [str(decode_action(action, 2)) for action in run.actions()]
    return f"Plan: {' '.join(moves)}" if "Plan:" in prompt else f"Let me think.\nAnswer: {moves[0]}"


@pytest.mark.parametrize("whole_plan", [False, True])
def test_the_prompt_says_enough_to_drive_optimally(whole_plan):
    policy = TextPolicy(scripted, whole_plan)
    result = evaluate(policy, make_suite("few", list(map(random_course, range(3)))))
    assert (result.policy, result.optimal_rate) == ("scripted", 1)
    assert policy.replies == (3 if whole_plan else sum(episode.moves for episode in result.episodes))


def test_an_unreadable_reply_coasts_and_is_counted():
    replies = iter(["Hmm.", "1", "Answer: -1"])
    result = evaluate(TextPolicy(lambda _: next(replies)), CityCourse([(0,), (1,)]))
    assert result.episodes[0].regrets == [1, 0, 0]
    assert "1 of its 3 replies so far held no move" in str(result)


def test_a_circuits_prompt_has_its_map_and_rules():
    env = TextObservation(gym.make("RacetrackCircuit-v0", track=Circuit(["##F", "S1."], slip=0.25, crash="stop")))
    env.reset(seed=1)
    prompt = env.step(4)[0]
    assert prompt in env.observation_space
    for words in ("   1 ##F\n   0 S1.", "Meet 1, then F", "probability 0.25", "Next: gate 1", "Position: (0, 0)"):
        assert words in prompt
