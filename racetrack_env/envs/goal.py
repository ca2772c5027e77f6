"""`RacetrackGoal-v0`: the paper's two-point problem. docs/goals.md lists the arguments."""

import math
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import ArrayLike, NDArray

from racetrack_env.envs.actions import action_in_space, action_number
from racetrack_env.envs.goal_problems import Area, Problem, training_problem
from racetrack_env.envs.starting import seed_from
from racetrack_env.errors import UnknownArgumentError
from racetrack_env.randomness.stream import RandomStream
from solvers import ArgumentError, Configuration, branching_cost, branching_trajectory, decode_action
from solvers.arguments import brief, number_in, one_of, whole_number_in

Observation = dict[str, NDArray[np.float32]]

# float32 holds every whole number up to this, so goals compare exactly.
EXACT = 2**24
ARGUMENTS = ("dimension", "size", "max_speed", "actions", "time_limit_factor", "hold_out")
_KEYS = ("observation", "achieved_goal", "desired_goal")


class RacetrackGoalEnv(gym.Env[Observation, Any]):
    """`RacetrackGoal-v0`: reach a given position and velocity. The reward is -1, and 0 on the move that does so.

    Args:
        dimension: The number of axes: up to 39, or 10,000 with `actions="multidiscrete"`.
        size: The start and the goal are drawn from [0, size) on each axis.
        max_speed: The highest speed that they are drawn with, on each axis.
        actions: "discrete" or "multidiscrete".
        time_limit_factor: The time limit, in slow crossings of the area, or in distances to the goal if that is more.
        render_mode: Ignored: there is no rendering.
        hold_out: Never draw a problem of the suites. A seed then gives the same episodes with every version of numpy.

    Attributes:
        configuration: The car's position and velocity, once the environment is reset.
        goal: The position and velocity that it must reach.
        time_limit: The number of moves after which this episode is truncated.
    """

    env_id = "RacetrackGoal-v0"

    def __init__(
        self,
        dimension: int = 2,
        size: int = 8,
        max_speed: int = 1,
        actions: str = "discrete",
        time_limit_factor: float = 2.0,
        render_mode: str | None = None,
        hold_out: bool = False,
        **unknown: Any,
    ) -> None:
        if unknown:
            raise UnknownArgumentError.of(self.env_id, next(iter(unknown)), ARGUMENTS)
        self.dimension = whole_number_in(dimension, "dimension", 1, 39 if actions == "discrete" else 10_000)
        self.size = whole_number_in(size, "size", 2, 10**6)
        self.max_speed = whole_number_in(max_speed, "max_speed", 0, 1000)
        self.time_limit_factor = number_in(time_limit_factor, "time_limit_factor", 1, 1e6)
        if not isinstance(hold_out, bool | np.bool_):
            raise ArgumentError(f"hold_out must be True or False, not {brief(hold_out)}")
        self.hold_out = bool(hold_out)
        self.area = Area(self.dimension, self.size, self.max_speed)
        # Enough to stop, cross the whole area, and take a run-up: it says nothing of how far this goal is.
        self.slow_run = 3 * self.max_speed + math.ceil(2 * math.sqrt(self.size + self.max_speed**2))
        is_discrete = one_of(actions, "actions", ("discrete", "multidiscrete")) == "discrete"
        if is_discrete:
            self.action_space = gym.spaces.Discrete(3**dimension)
        else:
            self.action_space = gym.spaces.MultiDiscrete([3] * dimension)
        boxes: Any = gym.spaces.Dict({key: gym.spaces.Box(-EXACT, EXACT, (2 * dimension,)) for key in _KEYS})
        self.observation_space = boxes
        self._is_running = False
        self._seeded_generator: np.random.Generator | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin an episode.

        Args:
            seed: Seeds the draws of the start and the goal.
            options: `start` and `goal`, each a `Configuration` or a position and a velocity. One left out is drawn.

        Returns:
            The observation and `info`.
        """
        super().reset(seed=seed)
        given = self.given_ends(options or {})
        car, goal = self._training_problem(seed, given) if self.hold_out else self._any_problem(given)
        self.configuration = car
        self.goal = goal
        self._moves = 0
        self._is_running = True
        self.time_limit = math.ceil(self.time_limit_factor * max(self.slow_run, branching_cost(car, goal)))
        return self._observation(), self._info()

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Make one move.

        Args:
            action: The acceleration, as a member of `action_space`.

        Returns:
            The observation, the reward, whether the goal is reached, whether time is up, and `info`.
        """
        if not self._is_running:
            raise ResetNeeded("call reset() before step(), and again once an episode has terminated")
        change = decode_action(action_number(action, self.action_space, self.dimension), self.dimension)
        velocity = [speed + step for speed, step in zip(self.configuration.velocity, change, strict=True)]
        position = [place + speed for place, speed in zip(self.configuration.position, velocity, strict=True)]
        self.configuration = Configuration(position, velocity)
        self._moves += 1
        is_reached = self.configuration == self.goal
        self._is_running = not is_reached
        is_cut = self._moves >= self.time_limit and not is_reached
        return self._observation(), 0.0 if is_reached else -1.0, is_reached, is_cut, self._info()

    def optimal_action(self) -> Any:
        """Find a best move from where the car is.

        Returns:
            The first action of a shortest run to the goal, as `step` takes it.
        """
        if not self._is_running:
            raise ResetNeeded("no episode is running")
        number = branching_trajectory(self.configuration, self.goal).action(0)
        return action_in_space(number, self.action_space, self.dimension)

    def compute_terminated(self, achieved_goal: ArrayLike, desired_goal: ArrayLike, info: object = None) -> Any:
        """Say whether goals are reached, as hindsight replay asks.

        Args:
            achieved_goal: A position and then a velocity, or an array of such rows.
            desired_goal: The goals to compare those with.
            info: Ignored.

        Returns:
            For each row, whether the two are equal.
        """
        return np.equal(achieved_goal, desired_goal).all(axis=-1)

    def compute_reward(self, achieved_goal: ArrayLike, desired_goal: ArrayLike, info: object = None) -> Any:
        """Give the rewards that moves would have had with other goals, as hindsight replay asks.

        Args:
            achieved_goal: A position and then a velocity, or an array of such rows.
            desired_goal: The goals to compare those with.
            info: Ignored.

        Returns:
            For each row, 0 if the two are equal, and otherwise -1.
        """
        return self.compute_terminated(achieved_goal, desired_goal) - 1.0

    def given_ends(self, options: dict[str, Any]) -> dict[str, Configuration]:
        """Check the options of a reset.

        Args:
            options: As `reset` takes them.

        Returns:
            Those of `start` and `goal` that they give.
        """
        if not set(options) <= {"start", "goal"}:
            raise ArgumentError(f'the reset options are "start" and "goal", not {brief(options)}')
        given = {end: self._given(configuration) for end, configuration in options.items()}
        if len(given) == 2 and given["start"] == given["goal"]:
            raise ArgumentError("the start is already the goal")
        return given

    def _any_problem(self, given: dict[str, Configuration]) -> Problem:
        while True:
            car = given["start"] if "start" in given else self._drawn()
            goal = given["goal"] if "goal" in given else self._drawn()
            if car != goal:
                return Problem(car, goal)

    def _training_problem(self, seed: int | None, given: dict[str, Configuration]) -> Problem:
        """A new generator, whether from a seed or assigned to `np_random`, restarts the stream."""
        if self.np_random is not self._seeded_generator:
            self._seeded_generator = self.np_random
            self._stream = RandomStream(seed_from(self.np_random) if seed is None else seed)
        return training_problem(self.area, self._stream, given)

    def _drawn(self) -> Configuration:
        position = self.np_random.integers(self.size, size=self.dimension)
        velocity = self.np_random.integers(-self.max_speed, self.max_speed + 1, size=self.dimension)
        return Configuration(position.tolist(), velocity.tolist())

    def _given(self, given: Any) -> Configuration:
        is_pair = isinstance(given, list | tuple | np.ndarray) and len(given) == 2
        configuration = Configuration(*given) if is_pair else given
        if not isinstance(configuration, Configuration) or len(configuration.position) != self.dimension:
            raise ArgumentError(f"expected a position and a velocity in {self.dimension}D, not {brief(given)}")
        if max(map(abs, (*configuration.position, *configuration.velocity))) >= EXACT:
            raise ArgumentError(f"positions and velocities must be under {EXACT:,}")
        return configuration

    def _observation(self) -> Observation:
        return {
            "observation": _as_row(self.configuration),
            "achieved_goal": _as_row(self.configuration),
            "desired_goal": _as_row(self.goal),
        }

    def _info(self) -> dict[str, Any]:
        distance = branching_cost(self.configuration, self.goal)
        position = np.array(self.configuration.position)
        velocity = np.array(self.configuration.velocity)
        return {"position": position, "velocity": velocity, "distance": distance, "is_success": distance == 0}


def _as_row(configuration: Configuration) -> NDArray[np.float32]:
    """The position and then the velocity, clipped to the observation space."""
    values = (*configuration.position, *configuration.velocity)
    return np.array([max(-EXACT, min(EXACT, value)) for value in values], np.float32)
