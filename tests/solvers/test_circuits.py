import itertools
import math
import random
import tracemalloc

import numpy as np
import pytest

from racetrack_env import load_course
from solvers import ArgumentError, Circuit, CourseError, LimitError, Luck, State, solve
from solvers.circuits.rule_book import CRASH_RULES
from solvers.circuits.rules import crossed_cells
from tests.circuit_brute_force import ACCELERATIONS, Track, cells_met
from tests.exhaustive import only_the_first_is_quick
from tests.outside_data import outside_file

RING = ["...1...", ".#####.", ".#####2", "..FS..."]


def small_grids(seed, count):
    rng, grids = random.Random(seed), []
    while len(grids) < count:
        width, height = rng.randint(4, 7), rng.randint(2, 4)
        cells = ["#" if rng.random() < 0.25 else "." for _ in range(width * height)]
        for mark, place in zip("SF" + rng.choice(("", "S", "1", "SF")), rng.sample(range(len(cells)), 4), strict=False):
            cells[place] = mark
        grid = ["".join(cells[row * width : (row + 1) * width]) for row in range(height)]
        try:
            Circuit(grid).check_finishable()
        except CourseError:
            continue
        grids.append(grid)
    return grids


def test_a_move_meets_the_cells_whose_interior_it_crosses():
    for velocity in itertools.product(range(-9, 10), repeat=2):
        assert [cell[:2] for cell in crossed_cells(*velocity)] == cells_met((0, 0), velocity)[1:]


def test_distances_are_kings_steps_to_each_target():
    circuit = Circuit(["1.#F", "S.#.", "...."])
    assert circuit.distances[:, 1:-1, 1:-1].transpose(0, 2, 1)[:, ::-1].clip(0, 9).tolist() == [
        [[0, 1, 9, 4], [1, 1, 9, 3], [2, 2, 2, 3]],
        [[4, 4, 9, 0], [4, 3, 9, 1], [4, 3, 2, 2]],
    ]


def test_touching_a_corner_is_no_crash():
    assert solve(Circuit(["#F", "S#"], crash="end")).length == 1


def test_a_finish_before_a_wall_ends_the_race_and_one_behind_it_does_not():
    fast = State((0, 0), (3, 0))
    assert Circuit(["SF#."]).move(fast, 4).visited == 1
    assert Circuit(["S#F."], crash="end").move(fast, 4) == State((0, 0), (0, 0), 0, crashed=True)


@pytest.mark.parametrize("slip", only_the_first_is_quick(0, 0.2))
@pytest.mark.parametrize("crash", CRASH_RULES)
def test_every_reachable_state_against_brute_force(crash, slip):
    cases = [(grid, {"max_speed": (None, 1, None)[index % 3]}) for index, grid in enumerate(small_grids(crash, 6))]
    for grid, rules in [*cases, (RING, {"laps": 2})]:
        circuit, track = Circuit(grid, crash=crash, slip=slip, **rules), Track(grid, crash=crash, slip=slip, **rules)
        oracle, values = circuit.oracle(), track.values(circuit.crash_cost if slip else math.inf)
        for state, value in values.items():
            assert oracle.moves_left(State(*state)) == pytest.approx(value, abs=1e-6), (circuit, state)
            assert oracle.action_costs(State(*state)).min() == pytest.approx(value, abs=1e-6)
        solution = solve(circuit)
        assert (solution.length, solution.optimal) == (track.shortest(), True)
        if slip:
            mean = sum(map(values.get, track.starts)) / len(track.starts)
            assert solution.expected_length == pytest.approx(mean, abs=1e-6)
        state = track.starts[[start[0] for start in track.starts].index(solution.trajectory[0].position)]
        for action, luck in zip(solution.trajectory.actions(), solution.trajectory.luck(), strict=True):
            state = track.results(state, ACCELERATIONS[action])[luck.restart]
        assert state == "finished"


@pytest.mark.parametrize("crash", CRASH_RULES)
def test_fatal_actions_are_those_that_make_a_crash_unavoidable(crash):
    found = 0
    for grid in [*small_grids(1, 3), ["S........#", "#######.F#"]]:
        strict, oracle = Track(grid, crash="end"), Circuit(grid, crash=crash, slip=0.1).oracle()
        values = strict.values() | {"finished": 0, "crashed": math.inf}
        for state, results in strict.graph().items():
            fatal = [action for action, (after,) in enumerate(results) if values[after] == math.inf]
            assert oracle.fatal_actions(State(*state)) == fatal
            found += any(results[action] != ["crashed"] for action in fatal)
    assert found


