"""Describes the state after each of the nine moves, on a circuit. It needs `observation="grid"`.

This knows the rules: how a move changes the velocity, and which cells it meets. It never asks the solver, and it sees
only the grid around the car. What lies beyond that counts as wall.
"""

from typing import NamedTuple

import numpy as np
from city_features import compiled

ROAD, TARGET, NEARNESS, SPEED_ACROSS, SPEED_UP = range(5)
HELD_MOVES = 4
RAYS = ((1, 0), (4, 1), (2, 1), (1, 1), (1, 2), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (2, -1), (4, -1))
RAY_CELLS = 24
FEATURES = 5 + 9 * 5 + 2 * len(RAYS) + 49 + 25


class Car(NamedTuple):
    """Its position is counted from the middle of the grid."""

    x: int
    y: int
    across: int
    up: int
    gate: int  # how far along the road it crossed the next gate, or -1
    has_crashed: bool


class Frame(NamedTuple):
    """The reflections, and then the swap of axes, that give a velocity with across >= up >= 0."""

    sign_x: int
    sign_y: int
    swaps: bool


@compiled
def on_the_grid(frame, forward, sideways):
    if frame.swaps:
        forward, sideways = sideways, forward
    return frame.sign_x * forward, frame.sign_y * sideways


@compiled
def shade(grid, channel, x, y):
    radius = grid.shape[1] // 2
    if abs(x) > radius or abs(y) > radius:
        return 0
    return np.int64(grid[channel, radius - y, radius + x])


@compiled
def steps_nearer(grid, x, y):
    return (shade(grid, NEARNESS, x, y) - 128) // 4


@compiled
def progress(grid, car):
    """The steps along the road since the middle of the grid. Past the gate, getting farther from it is progress."""
    nearer = steps_nearer(grid, car.x, car.y)
    return nearer if car.gate < 0 else 2 * car.gate - nearer


@compiled
def moved(grid, car, across, up):
    """The car after a move with this velocity. If it crashes, it is on the last road cell that it met."""
    x = car.x
    y = car.y
    gate = car.gate
    lead = abs(across) - abs(up)  # positive while an upright grid line comes next, and 0 at a corner
    while x != car.x + across or y != car.y + up:
        goes_across = lead >= 0
        goes_up = lead <= 0
        next_x = x + goes_across * np.sign(across)
        next_y = y + goes_up * np.sign(up)
        lead += 2 * (goes_up * abs(across) - goes_across * abs(up))
        if shade(grid, ROAD, next_x, next_y) == 0:
            return Car(x, y, across, up, gate, True)
        x = next_x
        y = next_y
        if gate < 0 and shade(grid, TARGET, x, y):
            gate = steps_nearer(grid, x, y)
    return Car(x, y, across, up, gate, False)


@compiled
def braked(grid, car):
    while not car.has_crashed and (car.across or car.up):
        car = moved(grid, car, car.across - np.sign(car.across), car.up - np.sign(car.up))
    return car


@compiled
def can_stop_after_a_move(grid, car):
    """Whether braking is safe after some one more move."""
    for action in range(9):
        after = moved(grid, car, car.across + action // 3 - 1, car.up + action % 3 - 1)
        if not braked(grid, after).has_crashed:
            return True
    return False


@compiled
def describe_state(grid, car, row):
    frame = Frame(-1 if car.across < 0 else 1, -1 if car.up < 0 else 1, abs(car.up) > abs(car.across))
    so_far = progress(grid, car)
    row[1] = max(abs(car.across), abs(car.up)) / 3
    row[2] = min(abs(car.across), abs(car.up)) / 3
    row[3] = so_far / 3
    row[4] = car.gate >= 0
    column = 5

    # For each next move: what happens if the car then brakes, at once or a move later, and if it keeps that up.
    for action in range(9):
        more_across, more_up = on_the_grid(frame, action // 3 - 1, action % 3 - 1)
        held = moved(grid, car, car.across + more_across, car.up + more_up)
        stopped = braked(grid, held)
        row[column + 4] = not held.has_crashed and (not stopped.has_crashed or can_stop_after_a_move(grid, held))
        moves = 1
        while moves < HELD_MOVES and not held.has_crashed:
            held = moved(grid, held, held.across + more_across, held.up + more_up)
            moves += 1
        row[column] = stopped.has_crashed
        row[column + 1] = progress(grid, stopped) / 10
        row[column + 2] = (moves - held.has_crashed) / 2
        row[column + 3] = progress(grid, held) / 10
        column += 5

    # Straight lines to the walls: how long each is, and how far along the road it leads.
    for forward, sideways in RAYS:
        times = RAY_CELLS // max(abs(forward), abs(sideways))
        across, up = on_the_grid(frame, times * forward, times * sideways)
        end = moved(grid, car, across, up)
        row[column] = max(abs(end.x - car.x), abs(end.y - car.y)) / 8
        row[column + 1] = (progress(grid, end) - so_far) / 8
        column += 2

    # The road around where coasting lands: every cell after one move, and every third cell after two.
    for moves, reach, every in ((1, 3, 1), (2, 6, 3)):
        for forward in range(-reach, reach + 1, every):
            for sideways in range(-reach, reach + 1, every):
                x, y = on_the_grid(frame, forward, sideways)
                row[column] = shade(grid, ROAD, car.x + moves * car.across + x, car.y + moves * car.up + y) > 0
                column += 1


@compiled
def describe(grids):
    """The features of a batch of observations, with shape (batch, 9, FEATURES). A crash has only the first."""
    features = np.zeros((len(grids), 9, FEATURES), np.float32)
    for index in range(len(grids)):
        grid = grids[index]
        across = (shade(grid, SPEED_ACROSS, 0, 0) - 128) // 12
        up = (shade(grid, SPEED_UP, 0, 0) - 128) // 12
        car = Car(0, 0, across, up, -1, False)
        for action in range(9):
            after = moved(grid, car, across + action // 3 - 1, up + action % 3 - 1)
            if after.has_crashed:
                features[index, action, 0] = 1
            else:
                describe_state(grid, after, features[index, action])
    return features
