"""The exact cost to go on the way to a goal. It is in closed form, so it keeps no tables."""

import numpy as np

from solvers.arguments import positive_number
from solvers.array_types import Integers
from solvers.configuration import Configuration, accelerations
from solvers.course import Caution, Oracle, State
from solvers.direct.planning import FOR_THE_BEAM
from solvers.errors import CourseError
from solvers.goals import GoalCourse
from solvers.trajectory import branching_trajectory
from solvers.two_points.lengths import branching_cost


class GoalOracle(Oracle):
    """The oracle for a `GoalCourse`."""

    def __init__(self, course: GoalCourse, memory_limit: float) -> None:
        self._course = course
        self._memory_limit = positive_number(memory_limit, "memory_limit")

    def moves_left(self, state: State) -> int:
        return branching_cost(self._car(state), self._course.goal)

    def action_costs(self, state: State) -> Integers:
        from solvers.two_points.compiled_lengths import branching_costs  # it needs numba

        car = self._car(state)
        goal = self._course.goal
        if car == goal:
            return np.zeros(3**car.dimension, np.int64)
        velocities = np.add(car.velocity, accelerations(car.dimension))
        return 1 + branching_costs(velocities + car.position, velocities, goal.position, goal.velocity)

    def optimal_actions(self, state: State) -> list[int]:
        costs = self.action_costs(state)
        is_over = costs.min() == 0
        return [] if is_over else list(np.flatnonzero(costs == costs.min()).tolist())

    def best_action(self, state: State) -> int:
        car = self._car(state)
        if car == self._course.goal:
            raise CourseError("the race is over, so there is no move to make")
        return branching_trajectory(car, self._course.goal).action(0)

    def direct_line(self, state: State) -> list[int]:
        return self._line(state, caution=None)

    def cautious_line(self, state: State, caution: Caution) -> list[int]:
        return self._line(state, caution)

    def _line(self, state: State, caution: Caution | None) -> list[int]:
        from solvers.direct.goals import GoalGround  # it needs numba

        ground = GoalGround(self._course, FOR_THE_BEAM * self._memory_limit)
        line = ground.line_from(self._course.checked_state(state), caution)
        return line.actions if line else [self.best_action(state)]

    def _car(self, state: State) -> Configuration:
        checked = self._course.checked_state(state)
        return Configuration(checked.position, checked.velocity)
