"""Many races of `RacetrackGoal-v0` in flat arrays."""

from typing import Any

import numpy as np

from racetrack_env.envs import goal_step
from racetrack_env.envs.goal import EXACT, Observation, RacetrackGoalEnv
from racetrack_env.envs.goal_problems import Problem, training_problem
from racetrack_env.randomness.stream import RandomStream
from solvers.arguments import whole_number_in
from solvers.array_types import Flags, Integers

# A call to a generator costs as much as the steps of hundreds of races, so each draws for many episodes ahead.
_MOST_DRAWS_AHEAD = 512
_MOST_NUMBERS_AHEAD = 2**21  # in all the races together


class GoalBatch:
    """Each race has its own random numbers, and takes the same ones as a single environment would.

    Attributes:
        single: A single environment with the same arguments. It is never stepped.
        arrays: The cars, the goals and the distances between them.
    """

    def __init__(self, count: int, arguments: dict[str, Any]) -> None:
        self.single = single = RacetrackGoalEnv(**arguments)
        self.count = count
        self.observation_space = single.observation_space
        self.action_space = single.action_space
        self.records = np.zeros(count, goal_step.RECORD)
        self.rewards = np.zeros(count)
        self.flags = np.zeros((3, count), np.bool_)

        columns = 2 * single.dimension
        draws_ahead = max(2, min(_MOST_DRAWS_AHEAD, _MOST_NUMBERS_AHEAD // (count * columns)))
        self.arrays = goal_step.GoalArrays(
            records=self.records,
            cars=np.zeros((count, columns), np.int64),
            goals=np.zeros((count, columns), np.int64),
            draws=np.zeros((count, draws_ahead, columns), np.int32),
            distances=np.zeros(count, np.int64),
            rewards=self.rewards,
            flags=self.flags,
        )
        # Only the length of this counts. A tuple's is known when compiling, so the plane gets kernels of its own.
        self._axes = (0, 0) if single.dimension == 2 else np.zeros(single.dimension)
        self._generators: dict[int, np.random.Generator] = {}
        self._streams: dict[int, RandomStream] = {}  # with `hold_out`, in place of the generators
        self._least = np.repeat([0, -single.max_speed], single.dimension)
        self._most = np.repeat([single.size - 1, single.max_speed], single.dimension)

    def seed(self, race: int, seed: int) -> None:
        """Restart one race's random numbers, and drop those that were drawn ahead."""
        if self.single.hold_out:
            self._streams[race] = RandomStream(seed)
            return
        self._generators[race] = np.random.default_rng(whole_number_in(seed, "the seed", 0))
        self.records["draws_used"][race] = self.arrays.draws.shape[1]

    def begin(self, chosen: Flags, options: dict[str, Any]) -> None:
        """Begin new episodes in the chosen races, with these reset options."""
        given = self.single.given_ends(options)
        if self.single.hold_out:
            for race in np.flatnonzero(chosen).tolist():
                self.place(race, training_problem(self.single.area, self._streams[race], given))
            self.begin_as_placed(chosen)
            return
        for end, configuration in given.items():
            rows = self.arrays.cars if end == "start" else self.arrays.goals
            rows[chosen] = (*configuration.position, *configuration.velocity)
        self._begin(chosen, draws_start="start" not in given, draws_goal="goal" not in given)

    def place(self, race: int, problem: Problem) -> None:
        """Set one race's car and goal, which must differ, for `begin_as_placed`."""
        self.arrays.cars[race] = (*problem.start.position, *problem.start.velocity)
        self.arrays.goals[race] = (*problem.goal.position, *problem.goal.velocity)

    def begin_as_placed(self, chosen: Flags) -> None:
        """Begin new episodes in the chosen races, and draw nothing."""
        self._begin(chosen, draws_start=False, draws_goal=False)

    def _begin(self, chosen: Flags, draws_start: bool, draws_goal: bool) -> None:
        beginning = goal_step.Beginning(
            draws_start=draws_start,
            draws_goal=draws_goal,
            slow_run=self.single.slow_run,
            time_limit_factor=float(self.single.time_limit_factor),
        )
        race = goal_step.begin(self._axes, self.arrays, beginning, chosen, 0)
        while race != goal_step.ALL_BEGUN:
            self._draw_ahead(race)
            race = goal_step.begin(self._axes, self.arrays, beginning, chosen, race)

    def move(self, actions: Integers, restarting: Flags) -> None:
        """Carry out checked actions of either space, in the races that are not restarting."""
        goal_step.move(self._axes, self.arrays, actions.reshape(self.count, -1), restarting)

    def observations(self) -> Observation:
        """What every race observes, in new arrays."""
        cars = self.arrays.cars.astype(np.float32).clip(-EXACT, EXACT)
        return {"observation": cars, "achieved_goal": cars.copy(), "desired_goal": self.arrays.goals.astype(np.float32)}

    def _draw_ahead(self, race: int) -> None:
        """Replace the draws that a race has used. Any that it has not used come first."""
        draws = self.arrays.draws[race]
        used = self.records["draws_used"][race]
        more = self._generators[race].integers(self._least, self._most, (used, len(self._least)), endpoint=True)
        draws[:] = np.concatenate((draws[used:], more))
        self.records["draws_used"][race] = 0
