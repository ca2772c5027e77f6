"""Policies as users give them, and the reference ones."""

import functools
import pickle
import sys
import zipfile

import gymnasium as gym
import numpy as np
import pytest
from gymnasium import spaces
from gymnasium.error import ResetNeeded

from racetrack_env import FileError, GreedyPolicy, OptimalPolicy, PolicyError, StopAndGoPolicy, evaluate, load_course
from racetrack_env.errors import ScoreWarning
from racetrack_env.evaluation.suite import make_suite
from solvers import ArgumentError, CityCourse
from tests.racetrack_env.envs.kinds import CITIES, finish

HOPS = make_suite("hops", [CityCourse([(0,), (length,)], f"hop {length}") for length in (1, 4, 9)])


class Model:
    """With the methods of a Stable-Baselines3 model. It remembers its steps, and drives hop 1 perfectly."""

    observation_space = spaces.Box(-(2**62), 2**62, (1 + 3 * 2,), np.int64)
    action_space = spaces.MultiDiscrete([3])

    def predict(self, observations, state, deterministic):
        assert deterministic
        assert observations[0] in self.observation_space
        step = state or 0
        return np.full((len(observations), 1), {0: 2, 1: 0}.get(step, 1)), step + 1


def test_a_model_gets_the_spaces_that_it_was_trained_on_and_its_memory():
    result = evaluate(Model(), HOPS)
    assert (result.policy, [episode.is_optimal for episode in result.episodes]) == ("Model", [True, False, False])


def test_a_model_for_another_environment_is_refused():
    model = Model()
    model.action_space = spaces.Discrete(9)
    with pytest.raises(
        ArgumentError, match=r"Model was trained on Discrete\(9\), and this environment has Discrete\(3\)"
    ):
        evaluate(model, HOPS)


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (lambda: [1, 7, 1], r"^on course 'hop 4', at step 0, act returned a bad action"),
        (lambda: np.ones(2, int), r"^on course 'hop 1' \(in a batch with 2 more\), .* \[1, 1\] for a batch of 3 obs"),
        (lambda: 1, "returned 1 for a batch of 3"),
    ],
)
def test_a_fault_in_a_batch_is_placed_as_well_as_it_can_be(reply, words):
    def act(_):
        return reply()

    act.batched = True
    with pytest.raises(PolicyError, match=words):
        evaluate(act, HOPS)


def test_a_policys_own_error_is_kept_as_the_cause():
    with pytest.raises(PolicyError, match=r"^on course 'hop 1', at step 0") as caught:
        evaluate(lambda _: {}["missing"], HOPS)
    assert isinstance(caught.value.__cause__, KeyError)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "runs").mkdir()
    (tmp_path / "runs/settings_beside_it.py").write_text("ACTION = 2")
    (tmp_path / "runs/mine.py").write_text(
        "from settings_beside_it import ACTION\n"
        "class Holder:\n    act = staticmethod(lambda _: ACTION)\n"
        "class Broken:\n    def __init__(self):\n        raise OSError('no weights')\n"
    )
    (tmp_path / "torn.zip").write_text("not a zip")
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("notes.txt", "")
    yield tmp_path
    sys.modules.pop("settings_beside_it", None)


@pytest.mark.usefixtures("folder")
def test_a_policy_file_imports_what_lies_beside_it():
    assert set(evaluate("runs/mine.py:Holder.act", HOPS, regret=False).racers[0].actions) == {2}


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize(
    ("spec", "error", "words"),
    [
        ("runs/mine.py:act", ArgumentError, "runs/mine.py has nothing named 'act'"),
        ("runs/mine.py:ACTION", ArgumentError, "2 cannot be called"),
        ("runs/mine.py:Broken", ArgumentError, r"making the policy .*Broken.* OSError: no weights \(mine.py, line 6\)"),
        ("runs/yours.py:act", FileError, "runs/yours.py: no such file"),
        ("absent:act", ArgumentError, "loading the policy 'absent:act' raised .* named 'absent'$"),
        ("gone.zip", FileError, "gone.zip: no such file"),
        ("torn", FileError, "torn.zip: this is not a Stable-Baselines3 model"),
        ("other.zip", FileError, "other.zip: this is not a Stable-Baselines3 model"),
    ],
)
def test_a_policy_that_cannot_be_loaded_says_why(spec, error, words):
    with pytest.raises(error, match=words):
        evaluate(spec, HOPS)


def test_a_reference_policy_drives_every_race_of_a_vector_across_resets():
    envs = gym.make_vec(CITIES, 3, dimension=1, n_cities=2, size=30)
    policy, (_, info), lengths, finishes = OptimalPolicy(envs), envs.reset(seed=0), np.zeros(3, int), 0
    starts = info["position"][:, 0]
    for _ in range(120):
        actions, was_over = policy(), info["is_success"]
        assert (actions[was_over] == 1).all()
        *_, info = envs.step(actions)
        starts, lengths = np.where(was_over, info["position"][:, 0], starts), np.where(was_over, 0, lengths + 1)
        optima = np.ceil(2 * np.sqrt(np.abs(info["position"][:, 0] - starts)))
        assert (lengths == optima)[info["is_success"]].all()
        finishes += info["is_success"].sum()
    assert finishes > 30


