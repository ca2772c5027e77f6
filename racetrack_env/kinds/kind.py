"""What a kind of course provides. Each part is a module in its folder, and a protocol here says what that holds."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import gymnasium as gym
import msgspec

from racetrack_env.datasets.arrays import Arrays, Layout
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.view import View
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.files.options import Options
from racetrack_env.randomness.stream import RandomStream
from solvers import Course, Oracle, Solution, State
from solvers.arguments import Point
from solvers.array_types import Floats

KindCourse = TypeVar("KindCourse", bound=Course)
KindCourse_contra = TypeVar("KindCourse_contra", bound=Course, contravariant=True)

StatePolicy = Callable[[State], int]
"""Chooses an action from the exact state."""
Ratings = Callable[[State], Sequence[float]]
"""Rates each action in a state, with a whole number or infinity. Less is better."""


class Words(Protocol[KindCourse_contra]):
    """How a kind's courses and moves are described to people and to language models."""

    NOUN: str
    """With its article, as in "this is a circuit"."""
    TARGET: str
    """What the car must reach, as in "missed the city"."""
    LABEL: str
    """A word or two for its card in a menu, where its picture does not say enough."""

    def summary(self, course: KindCourse_contra) -> str:
        """Its size and rules, in one line."""

    def rules_in_brief(self, course: KindCourse_contra) -> str:
        """Those of its rules that a user can change, in a few words. Nothing, for a kind that has none."""

    def solution_lines(self, course: KindCourse_contra, solution: Solution) -> list[str]:
        """The length, and whatever else a solution is worth saying."""

    def goal(self, course: KindCourse_contra, state: State) -> str:
        """Where the car must go next."""

    def rules_in_full(self, course: KindCourse_contra, state: State) -> str:
        """For a reader who sees no board: the kind's own rules, and the rest of the course in coordinates."""

    def about_move(self, course: KindCourse_contra, before: State, after: State) -> str:
        """What a move reaches or nearly reaches, if anything. It neither crashes nor finishes."""


class Policies(Protocol[KindCourse_contra]):
    """A kind's baseline policies, and what they measure by."""

    def stop_and_go(self, course: KindCourse_contra) -> StatePolicy:
        """A slow, sure way to finish."""

    def way_to_go(self, course: KindCourse_contra, state: State) -> float:
        """How far off the next target is, by the rules alone."""

    def greedy(self, course: KindCourse_contra, lookahead: int) -> StatePolicy:
        """A fast but short-sighted way to finish."""

    def short_sighted_ratings(self, course: KindCourse_contra) -> Ratings:
        """What a driver thinks of each move, if it keeps to a speed limit and looks no further than its next target."""

    def whole_optimal_run(self, oracle: Oracle, start: State, stream: RandomStream) -> Sequence[int] | None:
        """A random shortest run, if the oracle can give one faster than move by move."""


class Stored(Protocol[KindCourse]):
    """How a kind's courses are written to our files, and read from them."""

    @property
    def Fields(self) -> type[msgspec.Struct]:  # noqa: N802 - a class in the module
        """The course in our files. The fields that are required tell one kind from another."""

    def fields_of(self, course: KindCourse) -> msgspec.Struct:
        """The course as its `Fields`."""

    def course_from(self, fields: Any) -> KindCourse:
        """The course that these `Fields` describe."""

    def with_options(self, course: KindCourse, options: Options, name: str) -> Course:
        """A stored course as the reading options change it. `name` is for one that has none."""

    def with_rules(self, course: KindCourse, rules: dict[str, Any]) -> KindCourse:
        """The course with at least one of a circuit's rules changed. A kind that has no such rules refuses."""

    def solution_fields(self, course: KindCourse, solution: Solution) -> dict[str, Any]:
        """What `solve --json` has for this kind alone."""


class RandomCourses(Protocol):
    """A kind's courses that are made from a seed."""

    SEEDED: re.Pattern[str]
    """Names such as `circuit:42`: a word, and then numbers after colons."""

    def seeded_course(self, word: str, numbers: list[int]) -> Course:
        """The course of a name that `SEEDED` matches, split at its colons."""


class Scenery(Protocol):
    """How one course looks, apart from its cars. `visited` is the progress of the racer in focus, if there is one."""

    landmarks: Floats
    """Points that a view of the whole course must show."""

    def target(self, state: State) -> tuple[Floats, str]:
        """Where the car must go next, and a short label for it."""

    def way_on(self, state: State) -> Floats:
        """The direction in which a car that has not moved yet should face."""

    def reached(self, before: State, after: State) -> Floats:
        """The places of the targets that a move reaches."""

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """What lies under the trails."""

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """What lies over them."""

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        """The shape of the course, small."""

    def characters(self, visited: int) -> Iterator[tuple[Point, str]]:
        """The course as text: positions with their characters. Later ones cover earlier ones."""


