"""The rules for cities, and breadth-first search over them. Shares no code or formula with the project."""

import functools
import itertools
from fractions import Fraction


def place_on_move(city, tail, head):
    """How far along the move the city lies, from 0 to 1, or None."""
    places = set()
    for coordinate, first, last in zip(city, tail, head, strict=True):
        if not min(first, last) <= coordinate <= max(first, last):
            return None
        if first != last:
            places.add(Fraction(coordinate - first, last - first))
    return None if len(places) > 1 else max(places, default=0)


def move(cities, state, acceleration):
    tail, velocity, visited = state[:3]
    velocity = tuple(speed + change for speed, change in zip(velocity, acceleration, strict=True))
    head = tuple(coordinate + speed for coordinate, speed in zip(tail, velocity, strict=True))
    reached = 0
    while visited < len(cities):
        place = place_on_move(cities[visited], tail, head)
        if place is None or place < reached:
            break
        reached, visited = place, visited + 1
    return head, velocity, visited


def start_of(cities):
    visited = len(list(itertools.takewhile(lambda city: city == cities[0], cities)))
    return cities[0], (0,) * len(cities[0]), visited


def is_finished(cities, state):
    return state == (cities[-1], (0,) * len(cities[-1]), len(cities))


@functools.lru_cache(maxsize=500_000)
def _line_moves(cities, state):
    return {change: move(cities, state, (change,)) for change in (-1, 0, 1)}


@functools.lru_cache(maxsize=500_000)
def _line_can_finish(cities, state, moves):
    if is_finished(cities, state):
        return True
    if moves == 0 or abs(state[1][0]) > moves:
        return False
    return any(_line_can_finish(cities, after, moves - 1) for after in _line_moves(cities, state).values())


def shortest(cities, state=None):
    """Breadth-first search to a rising depth. A state is dropped once a single axis cannot finish in time."""
    cities = tuple(map(tuple, cities))
    state = start_of(cities) if state is None else tuple(state[:3])
    lines = [tuple((coordinate,) for coordinate in axis) for axis in zip(*cities, strict=True)]

    def hopeful_changes(state, axis, moves):
        position, speed, visited = (state[0][axis],), (state[1][axis],), state[2]
        after = _line_moves(lines[axis], (position, speed, visited))
        return [change for change in after if _line_can_finish(lines[axis], after[change], moves)]

    for depth in itertools.count():
        frontier = {state}
        for left in reversed(range(depth)):
            frontier = {
                move(cities, here, acceleration)
                for here in frontier
                for acceleration in itertools.product(*(hopeful_changes(here, a, left) for a in range(len(lines))))
            }
        if any(is_finished(cities, here) for here in frontier):
            return depth
    raise AssertionError


def check_solution(cities, solution, state=None):
    """Replay a solution through the rules above, and check everything that it says about itself."""
    cities = [tuple(int(coordinate) for coordinate in city) for city in cities]
    state = start_of(cities) if state is None else tuple(state[:3])
    positions = [tuple(position) for position in solution.trajectory.positions().tolist()]
    assert len(positions) == solution.length + 1
    assert positions[0] == state[0]
    visit_steps = [0] * state[2]
    for step, position in enumerate(positions[1:], 1):
        acceleration = [after - before - speed for after, before, speed in zip(position, *state[:2], strict=True)]
        assert set(acceleration) <= {-1, 0, 1}
        state = move(cities, state, acceleration)
        visit_steps += [step] * (state[2] - len(visit_steps))
    assert is_finished(cities, state)
    assert list(solution.visit_steps) == visit_steps
    assert solution.lower_bound <= solution.length
