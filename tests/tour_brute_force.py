"""The rules for cities in any order, and breadth-first search over sets of them. Shares no code with the project."""

import functools
import itertools

from tests.brute_force import place_on_move


def move(cities, state, acceleration):
    """A state is a position, a velocity and the set of indices left, which never holds the last."""
    tail, velocity, left = state
    velocity = tuple(speed + change for speed, change in zip(velocity, acceleration, strict=True))
    head = tuple(coordinate + speed for coordinate, speed in zip(tail, velocity, strict=True))
    return head, velocity, frozenset(index for index in left if place_on_move(cities[index], tail, head) is None)


def start_of(cities):
    left = frozenset(index for index, city in enumerate(cities[:-1]) if city != cities[0])
    return cities[0], (0,) * len(cities[0]), left


def is_finished(cities, state):
    return state == (cities[-1], (0,) * len(cities[-1]), frozenset())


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
    """To a rising depth. A state is dropped once a single axis cannot finish in time."""
    cities = tuple(map(tuple, cities))
    lines = [tuple((coordinate,) for coordinate in axis) for axis in zip(*cities, strict=True)]

    def hopeful_changes(state, axis, moves):
        shadow = ((state[0][axis],), (state[1][axis],), state[2])
        after = _line_moves(lines[axis], shadow)
        return [change for change in after if _line_can_finish(lines[axis], after[change], moves)]

    for depth in itertools.count():
        frontier = {state or start_of(cities)}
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
    cities = [tuple(map(int, city)) for city in cities]
    state = state or start_of(cities)
    positions = list(map(tuple, solution.trajectory.positions().tolist()))
    assert (len(positions), positions[0]) == (solution.length + 1, state[0])
    visits = dict.fromkeys(set(range(len(cities) - 1)) - state[2], (0, 0))
    for step, position in enumerate(positions[1:], 1):
        assert not is_finished(cities, state)
        acceleration = [after - before - speed for after, before, speed in zip(position, *state[:2], strict=True)]
        assert set(acceleration) <= {-1, 0, 1}
        before, state = state, move(cities, state, acceleration)
        visits |= {index: (step, place_on_move(cities[index], before[0], position)) for index in before[2] - state[2]}
    assert is_finished(cities, state)
    visits[len(cities) - 1] = (solution.length, 2)
    assert list(solution.order) == sorted(visits, key=lambda index: (visits[index], index))
    assert list(solution.visit_steps) == [visits[index][0] for index in range(len(cities))]
    assert solution.lower_bound <= solution.length
