"""A batch: any number of independent races in flat arrays. An environment is a thin shell around one."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.randomness.stream import RandomStream
from solvers import Course, Luck, Oracle, State
from solvers.arguments import one_of
from solvers.array_types import Flags, Floats, Integers

Records = NDArray[Any]
"""A structured array, whose fields compiled code can read by name."""
Record = Any
"""One row of such an array."""

# A race takes an action number, or one of these commands.
RESET = -1  # begin an episode on a course that is drawn
RESET_TO_GIVEN_COURSE = -2  # begin one on the course from `give_course`
HOLD = -3  # stay as it is

REWARDS = ("default", "sparse", "shaped")
DEFAULT_REWARD, SPARSE_REWARD, SHAPED_REWARD = range(len(REWARDS))
# The rows of `RaceBatch.flags`.
TERMINATED, TRUNCATED, SUCCEEDED = range(3)

# What is kept about every race beside its state. A kind of course adds fields of its own.
_RECORD_FIELDS = [
    ("random", "u8"),  # the state of its `RandomStream`
    ("episode", "i8"),  # how many it has begun
    ("moves", "i8"),
    ("move_limit", "i8"),
    ("slipped", "i8"),  # the `Luck` of the last move
    ("restart", "i8"),
    ("luck_is_given", "i8"),  # then those two are read before a move, not drawn
    ("estimate", "f8"),  # of the moves left: minus the shaping potential
]


class QuickRun(NamedTuple):
    """An episode's actions, and the fewest moves from its start. With labels, also the cost of every action."""

    actions: list[int]
    optimum: float
    action_costs: Floats | None


class RaceBatch(ABC):
    """Independent races that are stepped together. Each kind of course says how, and what they observe.

    Attributes:
        count: The number of races.
        dimension: The number of axes of their courses.
        records: For each race, its random stream, its count of moves, its time limit and its last luck.
        states: For each race, the position, the velocity, and `State.visited`.
        rewards: For each race, the reward of its last move.
        flags: The rows TERMINATED, TRUNCATED and SUCCEEDED, with a column for each race.
        has_chance: Whether luck takes part in any move.
        fixed_courses: The courses that episodes are drawn from. Empty if each episode has a new one.
    """

    observation_space: spaces.Space[Any]
    progress_key: str
    """The name under which `info` gives `State.visited`."""
    has_chance = False
    fixed_courses: Sequence[Course] = ()
    reuses_observations = False
    """If set, `advance` may fill and return the same array every time."""
    _step: Callable[..., None] | None = None
    _observations: NDArray[Any] | None = None

    def __init__(self, count: int, dimension: int, actions: str, kind_fields: Sequence[tuple[str, str]] = ()) -> None:
        self.count = count
        self.dimension = dimension
        self.action_space: spaces.Space[Any]
        if one_of(actions, "actions", ("discrete", "multidiscrete")) == "discrete":
            self.action_space = spaces.Discrete(3**dimension)
        else:
            self.action_space = spaces.MultiDiscrete([3] * dimension)
        self.records = np.zeros(count, np.dtype([*_RECORD_FIELDS, *kind_fields], align=True))
        self.states = np.zeros((count, 2 * dimension + 1), np.int64)
        self.rewards = np.zeros(count)
        self.flags = np.zeros((3, count), np.bool_)

    @abstractmethod
    def advance(self, commands: Integers) -> NDArray[Any]:
        """Carry out one command per race, fill `rewards` and `flags`, and return new observations.

        `commands` must be a contiguous int64 array. Nothing checks that.
        """

    @abstractmethod
    def give_course(self, chosen: Flags, options: dict[str, Any]) -> None:
        """Prepare the chosen races for RESET_TO_GIVEN_COURSE."""

    @abstractmethod
    def options_for(self, course: Course, start: State | None) -> dict[str, Any]:
        """The reset options that lead to this course, and to this start if one is given."""

    @abstractmethod
    def course(self, race: int) -> Course:
        """The course of one race. It is the same object for as long as the course stays the same."""

    @abstractmethod
    def course_arrays(self) -> dict[str, Integers]:
        """Straight after a reset: every race's course and start, as a dataset stores them."""

    @abstractmethod
    def settings_for(self, observation_space: object) -> dict[str, Any]:
        """The arguments that would give these races this observation space, as far as it shows them."""

    @property
    def row_space(self) -> spaces.Space[Any]:
        """The space of one row of the observations that `advance` returns, and that datasets store."""
        return self.observation_space

    def as_observed(self, rows: NDArray[Any]) -> Any:
        """One such row, or several, as the environment gives them. That differs where it gives a dictionary."""
        return rows

    def longest_time_limit(self) -> int | None:
        """The longest time limit of any episode that a plain reset can begin, or None if that is not known."""
        return None

    def could_observe(self, observations: Any) -> bool:
        """Whether each row, `as_observed`, is an observation of these races or the zeros that pad a stack of frames."""
        return all(row in self.observation_space for row in observations)

    def quick_runs(
        self, streams: Sequence[RandomStream], noise: float, labels: bool, oracle_of: Callable[[Course], Oracle]
    ) -> Sequence[QuickRun | None]:
        """Straight after a reset: each race's episode under a dataset's policy with this share of random moves.

        This is only a short cut, for a kind that can find many at once. None leaves a race to the usual way.
        """
        return [None] * self.count

    def starts(self, track: int) -> Sequence[State]:
        """Every state that an episode on one of the `fixed_courses` may begin in."""
        return self.fixed_courses[track].starts

    def state(self, race: int) -> State:
        """The exact state of one race's car."""
        row = tuple(self.states[race].tolist())
        crashed = self.flags.item(TERMINATED, race) and not self.flags.item(SUCCEEDED, race)
        return State(row[: self.dimension], row[self.dimension : -1], row[-1], crashed)

    def luck(self, race: int) -> Luck:
        """The luck of one race's last move."""
        return Luck(bool(self.records["slipped"][race]), int(self.records["restart"][race]))

    def seed(self, race: int, *seeds: int) -> None:
        """Restart one race's random numbers as `RandomStream(*seeds)`."""
        self.records["random"][race] = RandomStream(*seeds).state

    def reset(self, chosen: Flags, options: dict[str, Any] | None) -> NDArray[Any]:
        """Begin new episodes in the chosen races, with these reset options. Return the observations of all."""
        command = RESET
        if options:
            self.give_course(chosen, options)
            command = RESET_TO_GIVEN_COURSE
        return self.advance(np.where(chosen, np.int64(command), HOLD))

    def _array_for_observations(self, shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
        if self._observations is None or not self.reuses_observations:
            self._observations = np.empty(shape, dtype)
        return self._observations

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_step": None, "_observations": None}

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """Unlike a pickle, a copy can keep the kernel. Finding it again would cost as much as the copying."""
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(self.__getstate__(), memo), _step=self._step)
        return twin
