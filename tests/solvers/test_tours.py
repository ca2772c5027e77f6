import copy
import itertools
import json
import math
import pickle
import tracemalloc

import numpy as np
import pytest

from racetrack_env import Racer, Replay, load_replay, save_replay
from racetrack_env.kinds.registry import kind_of
from solvers import ArgumentError, Circuit, CourseError, LimitError, State, TourCourse, decode_action, solve
from solvers.jit import kernel
from solvers.multipoint.proof.bounds import edge_bound
from solvers.multipoint.proof.tables import NEVER, UNBOUNDED
from solvers.tours.best_run.local_search import Annealer
from solvers.tours.proof.fixed_boxes import Boxes, partition_for
from solvers.tours.proof.sieve import _by_direction, _no_windows
from solvers.tours.proof.windows import bound_coarse_edges
from solvers.tours.rules import Visited
from tests import tour_brute_force as brute_force
from tests.outside_data import outside_file


def drawn(seed, count, size, dimension=2, closed=True):
    cities = list(map(tuple, np.random.default_rng(seed).integers(size, size=(count, dimension)).tolist()))
    return [*cities, cities[0]] if closed else cities


def best_of_all_orders(cities, **settings):
    first, *free, last = cities
    return min(solve([first, *order, last], **settings).length for order in itertools.permutations(free))


@pytest.mark.parametrize(
    ("dimension", "count", "size"),
    [(1, 7, 15), (2, 5, 3), pytest.param(2, 6, 4, marks=pytest.mark.slow), (2, 5, 6), (3, 5, 3)],
)
def test_it_agrees_with_a_search_over_sets_of_cities(dimension, count, size):
    for seed in range(6):
        cities = drawn(seed, count, size, dimension, closed=seed % 2)
        solution = solve(cities, any_order=True)
        assert (solution.length, solution.optimal) == (brute_force.shortest(cities), True)
        brute_force.check_solution(cities, solution)


@pytest.mark.parametrize(
    "cities",
    [
        [(2, 2)],
        [(0, 0), (0, 0), (0, 0)],
        [(0, 0), (3, 1), (3, 1), (0, 0), (1, 2), (1, 2)],
        [(0, 0), (4, 0), (-2, 0), (1, 0), (3, 0), (0, 0)],
        [(0, 0), (6, 3), (2, 1), (4, 2), (-2, -1), (0, 0)],
        [(0, 0), (4, 4), (2, 2), (1, 1), (3, 3), (0, 3)],
    ],
    ids=str,
)
def test_repeated_and_collinear_cities(cities):
    solution = solve(cities, any_order=True)
    assert (solution.length, solution.optimal) == (brute_force.shortest(cities), True)
    brute_force.check_solution(cities, solution)


@pytest.mark.parametrize(
    ("dimension", "count", "size"), [(2, 6, 100), (2, 5, 3000), (3, 5, 40), (5, 5, 12), (1, 6, 900)]
)
def test_it_agrees_with_the_best_of_all_orders(dimension, count, size):
    for seed in range(3):
        cities = drawn(seed, count, size, dimension, closed=seed % 2)
        solution = solve(cities, any_order=True)
        assert (solution.length, solution.optimal) == (best_of_all_orders(cities), True)
        brute_force.check_solution(cities, solution)


@pytest.mark.parametrize("velocity", [(0, 0), (3, -2)])
def test_a_closed_tour_is_proven_from_a_poor_first_order_whichever_way_round_is_best(velocity, monkeypatch):
    # At rest, half of the orders are left out as mirror images. A moving car has no such twin.
    monkeypatch.setattr(Annealer, "cool", lambda annealer, *_: annealer._errand.places)
    for seed in range(8):
        course = TourCourse(drawn(seed, 5, 50))
        solution = solve(course, start=course.state(course.cities[0], velocity))
        expected = best_of_all_orders(course.cities, start=State(course.cities[0], velocity, 1))
        assert (solution.length, solution.optimal) == (expected, True)


