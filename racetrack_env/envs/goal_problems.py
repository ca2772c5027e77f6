"""The starts and goals of `RacetrackGoal-v0` with `hold_out=True`, and those that it keeps for the suites."""

from typing import NamedTuple

from racetrack_env.randomness.stream import RandomStream
from solvers import Configuration

_HELD_OUT_ONE_IN = 16
_FEWEST_CONFIGURATIONS_TO_SPARE_SOME = 256


class Problem(NamedTuple):
    start: Configuration
    goal: Configuration


class Area(NamedTuple):
    """What starts and goals are drawn from."""

    dimension: int
    size: int
    max_speed: int

    def draw(self, stream: RandomStream) -> Configuration:
        position = [stream.below(self.size) for _ in range(self.dimension)]
        velocity = [stream.below(2 * self.max_speed + 1) - self.max_speed for _ in range(self.dimension)]
        return Configuration(position, velocity)

    @property
    def holds_some_out(self) -> bool:
        on_one_axis = self.size * (2 * self.max_speed + 1)
        return bool(on_one_axis ** min(8, self.dimension) >= _FEWEST_CONFIGURATIONS_TO_SPARE_SOME)


def is_held_out_goal(goal: Configuration) -> bool:
    """No training episode heads for such a goal, so none meets a test problem on its way."""
    return _is_held_out(*goal.position, *goal.velocity)


def is_held_out_way(problem: Problem) -> bool:
    """Only the offset and the two velocities count, so no training problem is a test problem that lies elsewhere."""
    start, goal = problem
    offset = (there - here for here, there in zip(start.position, goal.position, strict=True))
    return _is_held_out(*offset, *start.velocity, *goal.velocity)


def _is_held_out(*numbers: int) -> bool:
    return RandomStream(*(number % 2**64 for number in numbers)).below(_HELD_OUT_ONE_IN) == 0


def training_problem(area: Area, stream: RandomStream, given: dict[str, Configuration] | None = None) -> Problem:
    """One with neither its goal nor its way held out. A `start` or `goal` that is given replaces the drawn one."""
    while True:
        drawn = Problem(area.draw(stream), area.draw(stream))
        if area.holds_some_out and (is_held_out_goal(drawn.goal) or is_held_out_way(drawn)):
            continue
        problem = drawn._replace(**given) if given else drawn
        if problem.start != problem.goal:
            return problem


def held_out_problem(area: Area, stream: RandomStream) -> Problem:
    """One for a suite: both its goal and its way are held out."""
    goal = area.draw(stream)
    while not is_held_out_goal(goal):
        goal = area.draw(stream)
    while True:
        problem = Problem(area.draw(stream), goal)
        if problem.start != goal and is_held_out_way(problem):
            return problem
