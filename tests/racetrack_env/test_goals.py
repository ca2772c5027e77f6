"""Suites of races to a goal, and the scores on them."""

import json

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.wrappers import FlattenObservation

from racetrack_cli.main import main
from racetrack_env import TextPolicy, evaluate, load_course, load_replay, load_suite
from racetrack_env.envs.goal_problems import Problem, is_held_out_goal, is_held_out_way
from racetrack_env.envs.starting import make_batch, start_from_seeds
from racetrack_env.evaluation.suite import make_suite
from racetrack_env.files.codes import code_of
from solvers import ArgumentError, Configuration, GoalCourse, branching_cost, branching_trajectory

TRAINING = "racetrack/goals-v0"
PAPER = GoalCourse(((1, 2), (1, 2)), ((12, 3), (2, 1)), "Paper")


@pytest.fixture(scope="module")
def few():
    return make_suite("few", load_suite("goals").courses[:40])


def configuration(row):
    return Configuration(*np.reshape(row, (2, -1)))


def shortest(observation):
    return branching_trajectory(configuration(observation["observation"]), configuration(observation["desired_goal"]))


def careless(observation):
    """Optimal, but for coasting wherever x is a multiple of 5."""
    run = shortest(observation)
    return 4 if observation["observation"][0] % 5 == 0 or run.length == 0 else run.action(0)


def plain_loop(policy, suite):
    env = gym.make(TRAINING)
    outcomes = []
    for course in suite.courses:
        observation, info = env.reset(options={"start": course.start[:2], "goal": course.goal})
        optimum = info["distance"]
        moves = 0
        terminated = truncated = False
        while not (terminated or truncated):
            observation, _, terminated, truncated, _ = env.step(policy(observation))
            moves += 1
        outcomes.append((optimum, moves, terminated))
    return outcomes


def outcomes_of(evaluation):
    return [(episode.optimum, episode.moves, episode.finished) for episode in evaluation.episodes]


def test_a_function_scores_as_it_does_in_the_environment_whether_single_batched_or_wrapped(few):
    def batched(observations):
        return [
            careless(dict(zip(observations, rows, strict=True))) for rows in zip(*observations.values(), strict=True)
        ]

    def flat(row):
        return careless({"desired_goal": row[4:8], "observation": row[8:]})

    batched.batched = True
    expected = plain_loop(careless, few)
    assert {finished for _, _, finished in expected} == {True, False}
    assert outcomes_of(evaluate(careless, few)) == expected
    assert outcomes_of(evaluate(batched, few)) == expected
    assert outcomes_of(evaluate(flat, few, wrappers=[FlattenObservation])) == expected


def test_the_reference_policies_finish_in_the_order_of_their_names(few):
    results = [evaluate(name, few) for name in ("optimal", "greedy", "stop-and-go", "random")]
    assert [result.success_rate for result in results] == [1, 1, 1, 0]
    assert 0 == results[0].mean_gap < results[1].mean_gap < results[2].mean_gap
    assert all(sum(one.regrets) == one.moves - one.optimum for one in results[2].episodes)


def test_stop_and_go_rests_and_then_takes_the_run_up():
    (racer,) = evaluate("stop-and-go", PAPER).racers
    assert racer.states[-3][:2] == ((9, 2), (0, 0))


def test_exact_values_have_no_error_for_any_discount(few):
    class Knowing:
        def __call__(self, observation):
            return careless(observation)

        def values(self, observation):
            return -sum(0.9**move for move in range(shortest(observation).length - 1))

    errors = evaluate(Knowing(), few, values=True, env_arguments={"gamma": 0.9}).intervals()["value_error"]
    assert errors.value == pytest.approx(0, abs=1e-9)
    assert evaluate(Knowing(), few, values=True).intervals()["value_error"].value > 0.5


@pytest.mark.parametrize("setting", [{"lookahead": 3}, {"reward": "sparse"}, {"bonus": 10}])
def test_a_setting_that_goals_do_not_have_is_refused(setting):
    with pytest.raises((ArgumentError, TypeError), match=r"lookahead|only one reward"):
        evaluate(careless, PAPER, env_arguments=setting)


def test_a_language_model_is_told_the_goal():
    prompts = []
    evaluate(TextPolicy(lambda prompt: prompts.append(prompt) or "Plan: (0, 0)", whole_plan=True), PAPER)
    assert "The goal: (12, 3) with velocity (2, 1)" in prompts[0]
    assert "Position: (1, 2)\nVelocity: (1, 2)" in prompts[0]


def test_training_never_has_the_goal_of_a_suite_nor_its_problem_in_another_place():
    def problem_of(course):
        return Problem(Configuration(*course.start[:2]), course.goal)

    held_out = [problem_of(course) for name in ("goals", "goals-validation") for course in load_suite(name).courses]
    assert len(set(held_out)) == 700
    assert all(is_held_out_goal(problem.goal) and is_held_out_way(problem) for problem in held_out)

    env = gym.make(TRAINING).unwrapped
    for seed in range(300):
        env.reset(seed=seed)
        assert not is_held_out_goal(env.goal)
        assert not is_held_out_way(Problem(env.configuration, env.goal))

    start, goal = held_out[0]
    moved = [Configuration(np.add(end.position, (5, -9)), end.velocity) for end in (start, goal)]
    assert is_held_out_way(Problem(*moved))


def test_a_seed_gives_the_same_problem_to_the_environment_a_batch_and_a_name():
    env = gym.make(TRAINING)
    races = make_batch("RacetrackGoal-v0", 3, env.spec.kwargs)
    rows = start_from_seeds(races, range(3))
    for seed in range(3):
        observation, info = env.reset(seed=seed)
        assert np.array_equal(rows[seed], gym.spaces.flatten(env.observation_space, observation))
        named = load_course(f"goal:{seed}")
        assert (named.start, named.goal) == (races.state(seed), races.course(seed).goal)
        assert info["distance"] == branching_cost(Configuration(*named.start[:2]), named.goal)
        assert env.unwrapped.time_limit == races.records["move_limit"][seed] == races.longest_time_limit()


def test_the_commands_solve_score_save_and_draw_a_race_to_a_goal(tmp_path, monkeypatch, capsys):
    def run(command):
        assert main(command.split()) == 0, capsys.readouterr().err
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    run(f"convert {code_of(PAPER)} paper.json")
    assert load_course("paper.json") == PAPER
    assert json.loads(run("solve paper.json --json"))["positions"][-2:] == [[10, 2], [12, 3]]

    run("suite mine.json paper.json goal:1")
    result = json.loads(run("evaluate --suite mine.json --policy random --json --save-worst worst --report out.html"))
    assert result["episodes"][0]["optimum"] == 5
    random, optimal = load_replay("worst/random-paper.json").racers
    assert (random.finished, optimal.finished, optimal.moves) == (False, True, 5)
    assert (tmp_path / "out.html").read_text(encoding="utf-8").count("<iframe") == 2
    run("replay worst/random-paper.json --export worst.svg")
    assert "Velocity (2, 1)" in (tmp_path / "worst.svg").read_text(encoding="utf-8")
