"""Many races of `RacetrackGoal-v0` in one compiled step, as a Gymnasium vector environment."""

import functools
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode

from racetrack_env.envs.actions import action_in_space
from racetrack_env.envs.batch import SUCCEEDED
from racetrack_env.envs.commands import checked_actions
from racetrack_env.envs.goal import ARGUMENTS, Observation, RacetrackGoalEnv
from racetrack_env.envs.goal_batch import GoalBatch
from racetrack_env.envs.native_vector import NativeVectorEnv
from racetrack_env.envs.sub_environment import SubEnvironment
from racetrack_env.envs.vector_info import Info
from solvers import Configuration, branching_trajectory
from solvers.array_types import Flags, Integers


class GoalSubEnvironment(SubEnvironment):
    """One race to a goal. `RacetrackGoalEnv` says what its attributes and methods are."""

    @property
    def configuration(self) -> Configuration:
        return _as_configuration(self._envs.races.arrays.cars[self._race])

    @property
    def goal(self) -> Configuration:
        return _as_configuration(self._envs.races.arrays.goals[self._race])

    def compute_reward(self, *arguments: Any, **keywords: Any) -> Any:
        return self._envs.compute_reward(*arguments, **keywords)

    def compute_terminated(self, *arguments: Any, **keywords: Any) -> Any:
        return self._envs.compute_terminated(*arguments, **keywords)

    def optimal_action(self) -> Any:
        if self.configuration == self.goal:
            raise ResetNeeded("no episode is running")
        number = branching_trajectory(self.configuration, self.goal).action(0)
        return action_in_space(number, self._envs.single_action_space, self._envs.dimension)

    def _argument_names(self) -> Collection[str]:
        return ARGUMENTS


def _as_configuration(row: Integers) -> Configuration:
    position, velocity = row.reshape(2, -1).tolist()
    return Configuration(position, velocity)


class RacetrackGoalVectorEnv(NativeVectorEnv[GoalBatch, Observation]):
    """Many races of `RacetrackGoal-v0`. With seed s, sub-environment i behaves exactly as a single one with seed s + i.

    Args:
        num_envs: The number of races.
        autoreset_mode: When an episode that has ended begins anew: "next_step", "same_step" or "disabled".
        max_episode_steps: A limit on every episode, beside its own time limit.
        copy: If false, the next step may overwrite the arrays that were returned.
        **arguments: The arguments of the single environment, which docs/goals.md lists.

    Attributes:
        compute_reward: That of the single environment, which takes arrays of goals.
        compute_terminated: Likewise.
    """

    env_id = RacetrackGoalEnv.env_id

    def __init__(
        self,
        num_envs: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        copy: bool = True,
        **arguments: Any,
    ) -> None:
        make_races = functools.partial(GoalBatch, arguments=arguments)
        super().__init__(make_races, num_envs, autoreset_mode, max_episode_steps, copy)
        self.dimension = self.races.single.dimension
        self.compute_reward = self.races.single.compute_reward
        self.compute_terminated = self.races.single.compute_terminated

    def sub_environment(self, race: int) -> GoalSubEnvironment:
        """Look at one race as if it were a single environment.

        Args:
            race: Its index.

        Returns:
            A view of it.
        """
        return GoalSubEnvironment(self, race)

    def get_attr(self, name: str) -> tuple[Any, ...]:
        """Read an attribute of every race, as Gymnasium's own vector environments do. A method is called.

        Args:
            name: Such as "configuration", "goal" or "time_limit".

        Returns:
            Its value in each.
        """
        return self.call(name)

    def call(self, name: str, *arguments: Any, **keywords: Any) -> tuple[Any, ...]:
        """Call a method of every race, as Gymnasium's own vector environments do. An attribute is read.

        Args:
            name: Such as "optimal_action".
            *arguments: Passed on to it.
            **keywords: Passed on to it.

        Returns:
            Its result for each.
        """
        found = [getattr(self.sub_environment(race), name) for race in range(self.num_envs)]
        return tuple(one(*arguments, **keywords) if callable(one) else one for one in found)

    def render(self) -> None:
        """Draw nothing, as there is no rendering."""

    def _begin(self, chosen: Flags, options: Info) -> Observation:
        self.races.begin(chosen, options)
        return self.races.observations()

    def _advance(self, actions: Any, restarting: Flags) -> Observation:
        checked = checked_actions(actions, self.single_action_space, self.dimension, self.num_envs)
        self.races.move(checked, restarting)
        return self._begin(restarting, {})

    def _info(self, present: Flags) -> Info:
        cars = self.races.arrays.cars.copy()
        values = {
            "position": cars[:, : self.dimension],
            "velocity": cars[:, self.dimension :],
            "distance": self.races.arrays.distances.copy(),
            "is_success": self.races.flags[SUCCEEDED].copy(),
        }
        if present is not self._everyone:
            for column in values.values():
                column[~present] = 0
        return values | {f"_{key}": present.copy() for key in values}

    def _one_by_one(self, observations: Observation, chosen: Flags) -> Iterable[Observation]:
        for race in np.flatnonzero(chosen).tolist():
            yield {key: rows[race].copy() for key, rows in observations.items()}
