"""Planners that see only what an agent sees. `ceilings.py` scores them."""

import functools
from typing import NamedTuple

import numpy as np

from racetrack_env.kinds.circuits.surroundings import NEARNESS, ROAD, SPEED_ACROSS, SPEED_UP, TARGET
from racetrack_env.kinds.cities.observations import MORE_TO_COME
from solvers import CityCourse, State
from solvers.circuits.rules import crossed_cells
from solvers.configuration import accelerations


class CityPlanner:
    """Plans exactly over the cities in the integer observation, and plans again whenever another comes into view.

    Args:
        dimension: The number of axes.
        guesses: Where the view ends before the course does, it supposes that the last leg comes this many times more.
            With none, it plans to stop on the last city in view.
    """

    def __init__(self, dimension, guesses):
        self._dimension = dimension
        self._guesses = guesses

    def __call__(self, observation):
        velocity = observation[: self._dimension]
        slots = observation[self._dimension :].reshape(-1, self._dimension + 1)
        used = slots[slots[:, -1] != 0]
        offsets = used[:, :-1]

        # Measured from the next city, the course stays the same while the car moves.
        cities = list(offsets - offsets[0])
        if used[-1, -1] == MORE_TO_COME and len(cities) > 1:
            last_leg = cities[-1] - cities[-2]
            for _ in range(self._guesses):
                cities.append(cities[-1] + last_leg)
        car = State(tuple((-offsets[0]).tolist()), tuple(velocity.tolist()))
        best_actions = _oracle_of(CityCourse(np.array(cities))).optimal_actions(car)

        # Of equally good moves it takes the most eager. A car that put off speeding up could do so for ever, since the
        # end of its view moves on with it.
        eagerness = np.dot(accelerations(self._dimension), offsets[-1])
        return max(best_actions, key=eagerness.item)


@functools.lru_cache(maxsize=1)
def _oracle_of(course):
    return course.oracle()


GRID_RADIUS = 10
SAFE_SPEED = 4
"""The most at which a move and the braking after it stay in view: 4 + 3 + 2 + 1 cells."""
_MOVES_AHEAD = 3

# The grid is widened by a margin of guesses. A place is a cell's number in that, row by row, and a set of cells is an
# integer with a bit for each.
_MARGIN = _MOVES_AHEAD * SAFE_SPEED
_SIDE = 2 * (GRID_RADIUS + _MARGIN) + 1
_CAR = _SIDE**2 // 2
_MOVE_START = SAFE_SPEED * _SIDE + SAFE_SPEED  # moves are drawn from here, so that no cell's number is negative
_OFF_CENTRE = np.abs(np.arange(_SIDE) - _SIDE // 2)
_CELLS_BEYOND_VIEW = (np.maximum.outer(_OFF_CENTRE, _OFF_CENTRE) - GRID_RADIUS).clip(min=0)

# How the grid shades its values.
_MIDDLE = 128
_PER_STEP = 4
_PER_SPEED = 12


class _Move(NamedTuple):
    cells: int
    shift: int
    """From the place where it begins to the place where it ends."""

    def meets(self, cells, place):
        """Whether it crosses any of these cells, if it begins at this place."""
        return bool((cells >> (place - _MOVE_START)) & self.cells)


@functools.cache
def _move(velocity):
    cells = sum(1 << (_MOVE_START + across - up * _SIDE) for across, up, _ in crossed_cells(*velocity))
    across, up = velocity
    return _Move(cells, across - up * _SIDE)


@functools.cache
def _next_velocities(velocity, is_braking):
    """By action number, those that are not too fast. A car that brakes may still steer, on its slower axis."""
    fastest = max(map(abs, velocity)) - 1 if is_braking else SAFE_SPEED
    velocities = {}
    for action, (across, up) in enumerate(accelerations(2)):
        after = (velocity[0] + across, velocity[1] + up)
        if max(map(abs, after)) <= fastest:
            velocities[action] = after
    return velocities


def _as_cells(flags):
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


class _View:
    """One grid observation. Beyond its edge, each cell is guessed to be like the nearest one in view."""

    def __init__(self, observation):
        widened = np.pad(observation.astype(int), ((0, 0), (_MARGIN, _MARGIN), (_MARGIN, _MARGIN)), mode="edge")
        self.velocity = tuple((widened.item(axis, 0, 0) - _MIDDLE) // _PER_SPEED for axis in (SPEED_ACROSS, SPEED_UP))
        self.walls = _as_cells(widened[ROAD] == 0)
        self.unseen = _as_cells(_CELLS_BEYOND_VIEW > 0)
        self.target = _as_cells(widened[TARGET] > 0)
        self._steps_gained = (widened[NEARNESS] - _MIDDLE) // _PER_STEP
        self._steps_to_target = self._steps_gained.max()  # if it is in view

    def progress(self, place, has_passed_target):
        """The steps along the road from the car to this place."""
        steps = self._steps_gained.item(place)
        if has_passed_target:  # from there on, farther from the target is better
            steps = 2 * self._steps_to_target - steps
        return steps + _CELLS_BEYOND_VIEW.item(place)


def grid_planner(observation):
    """Gets as far along the road as it can in three moves. Its next move always leaves room to brake within view."""
    view = _View(observation)
    off_limits = view.walls | view.unseen

    def can_stop(place, velocity):
        """After a move at this velocity."""
        move = _move(velocity)
        if move.meets(off_limits, place):
            return False
        slower = _next_velocities(velocity, is_braking=True).values()
        return not any(velocity) or any(can_stop(place + move.shift, after) for after in slower)

    @functools.cache
    def best_progress(place, velocity, has_passed_target, more_moves):
        """After a move at this velocity, so many more, and then braking to a stop."""
        move = _move(velocity)
        if move.meets(view.walls, place):
            return -np.inf
        has_passed_target = has_passed_target or move.meets(view.target, place)
        if more_moves == 0 and not any(velocity):
            return view.progress(place, has_passed_target)
        following = _next_velocities(velocity, is_braking=more_moves == 0).values()
        moves_left = max(0, more_moves - 1)
        return max(best_progress(place + move.shift, after, has_passed_target, moves_left) for after in following)

    def merit(action):
        velocity = choices[action]
        later = best_progress(_CAR, velocity, False, _MOVES_AHEAD - 1)
        now = best_progress(_CAR, velocity, False, 0)  # it breaks ties, or the car could put off leaving for ever
        return later, now

    choices = _next_velocities(view.velocity, is_braking=False)
    return max((action for action, velocity in choices.items() if can_stop(_CAR, velocity)), key=merit)
