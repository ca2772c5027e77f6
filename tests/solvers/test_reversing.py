import pytest

from racetrack_env import load_course
from solvers import Circuit, CityCourse, solve


def test_cities_are_visited_from_the_last_to_the_first():
    assert CityCourse([(0, 0), (5, 1), (2, 7)]).reversed().cities == ((2, 7), (5, 1), (0, 0))


@pytest.mark.parametrize(
    ("grid", "other_way"),
    [
        (["S..FF", "S..##"], ["F..SS", "F..##"]),
        (["S.1.2.3.F"], ["F.3.2.1.S"]),
        (["..2...", ".####1", ".####.", "..FS.."], ["..1...", ".####2", ".####.", ".SF..."]),
        (
            ["....2.....", ".########1", ".########.", "....F.S...", "....F.S..."],
            ["....1.....", ".########2", ".########.", "..S.F.....", "..S.F....."],
        ),
    ],
)
def test_a_lap_keeps_its_line_and_any_other_circuit_swaps_its_ends(grid, other_way):
    assert Circuit(grid, slip=0.1).reversed() == Circuit(other_way, slip=0.1)
    assert Circuit(other_way).reversed() == Circuit(grid)


@pytest.mark.parametrize("name", ["oval", "figure-eight", "hairpins"])
def test_a_reversed_lap_is_a_whole_lap_the_other_way(name):
    there, back = solve(circuit := load_course(name)), solve(circuit.reversed())
    assert back.length == pytest.approx(there.length, abs=3)
    assert there.trajectory[2].velocity[0] * back.trajectory[2].velocity[0] < 0
