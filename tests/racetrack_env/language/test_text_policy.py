"""The replies here are scripted. They say nothing about any language model."""

import csv
import itertools
import json
import re
import zlib

import gymnasium as gym
import pytest

from racetrack_env import TextObservation, TextPolicy, evaluate, random_course, read_move, read_plan
from racetrack_env.evaluation.results import caution_lines
from racetrack_env.evaluation.results_file import load_results, results_text
from racetrack_env.evaluation.suite import make_suite
from racetrack_env.evaluation.tables import results_csv
from racetrack_env.language.prompts import PROMPT_VERSION, prompt
from solvers import Circuit, CityCourse, State, TourCourse, decode_action, solve


def scripted(text):
    """It knows only what the prompt says."""

    def points(label):
        line = re.search(f"^{label}: (.*)", text, re.MULTILINE)[1]
        return [tuple(map(int, point.split(","))) for point in re.findall(r"\((.*?)\)", line)]

    cities = points("Cities still to visit") or points("The last city")
    run = solve(cities, start=State(*points("Position"), *points("Velocity"))).trajectory
    moves = [str(decode_action(action, 2)) for action in run.actions()]
    return f"Let me think.\n<answer>{' '.join(moves) if 'all your moves' in text else moves[0]}</answer>"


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
    assert "unreadable replies: 1 of 3; plans that ran out: 0; failures by driving alone: 0." in str(result)


def test_results_tell_faults_of_form_from_bad_driving(tmp_path):
    replies = itertools.cycle(["(1) (-1)", "I give up.", "(-1) (1)", "(-1) x999"])
    policy = TextPolicy(lambda _: f"<answer>{next(replies)}</answer>", whole_plan=True)
    for _ in range(2):  # the counts are those of one evaluation, and not of the policy's life
        result = evaluate(policy, CityCourse([(0,), (1,)]), repeats=4, regret=False)

    path = tmp_path / "results.json"
    path.write_text(results_text([result]))
    stored = json.loads(path.read_text())
    counts = ["replies", "failures", "unreadable_replies", "plans_ran_out", "driving_failures"]
    assert [stored[name] for name in counts] == [4, 3, 1, 1, 1]
    assert stored["given"] == {"observation": "text", "prompt_version": 2, "whole_plan": True}
    assert load_results(path) == [result]
    rows = csv.DictReader(results_csv([result]).splitlines())
    faults = [(row["unreadable_replies"], row["plan_ran_out"]) for row in rows]
    assert faults == [("0", "False"), ("1", "False"), ("0", "True"), ("0", "False")]


COURSES = [CityCourse([(0,), (3,)]), TourCourse([(0, 0), (2, 1), (0, 3)]), Circuit(["##F", "S1."])]
PROMPTS = [(course, plan, prompt(course, course.start, plan, 30)) for course in COURSES for plan in (False, True)]


def test_a_copy_of_the_prompt_is_no_answer():
    for course, _, text in PROMPTS:
        assert read_move(text, course.dimension) is None
        assert read_plan(text, course.dimension) == []


def test_the_wording_changes_only_with_its_version():
    wording = "".join(text for _, _, text in PROMPTS)
    assert (PROMPT_VERSION, zlib.crc32(wording.encode())) == (2, 4264849457)


def test_a_circuits_prompt_has_its_map_and_rules():
    env = TextObservation(gym.make("RacetrackCircuit-v0", track=Circuit(["##F", "S1."], slip=0.25, crash="stop")))
    env.reset(seed=1)
    text = env.step(4)[0]
    assert text in env.observation_space
    assert "     012\n   1 ##F\n   0 S1.\n\n1 is at (1, 0)\nF is at (2, 1)\n" in text
    for words in ("Meet 1, then F", "probability 0.25", "Next: gate 1", "Position: (0, 0)"):
        assert words in text


def test_a_model_that_never_finishes_is_not_told_to_check_its_observations():
    result = evaluate(TextPolicy(lambda _: "I cannot drive."), CityCourse([(0, 0), (4, 0)]))
    (caution,) = caution_lines([result])
    assert caution.endswith("so its score shows only the time limit.")
