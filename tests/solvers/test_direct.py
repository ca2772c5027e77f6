import itertools
import math
import random
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from racetrack_env import Racer, load_course
from racetrack_env.policies.built_in import direct_policy, drive
from racetrack_env.policies.regret import move_regrets
from solvers import Circuit, CityCourse, CourseError, GoalCourse, State, TourCourse, solve
from solvers.budget import Allowance
from solvers.course import Caution
from solvers.direct import planning, routes
from tests import brute_force, paper_brute_force, tour_brute_force
from tests.circuit_brute_force import Track

SEEDS = [range(2), pytest.param(range(2, 12), marks=pytest.mark.slow)]
RING = [
    "....2......",
    "....2......",
    "....2......",
    "...#####111",
    "...FS......",
    "...FS......",
    "...FS......",
]


def paper_of(positions):
    return sum(itertools.starmap(math.dist, itertools.pairwise(positions)))


def solved(course, **options):
    solution = solve(course, direct=True, **options)
    assert solution.optimal
    return solution.length, paper_of(solution.trajectory.positions().tolist())


def followed(course):
    racer = drive(Racer(course, ""), direct_policy(course, course.oracle()))
    assert racer.finished
    return racer.moves, paper_of([state.position for state in racer.states])


def plan_at_most(moves, monkeypatch):
    for module in ("cities", "circuits", "goals"):
        monkeypatch.setattr(f"solvers.direct.{module}.MOST_MOVES_PLANNED", moves)


def random_cities(seed, count):
    stream = random.Random(seed)
    dimension, side = [(2, 9), (2, 6), (1, 12), (3, 3)][seed % 4]
    return [tuple(stream.randrange(side) for _ in range(dimension)) for _ in range(count)]


def test_a_straight_road_is_driven_straight():
    course = load_course("first-steps")
    assert paper_of(solve(course).trajectory.positions().tolist()) > 16
    assert solved(course) == followed(course) == (10, paper_of(course.cities))


@pytest.mark.parametrize("seeds", SEEDS)
def test_through_cities_no_fastest_run_is_shorter(seeds):
    for cities in (random_cities(seed, count=4) for seed in seeds):
        expected = pytest.approx(paper_brute_force.through_cities(cities))
        assert solved(CityCourse(cities)) == expected
        assert followed(CityCourse(cities)) == expected
        brute_force.check_solution(cities, solve(cities, direct=True))


@pytest.mark.parametrize("seeds", SEEDS)
def test_round_a_tour_no_fastest_run_in_any_order_is_shorter(seeds):
    for cities in (random_cities(seed, count=5) for seed in seeds):
        expected = pytest.approx(paper_brute_force.through_cities(cities, any_order=True))
        assert solved(TourCourse(cities)) == expected
        assert followed(TourCourse(cities)) == expected
        tour_brute_force.check_solution(cities, solve(cities, any_order=True, direct=True))


@pytest.mark.parametrize("seeds", SEEDS)
def test_on_a_circuit_no_fastest_run_is_shorter(seeds):
    for seed in seeds:
        stream = random.Random(seed)
        grid = ["".join("#" if mark == "." and stream.random() < 0.08 else mark for mark in row) for row in RING]
        rules = {
            "laps": stream.choice((1, 1, 2)),
            "max_speed": stream.choice((2, 3)),
            "walls": stream.choice(("crossed", "crossed", "landing")),
            "finish": stream.choice(("crossed", "landing")),
            "crash": "end",
        }
        track = Track(grid, **rules)
        circuit = Circuit(grid, **rules)
        assert solved(circuit) == pytest.approx(paper_brute_force.round_a_track(track))
        assert followed(circuit) == pytest.approx(paper_brute_force.round_a_track(track, [track.starts[1]]))


GOALS = [
    (((0, 0), (0, 1)), ((5, 1), (2, 0))),
    (((0, 0), (-1, 1)), ((4, 3), (1, -1))),
    (((0, 0), (0, 0)), ((7, 2), (0, 0))),
    (((3,), (-3,)), ((3,), (2,))),
]


@pytest.mark.parametrize(("start", "goal"), GOALS)
def test_to_a_goal_no_fastest_run_is_shorter(start, goal):
    expected = pytest.approx(paper_brute_force.to_a_goal(start, goal))
    assert solved(GoalCourse(start, goal)) == expected
    assert followed(GoalCourse(start, goal)) == expected


def test_on_the_way_to_a_goal_a_cautious_driver_spends_no_more_than_the_spare_moves():
    course = GoalCourse(((0, 0), (0, 0)), ((30, 9), (0, 1)))
    oracle = course.oracle()
    racer = Racer(course, "", oracle.cautious_line(course.start, Caution(spare_moves=3, sight=30)))
    assert racer.finished
    assert 0 < racer.moves - oracle.moves_left(course.start) <= 3


def test_a_car_too_far_from_its_goal_keeps_the_plain_run():
    course = GoalCourse(*GOALS[0])
    far = State((10**30, 0), (0, 0))
    assert solve(course, start=far, direct=True) == solve(course, start=far)
    assert course.oracle().direct_line(far) == [course.oracle().best_action(far)]


def test_from_the_middle_of_a_race():
    cities = [(0, 0), (7, 0), (7, 6), (1, 4)]
    state = ((2, 3), (-2, 1), 1)
    expected = paper_brute_force.through_cities(cities, state=state)
    assert solved(CityCourse(cities), start=State(*state)) == pytest.approx(expected)