@pytest.mark.parametrize(("extents", "boxes"), [((100, 100), 81), ((9, 0), 25), ((5000, 40), 49), ((30, 30, 30), 81)])
@pytest.mark.parametrize("fastest", [0, 256])
def test_each_way_to_visit_a_city_is_in_one_fine_box_within_its_coarse_one(extents, boxes, fastest):
    partition = partition_for(np.array([np.zeros(len(extents), int), extents]), boxes, fastest)
    rng = np.random.default_rng(0)
    for reach in [3, 9, 30, 200, UNBOUNDED // 2] * 60:
        velocity = rng.integers(-reach, reach + 1, len(extents)) * rng.integers(1, 3)
        steps = max(1, np.gcd.reduce(velocity))
        speeds, past = (
            np.repeat(one, 2) * ([1, -1] * len(extents)) for one in (velocity, velocity // steps * rng.integers(steps))
        )

        def holding(sides, speeds=speeds, past=past):
            fits_at_the_top = (sides["nearest"] <= past) & (past <= sides["farthest"])
            return np.flatnonzero(
                ((speeds < sides["speed"]) | ((speeds == sides["speed"]) & fits_at_the_top)).all(axis=1)
            )

        (coarse,), (fine,) = holding(partition.coarse.sides), holding(partition.fine.sides)
        assert partition.first_fine[coarse] <= fine < partition.first_fine[coarse + 1]


@pytest.mark.parametrize(
    ("size", "dimension", "memory"), [(6, 2, 1e8), (100, 2, 1e8), (100, 2, 2000), (20_000, 2, 1e8), (12, 3, 1e8)]
)
def test_windows_give_the_edge_bounds_of_whole_boxes(size, dimension, memory):
    cities = np.array(list(dict.fromkeys([*drawn(0, 3, size, dimension), (0,) * dimension, (0, 2, 2)[:dimension]])))
    partition = partition_for(cities, 81, fastest=64)
    rng = np.random.default_rng(0)
    some_fine = rng.integers(len(partition.fine.sides), size=60)
    windows = _no_windows(len(cities), partition, memory)
    windows.legs[:-1] = _by_direction(cities[np.newaxis] - cities[:, np.newaxis])
    for boxes in (partition.coarse, Boxes(*(field[some_fine] for field in partition.fine))):
        for city in range(len(cities)):
            bounds = np.zeros((len(cities), len(boxes.sides), len(boxes.sides)), np.uint16)
            bound_coarse_edges(windows, boxes, city, bounds)
            for other in set(range(len(cities))) - {city}:
                expected = np.empty_like(bounds[other])
                whole_edge_bounds(boxes.sides, windows.legs[city, other], expected)
                assert (bounds[other] == expected).all()


@kernel
def whole_edge_bounds(sides, leg, bounds):
    for source, target in np.ndindex(bounds.shape):
        bounds[source, target] = edge_bound(sides[source], sides[target], leg, np.int64(0), np.int64(NEVER))


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_the_rules_and_the_oracle_follow_the_brute_force_along_a_wandering_drive(dimension):
    rng, cities = (
        np.random.default_rng(dimension),
        drawn(4, 6 if dimension < 3 else 5, [12, 5, 3][dimension - 1], dimension),
    )
    course, expected = TourCourse(cities), brute_force.start_of(cities)
    oracle, state, moves = course.oracle(), course.start, 0
    while not course.is_finished(state):
        assert (*state[:2], frozenset(course.unvisited(state))) == expected
        assert oracle.moves_left(state) == brute_force.shortest(cities, expected) == solve(course, start=state).length
        assert oracle.best_action(state) in oracle.optimal_actions(state)
        action, moves = (
            int(rng.integers(3**dimension)) if moves % 4 == 1 and moves < 9 else oracle.best_action(state),
            moves + 1,
        )
        state, expected = (
            course.move(state, action),
            brute_force.move(cities, expected, decode_action(action, dimension)),
        )
    assert brute_force.is_finished(cities, expected)
    assert (oracle.moves_left(state), oracle.optimal_actions(state), state.visited) == (0, [], len(cities))


@pytest.mark.parametrize(
    ("position", "velocity"), [((1549, -140), (18, 0)), ((-400, 900), (25, -40)), ((9, 9), (30, 1))]
)
def test_a_car_far_off_gets_the_best_of_all_orders(position, velocity):
    course = TourCourse(drawn(2, 6, 30))
    state, oracle = course.state(position, velocity), course.oracle()
    oracle.moves_left(course.start)
    expected = best_of_all_orders(course.cities, start=State(position, velocity, 1))
    assert oracle.moves_left(state) == solve(course, start=state).length == expected


def test_every_action_cost_is_that_of_the_best_order_from_there():
    course, rng = TourCourse(drawn(1, 6, 60)), np.random.default_rng(0)
    oracle = course.oracle()
    for visited in ([1], [2], [3, 5]):
        state = course.state(rng.integers(-20, 80, 2), rng.integers(-9, 10, 2), visited)
        for action, cost in enumerate(oracle.action_costs(state)):
            after = course.move(state, action)
            orders = itertools.permutations(course.cities[index] for index in course.unvisited(after))
            assert cost == 1 + min(
                solve([*order, course.cities[-1]], start=State(*after[:2])).length for order in orders
            )


@pytest.mark.parametrize("size", [30, 100])
def test_the_oracle_as_a_whole_keeps_to_its_memory_limit(size):
    course = TourCourse(drawn(0, 7, size))
    rng = np.random.default_rng(0)
    states = [course.state(rng.integers(size, size=2), rng.integers(-4, 5, 2)) for _ in range(25)]
    roomy = course.oracle(math.inf)
    expected = [(roomy.moves_left(state), roomy.optimal_actions(state), roomy.best_action(state)) for state in states]

    limit = 5 * 2**20
    tracemalloc.start()
    try:
        oracle = course.oracle(limit)
        for state, (moves_left, optimal_actions, _) in zip(states, expected, strict=True):
            assert oracle.moves_left(state) == moves_left
            assert oracle.best_action(state) in optimal_actions
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < limit


def test_a_city_just_behind_a_moving_car_is_not_visited():
    cities = [(0, 0), (3, 0), (9, 1), (12, 3), (8, 0), (14, 0)]
    course, left = TourCourse(cities), frozenset({1, 2, 3, 4})
    solution = solve(course, start=course.state((4, 0), (3, 0)))
    brute_force.check_solution(cities, solution, ((4, 0), (3, 0), left))
    assert solution.length == course.oracle().moves_left(course.state((4, 0), (3, 0)))


def test_a_state_has_four_fields_and_a_count_that_knows_its_cities():
    course = TourCourse([(0, 0), (1, 0), (0, 1), (5, 5), (0, 0)])
    east, north = (course.move(course.start, action)._replace(position=(9, 9), velocity=(0, 0)) for action in (7, 5))
    _, _, visited, crashed = east
    assert (visited, visited + 1, crashed, json.dumps(visited), visited.cities) == (2, 3, False, "2", {0, 1})
    assert east != north
    assert len({east, north, copy.deepcopy(east), pickle.loads(pickle.dumps(north))}) == 2
    with pytest.raises(CourseError, match="which cities"):
        course.oracle().moves_left(State((9, 9), (0, 0), 2))


def test_nothing_of_ours_relies_on_a_count_equalling_both_a_number_and_a_set_of_cities(monkeypatch, tmp_path):
    course = TourCourse(drawn(3, 5, 9))
    racer = Racer(course, "You", start=State(course.cities[0], (0, 0), 1))  # a plain count is taken here, once

    def equals_only_its_like(visited, other):
        assert isinstance(other, Visited), "compared with a plain number"
        return visited.mask == other.mask

    monkeypatch.setattr(Visited, "__eq__", equals_only_its_like)
    monkeypatch.setattr(Visited, "__hash__", None)
    oracle = course.oracle()
    greedy = kind_of(course).policies.greedy(course, 1)
    while not racer.finished:
        assert 0 <= greedy(racer.state) < 9
        racer.move(oracle.best_action(racer.state))
    assert racer.moves == solve(course).length
    (again,) = load_replay(save_replay(Replay(course, [racer]), tmp_path / "tour.json")).racers
    assert again.states == racer.states
    assert racer.states[0].visited.cities == {0}


@pytest.mark.parametrize(
    ("count", "dimension", "limits"),
    [
        (13, 2, {"time_limit": 0.02}),
        (13, 2, {"time_limit": 0.2, "memory_limit": 200_000}),
        (9, 4, {"time_limit": 0.05}),
    ],
)
def test_a_budget_gives_a_valid_run_and_true_bounds(count, dimension, limits):
    cities = drawn(0, count, 100 if dimension == 2 else 8, dimension)
    optimum, solution = solve(cities, any_order=True, time_limit=60), solve(cities, any_order=True, **limits)
    assert optimum.optimal
    assert 0 < solution.lower_bound <= optimum.length <= solution.length
    brute_force.check_solution(cities, solution)


@pytest.mark.parametrize(("count", "dimension"), [(60, 2), (30, 3), (26, 5)])
def test_beyond_proof_the_local_search_gives_a_valid_run_and_reports_on_the_way(count, dimension):
    cities, reports = drawn(0, count, 50, dimension), []
    solution = solve(cities, 0.5, any_order=True, progress=reports.append)
    brute_force.check_solution(cities, solution)
    assert not solution.optimal
    assert solution.length < solve(cities, 0.2).length
    lower_bounds, lengths = map(list, zip(*reports, strict=True))
    assert (lower_bounds, lengths) == (sorted(lower_bounds), sorted(lengths, reverse=True))


@pytest.mark.parametrize("count", [18, 60])
def test_an_interrupt_stops_it(count):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(drawn(0, count, 100), any_order=True, progress=interrupt)


def test_a_thousand_cities_on_a_line_are_proven():
    cities = [(place, -place) for (place,) in drawn(0, 1000, 5000, 1)]
    solution = solve(cities, any_order=True)
    assert (solution.optimal, sorted(solution.order)) == (True, list(range(1001)))
    assert solution.length == best_of_all_orders([cities[0], min(cities), max(cities), cities[0]])


def test_what_cannot_be_done_is_refused():
    with pytest.raises(CourseError, match="only cities"):
        solve(Circuit(["S.F"]), any_order=True)
    with pytest.raises(ArgumentError, match="given order"):
        solve([(0,), (1,)], any_order=True, method="dp")
    course = TourCourse(drawn(0, 40, 100))
    with pytest.raises(LimitError, match="all orders of 39"):
        course.oracle().moves_left(course.start)
    late = course.state((5, 5), (1, 0), range(37))
    assert course.oracle().moves_left(late) == solve(course, start=late).length


@pytest.mark.slow
def test_it_equals_published_proofs():
    instances = [
        one for one in map(json.loads, outside_file("vector_tsp.jsonl").read_text().splitlines()) if one["proven"]
    ]
    for one in instances[::10]:
        assert solve([*one["cities"], one["cities"][0]], any_order=True).length == one["best"]


def test_a_long_route_has_the_visits_that_the_rules_give():
    course = TourCourse([*drawn(0, 150, 30_000, closed=False), *drawn(1, 40, 6)])
    solution, state, visits = solve(course, 1e-6), course.start, {}
    for step, action in enumerate(solution.trajectory.actions(), 1):
        before, state = state, course.move(state, action)
        if state.visited != before.visited:
            visits |= dict.fromkeys(state.visited.cities - before.visited.cities, step)
    assert (solution.length > 4000, course.is_finished(state)) == (True, True)
    assert solution.visit_steps == (0, *map(visits.__getitem__, range(1, course.n_cities)))
