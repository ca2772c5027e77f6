import itertools
import random
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from solvers import CityCourse, Configuration, budget, solve
from solvers.compiled_rules import state_row
from solvers.multipoint.best_so_far.projection import projection_bound
from solvers.multipoint.proof import search
from solvers.paper import astar
from tests.brute_force import check_solution
from tests.solvers.courses import KINDS, random_state, small_courses


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_the_projection_bound_is_never_too_high_and_is_exact_on_a_line(kind, dimension):
    rng = random.Random(2)
    for cities in small_courses(kind, dimension, 60):
        course = CityCourse(cities)
        state = random_state(rng, course, 10, 5)
        first = min(state.visited, len(cities) - 1)
        until_city = np.zeros(len(cities) - first, np.int64)
        bound = projection_bound(course.coordinates()[first:], state_row(state), until_city)
        solution = solve(course, start=state)
        assert bound == solution.length if dimension == 1 else bound <= solution.length
        assert state.visited == len(cities) or all(until_city <= solution.visit_steps[first:])


@pytest.mark.parametrize(("dimension", "size"), [(1, 200), (2, 6), (2, 100), (3, 30)])
def test_any_memory_limit_gives_a_valid_trajectory_and_a_true_bound(dimension, size):
    rng, generator, unproven = random.Random(0), np.random.default_rng(size), 0
    for _ in range(12):
        course = CityCourse(generator.integers(0, size, (14, dimension)))
        start = random_state(rng, course, 20, 6)._replace(visited=rng.choice((0, 1, 3)))
        start = course.checked_state(start)
        optimum = solve(course, start=start).length
        for limit in (1, 6000, 10_000, 30_000, 80_000):
            solution = solve(course, start=start, memory_limit=limit)
            check_solution(course.cities, solution, start)
            assert solution.lower_bound <= optimum <= solution.length
            unproven += not solution.optimal
    assert unproven > 0


def test_reported_bounds_are_true_and_close_in(monkeypatch):
    monkeypatch.setattr(search, "WORK_PER_SLICE", 500)
    monkeypatch.setattr(budget, "_SECONDS_BETWEEN_REPORTS", 0)
    cities, reports = np.random.default_rng(1).integers(0, 100, (60, 2)), []
    solution = solve(cities, progress=reports.append)
    assert solution.length == solve(cities).length
    assert all(report.lower_bound <= solution.length <= report.length for report in reports)
    for before, after in itertools.pairwise(reports):
        assert before.lower_bound <= after.lower_bound
        assert before.length >= after.length
    assert reports[-1].length - reports[-1].lower_bound < (reports[0].length - reports[0].lower_bound) / 4


@pytest.mark.parametrize("shape", [(100_000, 2), (200, 8)])
def test_a_time_limit_ends_a_proof_that_is_out_of_reach(shape):
    cities = np.random.default_rng(0).integers(0, 3000, shape)
    solution = solve(cities, time_limit=0.2)
    assert not solution.optimal
    assert solution.length / 2 < solution.lower_bound < solution.length
    assert solution.trajectory[-1] == Configuration(cities[-1], [0] * shape[1])
    assert "not proven" in str(solution)
    if len(cities) < 1000:
        check_solution(cities, solution)


def test_the_progress_function_can_stop_the_solver():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(np.random.default_rng(0).integers(0, 10**6, (1000, 8)), progress=interrupt)


@pytest.mark.parametrize(
    ("shape", "settings"),
    [
        ((10_000, 2), {"any_order": True}),
        ((10_000, 8), {"any_order": True}),
        ((100_000, 8), {}),
        ((100_000, 8), {"method": "astar"}),
    ],
    ids=str,
)
def test_the_largest_courses_keep_to_the_memory_limit_and_their_moves_are_never_listed(shape, settings):
    """The time limit ends each search at its first check, so this is what is taken whatever the limits."""
    solve([(0, 0), (5, 9), (3, 1), (9, 9), (1, 7)], 1e-9, **settings)  # compiles
    cities = np.random.default_rng(0).integers(-(10**6), 10**6 + 1, shape)
    tracemalloc.start()
    try:
        solution = solve(cities, 1e-9, memory_limit=50 * 2**20, **settings)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert solution.length > 10**7
    assert peak < 50 * 2**20
    assert solution.trajectory[-1] == Configuration(cities[-1], [0] * shape[1])


RESIDENT_GROWTH = """
import re, pathlib, numpy as np
from solvers import solve
def megabytes(name):
    return int(re.search(name + r":\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) / 1024
solve([(0, 0), (5, 3)], 1)
before = megabytes("VmRSS")
pathlib.Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
solution = solve(np.random.default_rng(0).integers(0, 3000, (100_000, 8)), 600, memory_limit=200 * 2**20)
print(solution.optimal, megabytes("VmHWM") - before)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the process's memory from /proc")
def test_a_search_that_fills_its_memory_holds_no_more_than_the_limit():
    """Pages that were freed, but that the allocator kept, count here."""
    command = [sys.executable, "-c", RESIDENT_GROWTH]
    subprocess.run(command, capture_output=True, check=True)  # compiles, which the limit does not cover
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    optimal, megabytes = done.stdout.split()
    assert optimal == "False"
    assert 150 < float(megabytes) < 200


def test_astar_can_pause_within_the_expansion_of_one_state(monkeypatch):
    """In 8D a state has 6,561 successors, and the bound for each looks at every city."""
    cities = np.random.default_rng(0).integers(0, 1000, (2000, 8))
    graphs = []
    work_on = astar._search
    monkeypatch.setattr(astar, "_search", lambda graph, work: graphs.append(graph) or work_on(graph, work))
    next(astar.AStar(cities, np.zeros(16, np.int64), 2**30).run(1000))
    assert 0 < graphs[0].cursor[0]["nodes"] < 500