def test_a_wall_is_no_brake_unless_it_saves_a_move():
    hall = Circuit(["S........", *["########."] * 5, "########F"], crash="stop")
    for circuit in (hall, load_course("oval", crash="stop")):
        racer = drive(Racer(circuit, ""), direct_policy(circuit, circuit.oracle()))
        without_crashes = circuit.replace(crash="end").oracle().moves_left(circuit.start)
        assert racer.moves == circuit.oracle().moves_left(circuit.start)
        assert bool(racer.crashes()) == (racer.moves < without_crashes)


def test_a_lucky_restart_is_taken_only_where_it_saves_a_move():
    grid = [".S#...FS..#", ".S...1S...#", "#.#1..2.FF#", ".#...#....."]
    rules = {"laps": 3, "keep_moving": True, "finish": "landing"}
    circuit = Circuit(grid, **rules)
    start = State((8, 3), (1, 0))
    run = solve(circuit, start=start, direct=True).trajectory
    state = start
    crashes = 0
    for action, luck in zip(run.actions(), run.luck(), strict=True):
        crashes += circuit.travel(state, action, luck).crashes
        state = circuit.move(state, action, luck)
    assert (run.length, crashes) == paper_brute_force.moves_and_crashes(Track(grid, **rules), start[:3])


@pytest.mark.parametrize("crash", ["restart", "stop", "end"])
def test_with_slip_every_move_is_still_a_best_one(crash):
    circuit = Circuit(RING, slip=0.3, crash=crash)
    oracle = circuit.oracle()
    for seed in range(3):
        racer = drive(Racer(circuit, ""), direct_policy(circuit, oracle), seed)
        assert racer.is_over
        assert not any(move_regrets(oracle, racer))
    plain = solve(circuit)
    direct = solve(circuit, direct=True)
    assert (direct.length, direct.expected_length) == (plain.length, plain.expected_length)


def test_laps_that_repeat_are_still_stored_once():
    circuit = Circuit(RING, laps=1000)
    solution = solve(circuit, direct=True)
    assert (solution.length, solution.optimal) == (solve(circuit).length, True)
    assert max(stretch.times for stretch in solution.trajectory.stretches()) > 100


@pytest.mark.parametrize("course", [load_course("grand-tour"), load_course("salesman"), Circuit(RING, laps=3)])
def test_a_long_race_is_planned_in_parts(course, monkeypatch):
    moves, shortest = solved(course)
    plan_at_most(15, monkeypatch)
    assert solved(course) == (moves, pytest.approx(shortest, rel=0.03))
    assert len(course.oracle().direct_line(course.start)) == 12


@pytest.mark.parametrize(
    "course",
    [
        load_course("grand-tour"),
        load_course("salesman"),
        Circuit(RING, laps=2),
        GoalCourse(((0, 0), (0, 3)), ((200, 30), (0, 0))),
    ],
)
def test_wherever_time_runs_out_the_run_is_still_optimal(course, monkeypatch):
    plan_at_most(10, monkeypatch)
    fewest = solve(course).length
    lengths = set()
    for slices in (0, 3, 30, 45, 70, 150, 10**6):
        stopping = planning.giving_up_after(slices)
        for module in ("solvers.direct.routes", "solvers.direct.goals", "solvers.circuits.solver"):
            monkeypatch.setattr(f"{module}.keeping_to", lambda _, stopping=stopping: stopping)
        moves, paper = solved(course)
        assert moves == fewest
        lengths.add(round(paper, 6))
    assert len(lengths) > 1


def test_the_search_stops_at_the_deadline():
    planning.keeping_to(Allowance())()
    with pytest.raises(planning.GaveUpError):
        planning.keeping_to(Allowance(deadline=0))()


def test_without_a_proof_or_the_memory_the_run_is_left_as_it_was_found(monkeypatch):
    cities = np.random.default_rng(0).integers(0, 100, (300, 2))
    monkeypatch.setattr(routes, "CityGround", None)
    direct = solve(cities, memory_limit=50_000, direct=True)
    assert not direct.optimal
    assert direct.trajectory.actions() == solve(cities, memory_limit=50_000).trajectory.actions()


@pytest.mark.slow
@pytest.mark.parametrize(
    "course",
    [
        CityCourse([(0, 0, 0, 0, 0), (40, 17, 9, 23, 5)]),
        Circuit(["S" + "." * 109, *["." * 110] * 36, "." * 109 + "F"], max_speed=1),
    ],
)
def test_the_search_keeps_to_the_memory_limit(course):
    limit = 7 * 2**20
    plain = solve(course, time_limit=1000)
    solve([(0,), (3,)], direct=True)  # so that no import is measured
    tracemalloc.start()
    moves, paper = solved(course, memory_limit=limit)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < limit
    assert moves == plain.length
    assert paper <= paper_of(plain.trajectory.positions().tolist()) + 1e-6


def test_an_oracle_that_gives_up_still_gives_optimal_moves(monkeypatch):
    monkeypatch.setattr("solvers.multipoint.oracle._MOST_SLICES_FOR_A_LINE", 2)
    assert [followed(load_course(name))[0] for name in ("grand-tour", "salesman")] == [44, 31]


@pytest.mark.parametrize(
    "course", [CityCourse([(0,), (2,)]), TourCourse([(0,), (2,)]), Circuit(["S.F"]), GoalCourse(*GOALS[3])]
)
def test_there_is_no_line_after_the_finish(course):
    finish = drive(Racer(course, ""), course.oracle().best_action).state
    with pytest.raises(CourseError, match="the race is over"):
        course.oracle().direct_line(finish)
    assert solve(course, start=finish, direct=True).length == 0


@pytest.mark.slow
def test_a_plain_solve_loads_none_of_it():
    script = "import solvers, sys; solvers.solve([(0, 0), (5, 3)]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "solvers.multipoint.solver" in loaded
    assert "solvers.direct" not in loaded
