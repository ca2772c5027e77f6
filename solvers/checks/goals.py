"""Driving a run to a goal again. Each axis has only a few stretches of constant acceleration, however long it is."""

from solvers.course import State
from solvers.goals import GoalCourse
from solvers.trajectory import BranchingTrajectory


def fault_in_run_to_goal(course: GoalCourse, start: State, run: BranchingTrajectory) -> str | None:
    """What is wrong with the run, in words, or None."""
    if (run.start.position, run.start.velocity) != (start.position, start.velocity):
        return "its run does not begin at the start"
    for stretches in run.runs:
        if any(abs(stretch.acceleration) > 1 or stretch.moves < 0 for stretch in stretches):
            return "its run breaks the rules"
        if sum(stretch.moves for stretch in stretches) != run.length:
            return f"its run does not have {run.length:,} moves"
    return None if run[-1] == course.goal else "its run does not finish"