@pytest.mark.parametrize(
    ("name", "length", "expected"),
    [
        ("barto-small.track", 10, 13.2661),
        ("barto-small-mdplib.track", 10, 13.2661),
        ("small-b.racetrack", 10, 13.2661),
        ("barto-big.track", 21, 23.2512),
        ("hansen-bigger.track", 42, 48.9716),
        ("ring.track", 15, 16.1580),
        ("large-ring.racetrack", 15, 16.1678),
    ],
)
def test_published_values(name, length, expected):
    solution = solve(load_course(outside_file(f"circuits/{name}"), slip=0.1))
    assert (solution.length, round(solution.expected_length, 4)) == (length, expected)


def test_no_speed_limit_is_assumed():
    straight = Circuit(["S" + "." * 494 + "F"])
    assert solve(straight).length == 31
    assert solve(straight.replace(max_speed=5)).length == 101


@pytest.mark.parametrize("turns", range(4))
def test_the_top_speed_of_the_largest_grid_is_reached_in_every_direction(turns):
    marks = np.rot90([list("S" + "." * 2046 + "F")], turns)
    assert solve(Circuit(["".join(row) for row in marks])).length == 64  # 63 moves cover 2,016 cells


def test_a_run_up_may_wind_as_long_as_it_never_turns_back():
    grid = ["S....###########", "####.....#######", "########.......F"]
    for rows in (grid, [row[::-1] for row in grid], ["".join(column) for column in zip(*grid, strict=True)]):
        oracle = Circuit(rows, crash="end").oracle()
        for state, value in Track(rows, crash="end").values().items():
            assert oracle.moves_left(State(*state)) == value


def test_memory_follows_the_road_and_not_the_grid():
    diagonal = ["#" * x + "." + "#" * (2047 - x) for x in range(1, 2047)]
    circuit = Circuit(["S" + "#" * 2047, *diagonal, "#" * 2047 + "F"])
    assert solve(circuit, memory_limit=32 * 2**20).length == 64


def test_a_circuit_that_cannot_be_finished_says_so():
    with pytest.raises(CourseError, match=r"cannot be finished.*row 1, column 1"):
        solve(Circuit(["S#F"]))


def test_past_its_memory_the_solver_refuses():
    field = Circuit(["S" + "." * 510 + "F"] * 512)
    with pytest.raises(LimitError, match="memory limit"):
        solve(field, memory_limit=10**8)


@pytest.mark.parametrize("max_speed", [None, 1])
def test_the_largest_ring_is_refused_before_its_tables_are_allocated(max_speed):
    sides = "." * 200 + "#" * 1648 + "." * 200
    rows = [*["." * 2048] * 200, *[sides] * 1646, sides.replace(".", "F", 200), sides.replace(".", "S", 1)]
    ring = Circuit([*rows, *["." * 2048] * 200], max_speed=max_speed)
    solve(Circuit(["SF"]))  # so that loading the kernels is not counted
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match="the memory limit is 100 MB"):
            solve(ring, memory_limit=100 * 2**20)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 40 * 2**20


def test_past_its_time_the_solver_gives_a_valid_run_and_a_true_bound():
    circuit = load_course("grand-prix")
    quick, optimum = solve(circuit, time_limit=1e-6), solve(circuit).length
    assert quick.lower_bound <= optimum < quick.length
    state = circuit.start
    for action in quick.trajectory.actions():
        state = circuit.move(state, action)
    assert circuit.is_finished(state)


def test_states_and_luck_that_cannot_occur_are_refused():
    circuit = Circuit(["S...F"])
    with pytest.raises(CourseError, match="no car can arrive"):
        circuit.oracle().moves_left(State((1, 0), (3, 0)))
    with pytest.raises(ArgumentError, match="cannot happen"):
        circuit.move(circuit.start, 7, Luck(slipped=True))


@pytest.mark.parametrize(
    ("grid", "rules", "message"),
    [
        (["S..", "F."], {}, "row 2"),
        (["S?F"], {}, "row 1, column 2"),
        (["S.."], {}, "no finish"),
        (["S2F"], {}, "no gate 1"),
        (["S1F"], {"laps": 2}, "two gates"),
        (["SF" + "." * 2047], {}, "limit"),
        (["SF"], {"slip": 1}, "slip"),
        (["SF"], {"crash": "bounce"}, "crash"),
    ],
)
def test_bad_circuits_are_refused(grid, rules, message):
    with pytest.raises(ValueError, match=message):
        Circuit(grid, **rules)
