"""The slippery circuit: its target policies, and what its two datasets can tell."""

import gymnasium as gym
import numpy as np
import pytest

from racetrack_env import exact_score, load_course, state_observations, target_policies
from racetrack_env.datasets.named import checksums
from racetrack_env.datasets.named.catalogue import Part
from racetrack_env.datasets.reading import transitions
from racetrack_env.datasets.shard_maker import ShardMaker
from solvers import ArgumentError
from solvers.circuits.oracle import TIE
from solvers.circuits.value_iteration.values import TOLERANCE
from tests.circuit_brute_force import COAST, FINISHED, Track

CIRCUIT = load_course("sutton-barto-left")
# The share of random moves below the top speed of 4, and at it.
NOISES = {
    "optimal": (0, 0),
    "shaky-when-fast": (0, 0.3),
    "noisy:0.2": (0.2, 0.2),
    "shaky-when-slow": (0.3, 0),
    "noisy:0.35": (0.35, 0.35),
}


@pytest.fixture(scope="module")
def targets():
    return target_policies()


@pytest.mark.parametrize("arguments", [{}, {"observation": "grid", "lookahead": 2}], ids=["vector", "grid"])
def test_state_observations_are_what_the_environment_gives(arguments):
    ring = {"track": {"grid": ["...1...", ".#####.", ".#####2", "..FS..."]}, "slip": 0.2, "start": "anywhere"}
    env = gym.make("RacetrackCircuit-v0", **ring, **arguments)
    numbered = gym.make("RacetrackCircuit-v0", **ring, observation="discrete")
    table = state_observations(env)
    assert len(table) == numbered.observation_space.n
    for seed in range(60):
        assert np.array_equal(env.reset(seed=seed)[0], table[numbered.reset(seed=seed)[0]])
        observation, _, is_over, _, _ = env.step(seed % 9)
        number = numbered.step(seed % 9)[0]
        assert is_over or np.array_equal(observation, table[number])


@pytest.mark.slow
def test_the_values_against_a_brute_force(targets):
    track = Track(CIRCUIT.grid, slip=0.1, max_speed=4, forward_only=True, keep_moving=True)
    moves = track.graph()
    numbers = {state: number for number, state in enumerate([*moves, FINISHED])}
    starts = [numbers[start] for start in track.starts]
    restart = len(numbers)
    results = np.array([[restart if len(each) > 1 else numbers[each[0]] for each in own] for own in moves.values()])

    def settled(choose):
        """The expected moves from each state, and the cost of each action, if `choose` makes a value of those costs."""
        values = np.zeros(len(moves))
        while True:
            after = np.array([*values, 0, values[starts].mean()])[results]
            costs = 1 + 0.9 * after + 0.1 * after[:, [COAST]]
            before = values
            values = choose(costs)
            if np.abs(values - before).max() < 1e-11:
                return values, costs

    best, costs = settled(lambda costs: costs.min(axis=1))
    is_best = costs < best[:, np.newaxis] + TIE
    is_fast = np.array([max(velocity) == 4 for _, velocity, _ in moves])
    assert list(targets) == list(NOISES)
    for name, (when_slow, when_fast) in NOISES.items():
        noise = np.where(is_fast, when_fast, when_slow)[:, np.newaxis]
        chances = (1 - noise) * is_best / is_best.sum(axis=1, keepdims=True) + noise / 9
        lengths, _ = settled(lambda costs, chances=chances: (chances * costs).sum(axis=1))
        assert targets[name].value == pytest.approx(-lengths[starts].mean(), abs=1e-6)


@pytest.mark.slow
def test_importance_sampling_on_the_races_converges_to_each_value(targets):
    """On the first half of the training part, which is all that a test has time to make."""
    part = Part("slippery-races-v0", "train")
    recipe = part.recipe()
    maker = ShardMaker(recipe, {})
    shards = [maker.make_arrays(recipe.episodes_in(shard)) for shard in range(15)]
    assert list(map(checksums.shard_checksum, shards)) == checksums.published_contents(part).shards[:15]
    of_each_shard = [transitions(arrays, recipe) for arrays in shards]
    steps = {name: np.concatenate([own[name] for own in of_each_shard]) for name in of_each_shard[0]}
    assert not steps["truncations"].any()  # the exact values know no time limit
    lengths = np.concatenate([arrays["lengths"] for arrays in shards])
    first_steps = lengths.cumsum() - lengths
    returns = np.add.reduceat(steps["rewards"], first_steps)
    taken = (np.arange(lengths.sum()), steps["actions"])

    estimates = []
    for policy in targets.values():
        ratios = policy.action_probabilities(steps["observations"])[taken] / steps["action_probabilities"][taken]
        weights = np.multiply.reduceat(ratios, first_steps)
        terms = weights * returns
        standard_error = terms.std() / np.sqrt(len(terms))
        assert standard_error < 0.1 * abs(policy.value)
        assert terms.mean() == pytest.approx(policy.value, abs=3 * standard_error)

        errors = [np.abs(terms.reshape(-1, size).mean(axis=1) - policy.value).mean() for size in (6, 60, 1500)]
        assert errors[0] > 2 * errors[1] > 4 * errors[2]

        estimates.append(terms.sum() / weights.sum())
        assert estimates[-1] == pytest.approx(policy.value, rel=0.04)
        assert returns.mean() != pytest.approx(policy.value, rel=0.1)  # so the weights did the work
    assert estimates == sorted(estimates, reverse=True)


@pytest.mark.slow
def test_a_target_policy_takes_observations_as_people_hold_them(targets):
    policy = targets["shaky-when-fast"]
    observations = state_observations(CIRCUIT)
    assert np.array_equal(policy.action_probabilities(observations[2:]), policy.table[2:])
    assert np.array_equal(policy.action_probabilities(observations[70].tolist()), policy.table[70])
    assert policy.action_probabilities(observations[:0]).shape == (0, 9)

    env = gym.make("racetrack/sutton-barto-left-v0")
    observation, info = env.reset(seed=0)
    while not info["is_success"]:
        observation, _, _, _, info = env.step(policy.action_probabilities(observation).argmax())
    assert policy.action_probabilities(observation) == pytest.approx([1 / 9] * 9)

    for wrong, words in [(observations[70] / 2, "no car"), ([70, 71], r"policy\.table"), ([[1], []], "np.stack")]:
        with pytest.raises(ArgumentError, match=words):
            policy.action_probabilities(wrong)


@pytest.mark.slow
def test_no_rounding_within_the_solvers_tolerance_can_change_a_checksum():
    env = gym.make("racetrack/sutton-barto-left-v0", start="anywhere")
    model = env.unwrapped.P
    oracle = CIRCUIT.oracle()
    costs = np.array([oracle.action_costs(model.state(number)) for number in range(2, len(model))])
    grid_steps = checksums.in_grid_steps(costs)
    for error in (-TOLERANCE, TOLERANCE):
        assert np.array_equal(np.floor(checksums.in_grid_steps(costs + error)), np.floor(grid_steps))
    losses = costs - costs.min(axis=1, keepdims=True)
    for threshold in (TIE, 1e-6):  # for driving, and for the label `optimal_actions`
        assert np.abs(losses - threshold).min() > TOLERANCE


@pytest.mark.slow
def test_a_table_made_from_observations_is_scored_exactly(targets):
    actions = targets["optimal"].action_probabilities(state_observations(CIRCUIT)[2:]).argmax(axis=1)
    assert exact_score([0, 0, *actions], CIRCUIT).gap == pytest.approx(0, abs=1e-6)
