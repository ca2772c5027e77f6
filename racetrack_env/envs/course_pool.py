"""Training on a fixed number of generated courses."""

from solvers import ArgumentError
from solvers.arguments import whole_number_in

FIRST_TEST_SEED = 10**9
"""No pool reaches this seed, so suites may take theirs from here on."""


def checked_pool(n_courses: int | None, first_course: int, most: int = FIRST_TEST_SEED) -> range:
    """The seeds of the courses. Empty if their number is not fixed."""
    if n_courses is None:
        if first_course:
            raise ArgumentError("first_course needs n_courses")
        return range(0)
    count = whole_number_in(n_courses, "n_courses", 1, most)
    first = whole_number_in(first_course, "first_course", 0, FIRST_TEST_SEED - count)
    return range(first, first + count)
