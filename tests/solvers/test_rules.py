import random

import numpy as np
import pytest

from solvers import ActionError, CityCourse, CourseError, LimitError, State, decode_action, encode_action
from solvers.compiled_rules import state_row, successors
from tests import brute_force
from tests.solvers.courses import KINDS, random_state, small_courses

COAST = 4


def test_action_numbers_are_base_three_with_the_first_axis_most_significant():
    assert [decode_action(action, 2) for action in (0, 1, 3, 8)] == [(-1, -1), (-1, 0), (0, -1), (1, 1)]
    assert [encode_action(decode_action(action, 3)) for action in range(27)] == list(range(27))


@pytest.mark.parametrize(
    ("cities", "visited"),
    [
        ([(2, 1), (4, 2), (6, 3)], 3),  # several in order, the last on the move's end
        ([(4, 2), (2, 1)], 1),  # the second lies behind the first
        ([(9, 9), (2, 1)], 0),  # passing a later city early does not count
        ([(2, 1), (2, 1)], 2),
        ([(3, 1)], 0),  # a near miss
    ],
)
def test_what_one_move_visits(cities, visited):
    assert CityCourse(cities).move(State((0, 0), (6, 3), 0), COAST) == State((6, 3), (6, 3), visited)


def test_the_race_ends_only_at_rest_on_the_last_city_with_all_visited():
    course = CityCourse([(0, 0), (3, 0), (0, 0)])
    assert not course.is_finished(course.start)
    assert not course.is_finished(State((0, 0), (-1, 0), 3))
    assert course.is_finished(State((0, 0), (0, 0), 3))


def test_closing_a_course_repeats_its_first_city_once():
    closed = CityCourse([(0, 0), (3, 0)]).closed()
    assert closed.cities == closed.closed().cities == ((0, 0), (3, 0), (0, 0))


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_the_rules_their_compiled_twin_and_the_brute_force_agree(kind, dimension):
    rng, visits = random.Random(0), 0
    for cities in small_courses(kind, dimension, 25):
        course = CityCourse(cities)
        for _ in range(8):
            state = random_state(rng, course, 2, 4)
            compiled = np.empty((3**dimension, 2 * dimension + 1), np.int64)
            successors(course.coordinates(), state_row(state), compiled)
            for action, row in enumerate(compiled):
                after = course.move(state, action)
                assert after[:3] == brute_force.move(cities, state, decode_action(action, dimension))
                assert np.array_equal(row, state_row(after))
                visits += after.visited - state.visited
    assert visits > 0


@pytest.mark.parametrize("action", [-1, 9, 1.0, True, "4", None, [4], np.array([1, 1])])
def test_invalid_actions_are_refused(action):
    course = CityCourse([(0, 0), (3, 0)])
    with pytest.raises(ActionError, match="from 0 to 8"):
        course.move(course.start, action)


@pytest.mark.parametrize(
    "cities",
    [
        [[1, 2], [3, 4]],
        np.array([[1, 2], [3, 4]], np.uint8),
        np.array([[1, 3], [2, 4]], np.float32).T,
        [(1.0, np.int16(2)), np.array([3, 4])],
        zip((1, 3), (2, 4), strict=True),
    ],
)
def test_cities_come_in_any_container(cities):
    assert CityCourse(cities).cities == ((1, 2), (3, 4))


@pytest.mark.parametrize(
    ("cities", "error", "message"),
    [
        ([], CourseError, "at least one city"),
        ([(), ()], CourseError, "at least one coordinate"),
        ("0,0", CourseError, "list of points"),
        ({(0, 0), (1, 1)}, CourseError, "list of points"),
        ([1, 2], CourseError, r"cities\[0\] must be a sequence"),
        ([(0, 0), (1,)], CourseError, r"cities\[1\] has 1 coordinates"),
        ([(0, 0), (1.5, 0)], CourseError, r"cities\[1\] must be a whole number, not 1.5"),
        ([(0, 0), (float("nan"), 0)], CourseError, "not nan"),
        ([(0, 0), (True, 0)], CourseError, "not True"),
        ([(0, 0), (0, -1_000_001)], LimitError, r"cities\[1\].*-1000001"),
        ([(0, 0), (0, 10**5000)], LimitError, "5001 digits"),
        (np.array([[0], [2**64 - 1]], np.uint64), LimitError, "18446744073709551615"),
        ([(0,) * 9], LimitError, "9 dimensions"),
        (np.zeros((100_001, 2), int), LimitError, "100,001 cities"),
    ],
)
def test_bad_cities_are_refused_by_name(cities, error, message):
    with pytest.raises(error, match=message):
        CityCourse(cities)
