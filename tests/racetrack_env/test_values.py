import gymnasium as gym
import numpy as np
import pytest

from racetrack_env import PolicyError, evaluate
from solvers import ArgumentError, Circuit, CityCourse

HOP = CityCourse([(0,), (4,)])


class Planner:
    """Its action values come from value iteration on the environment's own transition model."""

    def __init__(self, circuit, gamma=1, bonus=0, offset=0):
        env = gym.make("RacetrackCircuit-v0", track=circuit, observation="discrete", bonus=bonus).unwrapped
        model, self.table, self.offset = env.P, np.zeros((env.observation_space.n, 9)), offset
        for _ in range(80):
            best = self.table.max(axis=1)
            for state, action in np.ndindex(self.table.shape):
                outcomes = model[state][action]
                self.table[state, action] = sum(p * (r + (not end) * gamma * best[s]) for p, s, r, end in outcomes)

    def __call__(self, state):
        return self.table[state].argmax()

    def action_values(self, state):
        return self.table[state] + self.offset * (np.arange(9) == 0)


@pytest.mark.parametrize(
    ("slip", "returns"), [(0, {"bonus": 3}), (0, {"gamma": 0.9}), (0.2, {})], ids=["bonus", "discount", "slip"]
)
def test_exact_action_values_have_no_error_and_others_have_theirs(slip, returns):
    circuit, settings = Circuit(["S.1.F"], slip=slip, crash="stop"), {"observation": "discrete", **returns}
    for offset in (0, -18):
        planner = Planner(circuit, offset=offset, **returns)
        scores = evaluate(planner, circuit, env_arguments=settings, values=True, repeats=3).intervals()
        assert (scores["value_error"].value, scores["action_value_error"].value) == pytest.approx(
            (0, -offset / 9), abs=1e-4
        )


class Gloomy:
    batched = True

    def __init__(self, value=0.0):
        self.value = value

    def __call__(self, observations):
        return np.ones(len(observations), int)

    def values(self, observations):
        return np.full(len(observations), self.value)


def test_state_values_alone_are_scored_and_shown():
    result = evaluate(Gloomy(), HOP, values=True)  # standing still, with one bonus and four moves to come
    assert (result.episodes[0].value_error, result.episodes[0].action_value_error) == (10 - 4, None)
    assert "value error" in str(result)
    assert "6.00" in str(result)
    assert "value error" not in str(evaluate(Gloomy(), HOP))


def test_values_that_cannot_be_scored_are_refused():
    with pytest.raises(ArgumentError, match="not known for bonus=10 and gamma=0"):
        evaluate(Gloomy(), HOP, values=True, env_arguments={"gamma": 0.9})
    with pytest.raises(ArgumentError, match="no method"):
        evaluate(lambda _: 1, HOP, values=True)
    with pytest.raises(PolicyError, match="finite"):
        evaluate(Gloomy(np.nan), HOP, values=True)
