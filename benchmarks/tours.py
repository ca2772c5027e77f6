"""Closed tours in any order: proofs on one thread, the oracle, and the local search on every core."""

import statistics

from harness import OUTSIDE_DATA, Effort, in_new_process, median_seconds, seconds, show

from racetrack_env import load_course, random_tour
from solvers import solve

PROVE = """
from harness import *
from racetrack_env import random_tour
from solvers import solve
solve(random_tour(0, n_cities=8))
tours = [random_tour(seed, n_cities={}, size=100) for seed in range({})]
solutions = []
print(statistics.median(seconds(lambda: solutions.append(solve(tour, time_limit=120))) for tour in tours))
assert all(solution.optimal for solution in solutions)
"""
COURSES_BY_CITIES = {10: 21, 13: 11, 16: 5, 20: 1}
SECONDS_TO_SEARCH = 5


def show_proofs(effort):
    solve(random_tour(0, n_cities=13, size=100))  # compiles, which would count as memory
    rows = []
    for cities, count in effort.rows(COURSES_BY_CITIES.items()):
        elapsed, peak = in_new_process(PROVE.format(cities, count))
        as_listed = median_seconds(solve, [random_tour(seed, n_cities=cities, size=100).listed for seed in range(21)])
        rows.append([cities, count, elapsed, elapsed / as_listed, peak])
    show(rows, ["cities", "courses", "proof, s", "times a solve in one given order", "peak MB"])


def labelling_times(tour):
    """For each state of a drive in which every fifth of the first thirty moves is a bad one."""
    oracle = tour.oracle()
    state = tour.start
    times = []
    while not tour.is_finished(state):
        times.append(seconds(oracle.action_costs, state))
        is_a_mistake = len(times) % 5 == 0 and len(times) <= 30
        action = int(oracle.action_costs(state).argmax()) if is_a_mistake else oracle.best_action(state)
        state = tour.move(state, action)
    return times


def show_the_oracle(effort):
    drives = [labelling_times(random_tour(seed, n_cities=12, size=100)) for seed in range(effort.repeats(5))]
    later = [time for times in drives for time in times[1:]]
    rows = [
        ["the first state", 1000 * statistics.median(times[0] for times in drives)],
        ["a later state", 1000 * statistics.median(later)],
        ["the slowest of the later states", 1000 * max(later)],
    ]
    show(rows, ["the cost of every action at", "ms"])


def show_local_search(effort):
    tours = {"1,000 cities in 1,000 x 1,000": (random_tour(0, n_cities=1000, size=1000), None)}
    for name in ("eil51", "berlin52", "kroA100"):
        path = OUTSIDE_DATA / "tsplib" / f"{name}.tsp"
        if path.exists():
            shortest_on_the_map = load_course(path, tour=path.with_suffix(".opt.tour"))
            tours[f"TSPLIB's {name}"] = (load_course(path, closed=True), shortest_on_the_map)
    rows = []
    for name, (tour, shortest_on_the_map) in effort.rows(tours.items()):
        found = solve(tour, effort.repeats(SECONDS_TO_SEARCH), any_order=True)
        baseline = f"{solve(shortest_on_the_map).length:,}" if shortest_on_the_map else ""
        rows.append([name, f"{found.length:,}", baseline, found.lower_bound])
    show(rows, ["tour", f"moves after {SECONDS_TO_SEARCH} s", "moves along the shortest Euclidean tour", "lower bound"])


effort = Effort(__doc__)
show_proofs(effort)
show_the_oracle(effort)
show_local_search(effort)