class Web(Protocol[KindCourse_contra]):
    """What a web page needs to race on a kind's courses."""

    SCRIPT: Path
    """The rules in JavaScript: a module that exports `rulesOf`."""
    TASK: str
    """One sentence, for a visitor who has never played."""

    def fields(self, course: KindCourse_contra) -> dict[str, Any]:
        """What `rulesOf` is given."""


class Arguments(Protocol[KindCourse_contra]):
    """The arguments of the kind's environment that say which courses it has."""

    @property
    def OF_THE_COURSES(self) -> tuple[str, ...]:  # noqa: N802 - a constant in the module
        """Their names."""

    def for_training(self, courses: Sequence[KindCourse_contra]) -> dict[str, Any]:
        """The arguments of an environment with courses like these, but not these."""

    def for_driving(self, courses: Sequence[KindCourse_contra], starts: Sequence[State]) -> dict[str, Any]:
        """Those of an environment that can be given each course, and begin in each of the states if there are any."""

    def written_out(self, arguments: dict[str, Any], fixed_courses: Sequence[KindCourse_contra]) -> dict[str, Any]:
        """The same arguments, with the courses that they led to in place of any name or file."""

    def names_a_course(self, arguments: dict[str, Any]) -> bool:
        """Whether any argument gives a course by its name or file, and not written out."""


class Environment(NamedTuple):
    """The classes of a kind's environment."""

    batch: Callable[..., RaceBatch]
    """Takes the number of races, and then the environment's arguments. Among them is `time_limit_factor`."""
    single: type[gym.Env[Any, Any]]
    vector: type[gym.vector.VectorEnv[Any, Any, Any]]


class Columns(Protocol[KindCourse_contra]):
    """The arrays in which a dataset keeps its episodes' courses. `RaceBatch.course_arrays` makes them."""

    STORES_LUCK: bool
    """Whether each step also has `slips` and `restarts`."""

    def layout(self, arrays: Arrays, episodes: int, dimension: int) -> Layout:
        """The type and shape that each of these arrays must have. `arrays` has not been checked yet."""

    def check(self, arrays: Arrays, races: RaceBatch) -> None:
        """Refuse values that are impossible. The layout is right."""

    def course(self, arrays: Arrays, races: RaceBatch, place: int, number: int) -> tuple[Course, State]:
        """The course and start of episode `number`, at this place in its shard. Longer arrays can only be sliced."""

    def parquet_columns(self, arrays: Arrays) -> dict[str, Any]:
        """What Parquet says of each episode's course: an array of numbers, or a list of values too long to repeat."""

    def minari_metadata(self, course: KindCourse_contra) -> dict[str, Any]:
        """What an episode's metadata in Minari says of its course."""


@dataclass(frozen=True)
class Kind(Generic[KindCourse]):
    """Everything that shared code needs to know about one kind of course."""

    name: str
    """As `--kind` takes it."""
    course_type: type[KindCourse]
    env_id: str
    oracle_grows: bool
    """Whether the oracle's tables grow with each question, and not all at once.

    Then `solve` is the cheaper way to one optimum, and still has a valid run when memory runs out.
    """
    words: Words[KindCourse]
    policies: Policies[KindCourse]
    stored: Stored[KindCourse]
    random_courses: RandomCourses
    scenery: Callable[[KindCourse], Scenery]
    columns: Columns[KindCourse]
    arguments: Arguments[KindCourse]
    environment: Callable[[], Environment]
    """A function, because the step is compiled, and numba waits until it is needed."""
    web: Web[KindCourse] | None = None
    """Without it, a race cannot be exported as a web page."""
    first_version: int = 1
    """The lowest version of our files that can hold it, so that an earlier release asks to be upgraded."""
    later_fields: Mapping[str, int] = field(default_factory=dict)
    """The same for each stored field that came after the kind did. It counts only where a course has that field."""
    allows_gardners_rule: bool = False
    """Whether its cars can race with no two on one point. Not so where every car has to stop on the same one."""
    single_module: str = "racetrack_env.envs.single"
    """Where the environment is registered as being. Datasets store the path, so it must outlast the kind's folder."""
    vector_module: str = "racetrack_env.envs.vector"

    @property
    def env_name(self) -> str:
        """The id without its version."""
        return self.env_id.rpartition("-v")[0]

    def register(self) -> None:
        """Register the environment with Gymnasium."""
        gym.register(
            self.env_id,
            entry_point=f"{self.single_module}:{self.env_name}Env",
            vector_entry_point=f"{self.vector_module}:{self.env_name}VectorEnv",
        )
