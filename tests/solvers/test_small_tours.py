import itertools
import math

import numpy as np
import pytest

from solvers import Configuration, TourCourse, branching_cost, decode_action
from solvers.tours import oracle as tour_oracle
from solvers.tours.small import edges, quick_oracle
from solvers.tours.small.quick_oracle import QuickOracle
from tests import tour_brute_force as brute_force
from tests.brute_force import place_on_move
from tests.solvers.test_tours import drawn

# Moves that visit several places, in any direction and at any speed; and places on the start, the end or each other.
AWKWARD = [
    [(0, 0), (20, 0), (21, 0), (23, 0), (26, 0), (40, 0)],
    [(0, 0), (18, 18), (19, 19), (21, 21), (24, 24), (40, 40)],
    [(40, 0), (24, 8), (22, 9), (18, 11), (16, 12), (0, 20)],
    [(0, 0), (17, 3), (19, 4), (22, 4), (24, 6), (40, 9), (0, 0)],
    [(0, 0), (3, 1), (3, 1), (0, 0), (1, 2), (1, 2)],
    [(0, 0), (2, 1)],
]


def only_the_prover(course, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tour_oracle, "bytes_for_quick_oracle", lambda course: math.inf)
        return course.oracle()


def noisy_drive(course, oracle, seed, noise=0.2):
    """Each state, with the oracle's costs."""
    rng = np.random.default_rng(seed)
    state = course.start
    for _ in range(50):
        if course.is_finished(state):
            return
        costs = oracle.action_costs(state).tolist()
        yield state, costs
        state = course.move(state, int(rng.integers(9) if rng.random() < noise else np.argmin(costs)))


@pytest.mark.parametrize(
    "cities",
    [pytest.param(drawn(0, 5, 4), marks=pytest.mark.slow), drawn(1, 6, 5, closed=False), *AWKWARD[-2:]],
    ids=str,
)
def test_its_costs_are_those_of_the_brute_force(cities):
    course = TourCourse(cities)
    for state, costs in itertools.islice(noisy_drive(course, course.oracle(), 0, noise=0.3), 0, 12, 3):
        car = (state.position, state.velocity, frozenset(course.unvisited(state)))
        following = [brute_force.move(cities, car, decode_action(action, 2)) for action in range(9)]
        expected = [
            1 + (0 if brute_force.is_finished(cities, one) else brute_force.shortest(cities, one)) for one in following
        ]
        assert costs == QuickOracle(course).action_costs(state) == expected


@pytest.mark.parametrize("cities", [*(drawn(seed, 7, 41, closed=seed % 2) for seed in range(4)), *AWKWARD], ids=str)
def test_it_answers_most_of_a_noisy_drive_and_agrees_with_the_prover(cities, monkeypatch):
    course = TourCourse(cities)
    quick = QuickOracle(course)
    is_answered = []
    for state, costs in noisy_drive(course, only_the_prover(course, monkeypatch), 1):
        assert quick.moves_left(state) in (None, min(costs))
        assert quick.action_costs(state) in (None, costs)
        is_answered.append(quick.action_costs(state) is not None)
    assert np.mean(is_answered) > 0.8


@pytest.mark.parametrize("tries", [0, 100])
def test_a_fast_or_distant_car_gets_the_provers_answer_or_none(tries, monkeypatch):
    monkeypatch.setattr(quick_oracle, "_MOST_TRIES", tries)
    rng = np.random.default_rng(0)
    answered = 0
    for cities in AWKWARD[:4]:
        course = TourCourse(cities)
        quick = QuickOracle(course)
        prover = only_the_prover(course, monkeypatch)
        oracle = course.oracle()
        for reach, speed in [(0, 8)] * 12 + [(25, 5), (25, 13), (90, 3)]:
            state = course.state(rng.integers(-reach, 41 + reach, 2), rng.integers(-speed, speed + 1, 2))
            expected = prover.action_costs(state).tolist()
            assert quick.action_costs(state) in (None, expected)
            assert (oracle.action_costs(state).tolist(), oracle.moves_left(state)) == (expected, min(expected))
            answered += quick.action_costs(state) is not None
    assert 10 < answered < 60


@pytest.mark.parametrize("leg", [(1, 0), (0, -3), (2, 2), (-2, 1), (6, 0), (7, 0), (9, -6), (40, -40)])
def test_an_edge_is_exact_between_exact_ways_and_is_a_bound_for_all_faster_moves(leg):
    members = []  # a way's number, and a move in it that visits the origin
    for velocity in itertools.product([-20, -12, *range(-8, 9), 12, 18], repeat=2):
        steps = math.gcd(*velocity)
        for past in range(steps):
            ways = edges._ways_by_velocity()[tuple(map(edges._clipped, velocity))]
            members.append((ways[past % len(ways)], tuple(speed // steps * past for speed in velocity), velocity))
    table = np.empty((edges.N_WAYS, edges.N_WAYS), np.uint8)
    edges.fill_edges(leg, table)

    pairs = [
        (members[one], members[other]) for one, other in np.random.default_rng(0).integers(len(members), size=(500, 2))
    ]
    by_move = {member[1:]: member for member in members}
    for member in members:  # and every move that goes on over the second place
        _, head, velocity = member
        if same_move := by_move.get(((head[0] - leg[0], head[1] - leg[1]), velocity)):
            pairs.append((member, same_move))

    for (way, head, velocity), (next_way, past, next_velocity) in pairs:
        next_head = (leg[0] + past[0], leg[1] + past[1])
        moves = branching_cost(Configuration(head, velocity), Configuration(next_head, next_velocity))
        tail = (head[0] - velocity[0], head[1] - velocity[1])
        if moves == 0 and place_on_move(leg, tail, head) < place_on_move((0, 0), tail, head):
            continue  # that is the other order
        assert table[way, next_way] <= 2 * moves
        if not edges.OPEN_WAY_MARKS[way] and not edges.OPEN_WAY_MARKS[next_way]:
            assert table[way, next_way] == min(2 * moves, edges.LONG_EDGE)
