"""Races to a goal, for evaluations and datasets."""

import math
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.envs.batch import RESET, RESET_TO_GIVEN_COURSE, SUCCEEDED, RaceBatch
from racetrack_env.envs.goal_batch import GoalBatch
from racetrack_env.envs.goal_problems import Problem, training_problem
from racetrack_env.randomness.stream import RandomStream
from solvers import ArgumentError, Configuration, Course, CourseError, GoalCourse, State
from solvers.arguments import brief, number_in, whole_number_in
from solvers.array_types import Flags, Integers
from solvers.cities import MAX_DIMENSION

# The order in which `gymnasium.spaces.flatten` joins them.
_KEYS = ("achieved_goal", "desired_goal", "observation")


class GoalCourseBatch(RaceBatch):
    """The keywords are the arguments of `RacetrackGoal-v0`, which docs/goals.md lists.

    It always draws as `hold_out=True` does. The reward is the other kinds' default one with a `bonus` of 1, and a
    policy may say so. A row of its observations is the environment's dictionary, flattened.
    """

    progress_key = "reached"

    def __init__(
        self,
        count: int,
        *,
        dimension: int = 2,
        size: int = 8,
        max_speed: int = 1,
        actions: str = "discrete",
        time_limit_factor: float = 2.0,
        hold_out: bool = True,
        reward: str = "default",
        bonus: float = 1.0,
        gamma: float = 1.0,
    ) -> None:
        dimension = whole_number_in(dimension, "dimension, in a suite or a dataset,", 1, MAX_DIMENSION)
        super().__init__(count, dimension, actions)
        if (reward, bonus) != ("default", 1):
            raise ArgumentError("a race to a goal has only one reward: -1 for each move, and 0 for the last")
        number_in(gamma, "gamma", 0, 1)
        area = {"dimension": dimension, "size": size, "max_speed": max_speed}
        self._cars = GoalBatch(count, area | {"time_limit_factor": time_limit_factor, "hold_out": hold_out})
        self.observation_space = self._cars.observation_space
        self.rewards = self._cars.rewards
        self.flags = self._cars.flags
        self._problems: dict[int, Problem] = {}
        self._courses: dict[int, GoalCourse] = {}  # drawn ones are made only when they are asked for

    def advance(self, commands: Integers) -> NDArray[Any]:
        arrays = self._cars.arrays
        arrays.records["move_limit"] = self.records["move_limit"]  # a dataset of short pieces lowers it
        self._cars.move(commands, restarting=commands < 0)
        is_beginning = (commands == RESET) | (commands == RESET_TO_GIVEN_COURSE)
        if is_beginning.any():
            self._begin(is_beginning, commands)

        self.states[:, :-1] = arrays.cars
        self.states[:, -1] = self.flags[SUCCEEDED]
        self.records["moves"] = arrays.records["moves"]
        self.records["move_limit"] = arrays.records["move_limit"]
        observations = self._cars.observations()
        return np.concatenate([observations[key] for key in _KEYS], axis=1)

    def _begin(self, chosen: Flags, commands: Integers) -> None:
        for race in np.flatnonzero(chosen).tolist():
            if commands[race] == RESET:
                stream = RandomStream()
                stream.state = self.records["random"].item(race)
                self._problems[race] = training_problem(self._cars.single.area, stream)
                self.records["random"][race] = stream.state
                self._courses.pop(race, None)
            self._cars.place(race, self._problems[race])
        self._cars.begin_as_placed(chosen)
        self.records["episode"] += chosen

    def give_course(self, chosen: Flags, options: dict[str, Any]) -> None:
        course = options.get("course")
        if not isinstance(course, GoalCourse) or course.dimension != self.dimension:
            raise CourseError(f"expected a race to a goal in {self.dimension}D, not {brief(course)}")
        if course.is_finished(course.start):
            raise CourseError("the start is already the goal")
        for race in np.flatnonzero(chosen).tolist():
            self._problems[race] = Problem(Configuration(course.start.position, course.start.velocity), course.goal)
            self._courses[race] = course

    def options_for(self, course: Course, start: State | None) -> dict[str, Any]:
        return {"course": course}

    def course(self, race: int) -> Course:
        if race not in self._courses:
            self._courses[race] = GoalCourse(*self._problems[race])
        return self._courses[race]

    def course_arrays(self) -> dict[str, Integers]:
        return {"starts": self._cars.arrays.cars.copy(), "goals": self._cars.arrays.goals.copy()}

    def settings_for(self, observation_space: object) -> dict[str, Any]:
        return {}

    @property
    def row_space(self) -> spaces.Space[Any]:
        return spaces.flatten_space(self.observation_space)

    def as_observed(self, rows: NDArray[Any]) -> Any:
        parts = np.split(rows, len(_KEYS), axis=-1)
        return {key: part.copy() for key, part in zip(_KEYS, parts, strict=True)}

    def longest_time_limit(self) -> int:
        """The slow run joins any start and goal that can be drawn."""
        single = self._cars.single
        return math.ceil(single.time_limit_factor * single.slow_run)

    def could_observe(self, observations: Any) -> bool:
        if not isinstance(observations, dict) or set(observations) != set(_KEYS):
            return False
        parts = observations.values()
        has_its_shape = all(np.shape(part)[1:] == (2 * self.dimension,) for part in parts)
        is_whole = all(np.array_equal(part, np.rint(part)) for part in parts)
        return has_its_shape and is_whole and np.array_equal(observations["observation"], observations["achieved_goal"])
