"""A course of cities in words."""

import math

import numpy as np

from racetrack_env.text import counted, point_text
from solvers import CityCourse, Course, Solution, State
from solvers.arguments import Point

NOUN = "a course of cities"
TARGET = "city"
LABEL = ""
RULES = (
    "{order} A move visits a city that lies exactly on the straight line from the old position to the new one, ends "
    "included, so you need not land on a city or slow down for it. One move can visit several. You finish when you "
    "have visited them all and are on the last city with zero velocity. The move that brings the velocity to zero "
    "counts like any other. There are no walls and no speed limit.\n\n"
    "Cities still to visit: {coming}\nThe last city: {last}"
)
_IN_ORDER = "Visit the cities in the order listed. Passing a city before its turn neither counts nor hurts."
_MOST_LISTED_CITIES = 20
_NEAR_MISS = 1.2


def summary(course: CityCourse) -> str:
    return f"{counted(course.n_cities, 'city', 'cities')} in {course.dimension}D"


def rules_in_brief(course: Course) -> str:
    return ""


def solution_lines(course: CityCourse, solution: Solution) -> list[str]:
    return lines_numbered(course, solution, [index + 1 for index in solution.order])


def lines_numbered(course: CityCourse, solution: Solution, numbers: list[int]) -> list[str]:
    """The verdict, and a table of the visits in which the cities go by these numbers."""
    if course.n_cities > _MOST_LISTED_CITIES:
        return [str(solution)]
    rows = [("city", "at", "move", "velocity")]
    for index, city_number in zip(solution.order, numbers, strict=True):
        step = solution.visit_steps[index]
        velocity = solution.trajectory[step].velocity
        rows.append((str(city_number), point_text(course.cities[index]), str(step), point_text(velocity)))
    width = max(len(city) for _, city, _, _ in rows)
    table = [f"{number:>4}  {city:<{width}}  {step:>5}  {velocity}" for number, city, step, velocity in rows]
    return [str(solution), "", *table]


def goal(course: CityCourse, state: State) -> str:
    count = course.n_cities
    return f"Stop on city {count}" if state.visited >= count - 1 else f"Next: city {state.visited + 1} of {count}"


def rules_in_full(course: CityCourse, state: State) -> str:
    coming = " ".join(map(point_text, course.cities[state.visited :])) or "none"
    return RULES.format(order=_IN_ORDER, coming=coming, last=point_text(course.cities[-1]))


def about_move(course: CityCourse, before: State, after: State) -> str:
    first = before.visited + 1
    last = after.visited
    if first <= last:
        return f"This move visits city {first}." if first == last else f"This move visits city {first} to {last}."
    if before.visited < course.n_cities and passes_near(course.cities[before.visited], before.position, after.velocity):
        return f"This move just misses city {first}: it must cross the centre."
    return ""


def passes_near(city: Point, position: Point, move: Point) -> bool:
    """Whether a move from this position comes close to the city, after its own start."""
    if not any(move):
        return False
    offset = np.subtract(city, position, dtype=np.float64)
    share_of_move = np.dot(offset, move) / np.dot(move, move)
    return bool(0 < share_of_move <= 1 and math.dist(offset, np.multiply(move, share_of_move)) < _NEAR_MISS)
