import dataclasses
import itertools

import pytest

from solvers import Configuration, CourseError, GoalCourse, LimitError, State, solve
from solvers.checks.answers import check_answer
from solvers.errors import WrongAnswerError
from solvers.two_points.runs import AccelerationRun

CHANGES = list(itertools.product((-1, 0, 1), repeat=2))
COURSE = GoalCourse(((1, 2), (1, 2)), ((12, 3), (2, 1)))


def distances_to(goal, most):
    """A breadth-first search backward: before a move, the car was one velocity back, at any velocity near it."""
    distances = {goal: 0}
    frontier = {goal}
    for moves in range(1, most + 1):
        before = set()
        for ((x, y), (across, up)), (more_across, more_up) in itertools.product(frontier, CHANGES):
            before.add(((x - across, y - up), (across - more_across, up - more_up)))
        frontier = before - set(distances)
        distances |= dict.fromkeys(frontier, moves)
    return distances


@pytest.mark.parametrize("goal", [((0, 0), (0, 0)), ((3, -1), (2, -3))])
def test_the_oracle_and_the_solver_agree_with_a_search(goal):
    distances = distances_to(goal, 6)
    near = sorted(car for car, moves in distances.items() if 0 < moves <= 5)
    for car in near[:: len(near) // 60]:
        course = GoalCourse(car, goal)
        oracle = course.oracle()
        assert oracle.moves_left(course.start) == solve(course).length == distances[car]

        following = [course.move(course.start, action)[:2] for action in range(9)]
        costs = [1 + distances.get(after, 7) for after in following]
        assert oracle.action_costs(course.start).clip(max=8).tolist() == costs
        best = [action for action in range(9) if costs[action] == distances[car]]
        assert oracle.optimal_actions(course.start) == best
        assert oracle.best_action(course.start) in best


def test_only_landing_on_the_goal_with_its_velocity_finishes():
    course = GoalCourse(((0,), (2,)), ((2,), (1,)))
    assert [course.move(course.start, action).visited for action in range(3)] == [0, 0, 0]
    finish = course.move(State((1,), (2,)), 0)
    assert finish == State((2,), (1,), 1)
    assert course.is_finished(finish)
    assert (course.oracle().moves_left(finish), course.oracle().optimal_actions(finish)) == (0, [])


def test_a_course_is_solved_from_any_state_and_shown_as_it_is_made():
    assert str(solve(COURSE)) == "5 moves, proven optimal"
    assert solve(COURSE, start=Configuration((10, 2), (1, 1))).length == 1
    assert repr(COURSE) == "GoalCourse(((1, 2), (1, 2)), ((12, 3), (2, 1)))"


def test_a_run_that_is_wrong_fails_its_check():
    right = solve(COURSE)
    coasting = ((AccelerationRun(acceleration=0, moves=5),),) * 2
    for change in ({"runs": coasting}, {"length": 6}, {"start": Configuration((0, 0), (0, 0))}):
        wrong = dataclasses.replace(right, trajectory=dataclasses.replace(right.trajectory, **change))
        with pytest.raises(WrongAnswerError):
            check_answer(COURSE, None, wrong)


@pytest.mark.parametrize(
    ("start", "error", "message"),
    [
        ((1, 2), CourseError, "a position and a velocity"),
        (None, CourseError, "a position and a velocity"),
        (((0.5, 0), (0, 0)), CourseError, "a position and a velocity"),
        (((0,), (0,)), CourseError, "2 coordinates"),
        (((0, 0), (1001, 0)), LimitError, "speeds up to 1,000"),
        (((0,) * 9, (0,) * 9), LimitError, "9 dimensions"),
    ],
)
def test_a_bad_start_is_refused(start, error, message):
    with pytest.raises(error, match=message):
        GoalCourse(start, ((0, 0), (0, 0)))
