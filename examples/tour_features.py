"""Describes the state after each of the nine moves, on a tour in the plane. It needs `observation="integer"`.

The cities that are left are put in a likely order, and then described as in `city_features`. That order has the least
sum of rough leg times. It ignores the speed that a car carries through a city, so it is often not the best one.
"""

import numpy as np
from city_features import FEATURES, ROUGH_TIME, compiled, describe_move

MOST_CITIES = 12  # the table of orders doubles with each


@compiled
def leg_time(x, y):
    """About the moves from rest to rest."""
    return 2 * np.sqrt(max(abs(x), abs(y)))


@compiled
def time_to_reach(x, y, across, up):
    """About the moves to rest on (x, y), for a car at the origin with this velocity."""
    slowest = 0.0
    for offset, speed in ((x, across), (y, up)):
        if offset < speed * abs(speed) / 2:
            offset = -offset
            speed = -speed
        slowest = max(slowest, 2 * np.sqrt(offset + speed * speed / 2) - speed)
    return slowest


@compiled
def times_onward(cities, free):
    """[set, city]: the least rough time from a city through a set of others to the last, by Held and Karp's method."""
    legs = np.empty((free + 1, free + 1))
    for one in range(free + 1):
        for other in range(free + 1):
            legs[one, other] = leg_time(cities[one, 0] - cities[other, 0], cities[one, 1] - cities[other, 1])
    times = np.full((1 << free, free), np.inf)
    following = np.full((1 << free, free), free)
    times[0] = legs[:free, free]
    for others in range(1, 1 << free):
        for other in range(free):
            if others >> other & 1:
                onward = times[others ^ 1 << other, other]
                for city in range(free):
                    if legs[other, city] + onward < times[others, city]:
                        times[others, city] = legs[other, city] + onward
                        following[others, city] = other
    return times, following


@compiled
def is_on_the_move(x, y, across, up):
    length = across * across + up * up
    return length > 0 and x * up == y * across and 0 <= x * across + y * up <= length


@compiled
def put_in_order(cities, free, times, following, across, up, ordered):
    """Return how many cities this move visits, and the rough time for the rest. Those go to the end of `ordered`."""
    visited = 0
    left = 0
    for city in range(free):
        if is_on_the_move(cities[city, 0], cities[city, 1], across, up):
            visited += 1
        else:
            left |= 1 << city

    city = free
    least = time_to_reach(cities[free, 0] - across, cities[free, 1] - up, across, up) if left == 0 else np.inf
    for first in range(free):
        if left >> first & 1:
            time = time_to_reach(cities[first, 0] - across, cities[first, 1] - up, across, up)
            time += times[left ^ 1 << first, first]
            if time < least:
                least = time
                city = first

    for place in range(visited, free):
        ordered[place] = cities[city]
        left ^= 1 << city
        city = following[left, city]
    ordered[free] = cities[free]
    return visited, least


@compiled
def describe(observations):
    """The features of a batch of observations, with shape (batch, 9, FEATURES)."""
    slots = observations.shape[1] // 3
    if slots > MOST_CITIES:
        raise ValueError("these features are for tours of up to 12 cities")
    features = np.zeros((len(observations), 9, FEATURES), np.float32)
    points = np.zeros((slots + 1, 3), np.int64)
    for index in range(len(observations)):
        observation = observations[index]
        cities = observation[2:].copy().reshape(-1, 3)
        count = np.count_nonzero(cities[:, 2])
        free = count - 1
        times, following = times_onward(cities, free)
        ordered = cities.copy()
        for action in range(9):
            across = observation[0] + action // 3 - 1
            up = observation[1] + action % 3 - 1
            first, time = put_in_order(cities, free, times, following, across, up, ordered)
            has_finished = free == 0 and time == 0 and across == 0 and up == 0
            describe_move(ordered, count, first + has_finished, across, up, points, features[index, action])
            features[index, action, ROUGH_TIME] = time
        rough_times = features[index, :, ROUGH_TIME]
        rough_times -= rough_times.min()
    return features
