"""Describes the state after each of the nine moves, among cities in the plane. It needs `observation="integer"`.

This knows the rules: how a move changes the velocity, and when it visits a city. It never asks the solver.
"""

import numba
import numpy as np

CITIES_SEEN = 8
FEATURES = 54 + 4 * CITIES_SEEN
ROUGH_TIME, HAS_FINISHED, CITIES_VISITED = -3, -2, -1  # the last columns; only tours fill the first of them
LAST = -1  # the mark of the last city; an empty slot has 0
compiled = numba.njit(cache=True, error_model="numpy")


@compiled
def squash(value, scale):
    return value / (abs(value) + scale)


@compiled
def visits(cities, count, first, x, y, across, up):
    """The index of the next city, after a move from (x, y) with this velocity. It is `count` if the race is over."""
    length = across * across + up * up
    along_before = 0
    for city in range(first, count):
        to_x = cities[city, 0] - x
        to_y = cities[city, 1] - y
        rests_on_it = length == 0 and to_x == 0 and to_y == 0
        if cities[city, 2] == LAST:
            return count if rests_on_it else city
        along = to_x * across + to_y * up
        is_on_the_move = length > 0 and to_x * up == to_y * across and along_before <= along <= length
        if not (rests_on_it or is_on_the_move):
            return city
        along_before = along
    return count


@compiled
def turn_into_octant(points):
    """Reflect and swap the axes of all the points, so that the first that can decide it has x >= y >= 0."""
    for axis in range(2):
        for point in points:
            if point[axis] < 0:
                points[:, axis] *= -1
            if point[axis] != 0:
                break
    for point in points:
        if point[0] < point[1]:
            for each in points:
                each[0], each[1] = each[1], each[0]
        if point[0] != point[1]:
            break


@compiled
def describe_state(cities, count, across, up, row):
    """The car is at the origin, and `cities` are the coming ones."""
    row[0] = across / 4
    row[1] = up / 4
    column = 2

    # What is left of the way to the next two cities, after coasting for 0 to 3 moves and after braking.
    for city in range(2):
        for axis, speed in enumerate((across, up)):
            offset = cities[min(city, count - 1), axis]
            for moves in range(4):
                row[column + moves] = squash(offset - moves * speed, 2 + 4 * city)
            row[column + 4] = squash(offset - speed * (abs(speed) - 1) // 2, 2 + 4 * city)
            row[column + 5] = offset / 16
            column += 6

    # For each next move: how far it points past the city, the cities that it visits, and the most after another.
    for action in range(9):
        x = across + action // 3 - 1
        y = up + action % 3 - 1
        reached = visits(cities, count, 0, 0, 0, x, y)
        most = reached
        for later in range(9):
            most = max(most, visits(cities, count, reached, x, y, x + later // 3 - 1, y + later % 3 - 1))
        row[column] = squash(cities[0, 0] * y - cities[0, 1] * x, 4)
        row[column + 1] = reached
        row[column + 2] = most
        column += 3

    # The legs between the cities.
    row[column] = cities[0, 2] == LAST
    column += 1
    for city in range(1, min(count, CITIES_SEEN)):
        row[column] = squash(cities[city, 0] - cities[city - 1, 0], 12) * 2
        row[column + 1] = squash(cities[city, 1] - cities[city - 1, 1], 12) * 2
        row[column + 2] = 1
        row[column + 3] = cities[city, 2] == LAST
        column += 4


@compiled
def describe_move(cities, count, first, across, up, points, row):
    """Describe the state after a move with this velocity, when `first` is the next city. `points` is working space."""
    row[CITIES_VISITED] = first
    left = count - first
    if left == 0:
        row[HAS_FINISHED] = 1
        return
    # The next city decides how the state is turned, and then the velocity, and then the later cities.
    points[0] = cities[first]
    points[1, 0] = 2 * across  # where coasting lands; seen from the car's new position, that is its velocity
    points[1, 1] = 2 * up
    points[2 : left + 1] = cities[first + 1 : count]
    for point in points[: left + 1]:
        point[0] -= across
        point[1] -= up
    turn_into_octant(points[: left + 1])

    turned_across = points[1, 0]
    turned_up = points[1, 1]
    points[1] = points[0]
    describe_state(points[1:], left, turned_across, turned_up, row)


@compiled
def describe(observations):
    """The features of a batch of observations, with shape (batch, 9, FEATURES)."""
    features = np.zeros((len(observations), 9, FEATURES), np.float32)
    points = np.zeros((observations.shape[1] // 3 + 1, 3), np.int64)
    for index in range(len(observations)):
        observation = observations[index]
        cities = observation[2:].copy().reshape(-1, 3)
        count = np.count_nonzero(cities[:, 2])
        for action in range(9):
            across = observation[0] + action // 3 - 1
            up = observation[1] + action % 3 - 1
            first = visits(cities, count, 0, 0, 0, across, up)
            describe_move(cities, count, first, across, up, points, features[index, action])
    return features
