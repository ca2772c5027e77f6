"""The replies here are scripted. They say nothing about any language model."""

import re

import gymnasium as gym
import pytest

from racetrack_env import TextObservation, TextPolicy, evaluate, random_course
from racetrack_env.evaluation.suite import make_suite
from solvers import Circuit, CityCourse, State, decode_action, solve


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
