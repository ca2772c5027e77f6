"""A race to a goal in words."""

from racetrack_env.text import point_text
from solvers import GoalCourse, Solution, State

NOUN = "a race to a goal"
TARGET = "goal"
LABEL = ""


def summary(course: GoalCourse) -> str:
    start = f"{point_text(course.start.position)} with velocity {point_text(course.start.velocity)}"
    return f"from {start} to {_goal_text(course)}"


def rules_in_brief(course: GoalCourse) -> str:
    return ""


def solution_lines(course: GoalCourse, solution: Solution) -> list[str]:
    return [str(solution)]


def goal(course: GoalCourse, state: State) -> str:
    return f"Reach the goal with velocity {point_text(course.goal.velocity)}"


def rules_in_full(course: GoalCourse, state: State) -> str:
    return (
        "Make a move that ends exactly on the goal's position, with exactly the goal's velocity. Passing over it does "
        f"not count. There are no walls.\n\nThe goal: {_goal_text(course)}"
    )


def about_move(course: GoalCourse, before: State, after: State) -> str:
    if after.position != course.goal.position:
        return ""
    return f"This move lands on the goal, but its velocity must be {point_text(course.goal.velocity)}."


def _goal_text(course: GoalCourse) -> str:
    return f"{point_text(course.goal.position)} with velocity {point_text(course.goal.velocity)}"
