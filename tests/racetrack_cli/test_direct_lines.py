"""Wherever an optimal run is shown, it is the direct one. On First steps that is 15 squares long, and others are 17."""

import json
import math

import pytest

from racetrack_env import Racer, Replay, evaluate, load_course, load_replay
from racetrack_env.drawing import notebook
from racetrack_env.evaluation.worst import worst_episodes
from racetrack_env.web.review import review_of
from solvers import solve

COURSE = load_course("first-steps")
DIRECT = ("Optimal", 10, pytest.approx(15))


def measured(racer):
    return racer.name, racer.moves, sum(math.dist(tail, head) for tail, head in racer.segments().tolist())


def test_a_saved_solution_is_direct_and_is_the_run_that_is_printed(run):
    printed = json.loads(run("solve first-steps --json --replay run.json").out)
    (racer,) = load_replay("run.json").racers
    assert measured(racer) == DIRECT
    assert printed["positions"] == [list(state.position) for state in racer.states]


def test_a_solution_that_is_only_printed_is_as_solve_gives_it(run):
    printed = json.loads(run("solve first-steps --json").out)
    assert printed["positions"] == solve(COURSE).trajectory.positions().tolist()


def test_a_page_adds_the_direct_run():
    review = review_of(Replay(COURSE, [Racer(COURSE, "You", [7])]))
    assert measured(review.racers[review.best]) == DIRECT


def test_a_notebook_draws_the_direct_run(monkeypatch):
    drawn = []
    draw = notebook.picture
    monkeypatch.setattr(notebook, "picture", lambda replay, size: drawn.append(replay) or draw(replay, size))
    notebook.bundle(solve(COURSE))
    assert measured(drawn[0].racers[0]) == DIRECT


def test_a_worst_episode_has_the_direct_run_beside_it():
    ((_, replay),) = worst_episodes(evaluate("random", COURSE, repeats=1, regret=False), count=1)
    assert measured(replay.racers[1]) == DIRECT
