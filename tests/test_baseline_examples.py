"""The features that the baselines learn from agree with the rules, and a short training learns."""

import importlib
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest

from racetrack_env import OptimalPolicy, OracleInfo, PolicyError, evaluate

pytestmark = pytest.mark.slow


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "examples")
    return importlib.import_module


def positions(env_id, count, **arguments):
    """The course, the state and the observation along runs that are optimal but for a random move now and then."""
    env = gym.make(env_id, **arguments)
    policy = OptimalPolicy(env, seed=0)
    generator = np.random.default_rng(0)
    observation, _ = env.reset(seed=0)
    for _ in range(count):
        yield env.unwrapped.course, env.unwrapped.state, observation
        action = generator.integers(9) if generator.random() < 0.1 else policy(observation)
        observation, _, terminated, truncated, _ = env.step(action)
        if terminated or truncated:
            observation, _ = env.reset()


def cities_behind(course, state):
    """The last counts only once the car rests on it."""
    return min(int(state.visited), course.n_cities - 1) + course.is_finished(state)


@pytest.mark.parametrize(
    ("module", "env_id"), [("city_features", "Racetrack-v0"), ("tour_features", "RacetrackTour-v0")]
)
def test_features_count_the_cities_that_a_move_visits(example, module, env_id):
    columns = example("city_features")
    counts = set()
    for course, state, observation in positions(env_id, 600, observation="integer", n_cities=6, size=6):
        (moves,) = example(module).describe(observation[np.newaxis])
        for action, row in enumerate(moves):
            after = course.move(state, action)
            visited = cities_behind(course, after) - cities_behind(course, state)
            assert (row[columns.CITIES_VISITED], row[columns.HAS_FINISHED]) == (visited, course.is_finished(after))
            counts.add(visited)
    assert counts >= {0, 1, 2}


def test_a_mirrored_and_turned_course_has_the_same_features(example):
    describe = example("city_features").describe
    for *_, observation in positions("racetrack/winding-v0", 100, observation="integer"):
        x_columns = [0, *range(2, len(observation), 3)]
        y_columns = [column + 1 for column in x_columns]
        turned = observation.copy()
        turned[x_columns] = -observation[y_columns]
        turned[y_columns] = observation[x_columns]
        plain_moves, turned_moves = describe(np.stack([observation, turned]))
        for action in range(9):
            across, up = divmod(action, 3)
            assert (turned_moves[3 * (2 - up) + across] == plain_moves[action]).all()


def test_features_say_which_moves_crash(example):
    crashes = 0
    for course, state, grid in positions("RacetrackCircuit-v0", 300, track="kidney", observation="grid", laps=50):
        (moves,) = example("circuit_features").describe(grid[np.newaxis])
        assert moves[:, 0].tolist() == [course.travel(state, action).crashes for action in range(9)]
        crashes += moves[:, 0].sum()
    assert crashes > 100


def test_a_short_dagger_run_is_saved_and_beats_stop_and_go(example, tmp_path):
    torch = pytest.importorskip("torch")
    try:
        dagger = example("dagger")
        envs = gym.make_vec("racetrack/small-v0", dagger.ENVS, autoreset_mode="same_step", observation="integer")
        scorer = dagger.train(OracleInfo(envs), example("city_features").describe, labels=20_000, updates=500, seed=0)
        scorer.save(tmp_path / "scorer.pt", "Racetrack-v0")
        agent = example("move_scorer").Agent(tmp_path / "scorer.pt")
        learned = evaluate(agent, "small-validation", env_arguments=agent.sight.env_arguments, regret=False)
        with pytest.raises(PolicyError, match="give --env observation=integer"):
            evaluate(agent, "small-validation")
    finally:
        torch.set_float32_matmul_precision("highest")  # the example lowers it for the whole process
    assert learned.mean_gap < evaluate("stop-and-go", "small-validation", regret=False).mean_gap