def test_a_greedy_policy_sees_as_far_as_it_is_told():
    def length(make_policy, **arguments):
        env = gym.make(CITIES, cities=[(x,) for x in (0, 4, 8, 12, 16)])
        env.reset()
        return len(finish(env, make_policy(env, **arguments))[0])

    assert length(StopAndGoPolicy) == 16 > length(GreedyPolicy, lookahead=1) > length(GreedyPolicy, lookahead=4) == 8
    assert length(GreedyPolicy) == length(GreedyPolicy, lookahead=2) > length(GreedyPolicy, lookahead=3)


def test_a_reference_policy_says_which_environments_it_takes():
    with pytest.raises(ArgumentError, match=r"of cities, tours or circuits, .* not a RacetrackGoalEnv$"):
        OptimalPolicy(gym.make("RacetrackGoal-v0"))


def test_a_reference_policy_needs_a_racetrack_that_was_reset_and_can_be_copied():
    with pytest.raises(ArgumentError, match="expected a racetrack environment"):
        OptimalPolicy(gym.make("CartPole-v1"))
    env = gym.make(CITIES, cities=load_course("star"))
    policy = GreedyPolicy(env)
    with pytest.raises(ResetNeeded):
        policy()
    env.reset()
    assert policy() == pickle.loads(pickle.dumps(policy))()


class Counter:
    """It drives a hop of 1 perfectly, but only from its first step."""

    def __init__(self):
        self.reset()

    def reset(self):
        self.steps = 0

    def act(self, _, moves=(2, 0)):
        self.steps += 1
        return moves[self.steps - 1] if self.steps <= 2 else 1

    def values(self, _):
        return 0


@pytest.mark.parametrize(
    "method_of", [lambda agent: agent.act, lambda agent: functools.partial(agent.act, moves=[2, 0])]
)
def test_a_method_is_reset_with_its_object(method_of):
    result = evaluate(method_of(Counter()), HOPS.courses[0], repeats=3, values=True)
    assert [episode.moves for episode in result.episodes] == [2, 2, 2]
    assert result.episodes[0].value_error == ((10 - 2) + 1) / 2  # before the bonus, and after it


def test_a_reset_that_cannot_be_called_is_refused():
    class Needy(Counter):
        def reset(self, size):
            pass

        def __init__(self):
            self.steps = 0

    with pytest.raises(ArgumentError, match="reset of act needs arguments"):
        evaluate(Needy().act, HOPS)


def test_wrappers_that_remember_earlier_episodes_last_as_in_a_plain_loop():
    class CountsSteps(gym.ObservationWrapper):
        count = 0

        def observation(self, observation):
            self.count += 1
            return np.full_like(observation, self.count)

    def policy(observations):
        seen.append(round(observations.flat[0]))
        return [1] * len(observations)

    seen = []
    policy.batched = True
    with pytest.warns(ScoreWarning, match="carry something from one episode to the next"):
        result = evaluate(policy, HOPS, wrappers=[CountsSteps])
    env = CountsSteps(gym.make(CITIES, dimension=1))
    expected = []
    for course, episode in zip(HOPS.courses, result.episodes, strict=True):
        expected.append(env.reset(options={"cities": course})[0][0])
        expected += [env.step(1)[0][0] for _ in range(episode.moves)][:-1]
    assert seen == expected


def test_a_wrapper_that_leaves_its_own_space_is_named_as_the_fault():
    def shortened(env):
        return gym.wrappers.TransformObservation(env, lambda seen: seen[:2], None)

    def policy(observations):
        return [1] * len(observations)

    policy.batched = True
    with pytest.raises(PolicyError, match="wrappers whose observations are not in their own space"):
        evaluate(policy, HOPS, wrappers=[shortened])


def test_a_model_of_ones_own_is_reset_too():
    class Forgetful(Counter, Model):
        def predict(self, observations, state, deterministic):
            return np.full((len(observations), 1), self.act(observations)), None

    model = Forgetful()
    assert [evaluate(model, HOPS.courses[0]).optimal_rate for _ in range(2)] == [1, 1]


def test_after_a_fault_in_a_batch_the_complete_episodes_keep_their_own_courses():
    def act(observations):
        return [next(moves)] * len(observations)

    moves = iter([2, 0, 9])  # the shortest hop, which is listed last, is over when the bad action comes
    act.batched = True
    with pytest.raises(PolicyError, match="bad action") as caught:
        evaluate(act, make_suite("hops", HOPS.courses[::-1]))
    (episode,) = caught.value.evaluation.episodes
    assert (episode.course, episode.course_number, episode.optimum, episode.gap) == ("hop 1", 2, 2, 0)
