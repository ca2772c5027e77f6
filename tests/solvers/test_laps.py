"""Laps that repeat are solved once. The brute force solves every one of them."""

import math

import pytest

from racetrack_env import load_course
from solvers import Circuit, State, solve
from solvers.circuits.rule_book import CRASH_RULES
from tests.circuit_brute_force import ACCELERATIONS, Track
from tests.exhaustive import only_the_first_is_quick

RING = ["..1..", ".###2", ".FSS."]
GRIDS = {
    "ring": RING,
    "open": [".1..", "S..2", "F..."],
    "several laps to a move": ["S12F12F12F12F"],
    "shuttle": ["F1S.2"],
}


def driven_by_the_rules(track, trajectory):
    """Every state on the way, and the steps at which targets are first reached."""
    state, states, steps = (trajectory[0].position, (0, 0), 0), [], []
    for step, (action, luck) in enumerate(zip(trajectory.actions(), trajectory.luck(), strict=True), 1):
        states.append(state[:2])
        state = track.results(state, ACCELERATIONS[action])[luck.restart]
        steps += [step] * ((len(track.targets) if state == "finished" else state[2]) - len(steps))
    assert state == "finished"
    return states, tuple(steps)


@pytest.mark.parametrize("crash", CRASH_RULES)
@pytest.mark.parametrize("name", GRIDS)
@pytest.mark.parametrize("laps", [3, 22])
def test_the_shortest_run_of_many_laps(name, crash, laps):
    circuit, track = Circuit(GRIDS[name], laps=laps, crash=crash), Track(GRIDS[name], laps, crash=crash)
    proven, hurried = solve(circuit), solve(circuit, time_limit=1e-9)
    assert (proven.length, proven.optimal) == (track.shortest(), True)
    assert hurried.lower_bound <= proven.length <= hurried.length
    for path in (proven.trajectory, hurried.trajectory):
        states, steps = driven_by_the_rules(track, path)
        assert path.visit_steps == steps
        assert [(one.position, one.velocity) for one in path][:-1] == states
        assert path.positions()[:-1].tolist() == [list(position) for position, _ in states]
        assert [path.action(step) for step in range(path.length)] == path.actions()


@pytest.mark.parametrize(
    ("name", "crash", "slip"),
    only_the_first_is_quick(
        ("ring", "restart", 0),
        ("ring", "restart", 0.1),
        ("ring", "end", 0.1),
        ("shuttle", "stop", 0.1),
        ("open", "end", 0),
        ("several laps to a move", "stop", 0),
    ),
)
def test_every_state_of_many_laps(name, crash, slip):
    circuit = Circuit(GRIDS[name], laps=9, crash=crash, slip=slip)
    oracle, track = circuit.oracle(), Track(GRIDS[name], 9, slip, crash)
    for state, value in track.values(circuit.crash_cost if slip else math.inf).items():
        assert oracle.moves_left(State(*state)) == pytest.approx(value, abs=1e-6), state


@pytest.mark.parametrize("slip", [0, 0.1])
def test_a_thousand_laps_fit_in_the_memory_of_a_few(slip):
    room = 16 * 2**20  # one lap of the oval takes about 1 MB
    many, few = (solve(load_course("oval", laps=laps, slip=slip), memory_limit=room) for laps in (1000, 4))
    assert many.optimal
    assert 200 * few.length < many.length < 250 * few.length


def test_out_of_time_the_lower_bound_grows_with_the_laps():
    circuit = load_course("hairpins", laps=1000)
    assert 5000 < solve(circuit, time_limit=1e-9).lower_bound <= solve(circuit).length
