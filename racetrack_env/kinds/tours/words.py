"""A tour in words."""

from racetrack_env.kinds.cities import words
from racetrack_env.kinds.cities.words import rules_in_brief as rules_in_brief
from racetrack_env.text import counted, point_text
from solvers import Solution, State, TourCourse

NOUN = "a tour of cities in any order"
TARGET = "city"
LABEL = "Any order"
_MOST_LOOKED_AT = 100
_IN_ANY_ORDER = "Visit the listed cities in any order that you choose, and then go to the last city."


def summary(course: TourCourse) -> str:
    """The return to the first city is not counted as another."""
    if is_closed(course):
        return f"{counted(course.n_cities - 1, 'city', 'cities')} in {course.dimension}D, in any order and back"
    return f"{words.summary(course.listed)}, in any order"


def is_closed(course: TourCourse) -> bool:
    return course.n_cities > 1 and course.cities[0] == course.cities[-1]


def solution_lines(course: TourCourse, solution: Solution) -> list[str]:
    numbers = [index + 1 for index in solution.order]
    if is_closed(course):
        numbers[-1] = 1
    verdict, *table = words.lines_numbered(course.listed, solution, numbers)
    return [verdict, f"Order: {' '.join(map(str, numbers))}", *table]


def goal(course: TourCourse, state: State) -> str:
    left = course.n_cities - 1 - state.visited
    if not left:
        return "Stop on the flag"
    order = ", in any order" if left > 1 else ""
    return f"{counted(left, 'city', 'cities')} left{order}"


def rules_in_full(course: TourCourse, state: State) -> str:
    coming = " ".join(point_text(course.cities[index]) for index in course.unvisited(state)) or "none"
    return words.RULES.format(order=_IN_ANY_ORDER, coming=coming, last=point_text(course.cities[-1]))


def about_move(course: TourCourse, before: State, after: State) -> str:
    count = after.visited - before.visited
    if count:
        return "This move visits a city." if count == 1 else f"This move visits {count} cities."
    left = course.unvisited(before)
    if len(left) <= _MOST_LOOKED_AT and any(
        words.passes_near(course.cities[index], before.position, after.velocity) for index in left
    ):
        return "This move just misses a city: it must cross the centre."
    return ""
