"""The ground on the way to a goal. The closed form says which moves lose nothing."""

import contextlib
import functools
import itertools
from collections.abc import Callable

import numpy as np

from solvers.array_types import Floats, Integers
from solvers.budget import Allowance
from solvers.compiled_rules import VISITED, state_row
from solvers.configuration import Configuration, accelerations
from solvers.course import Caution, State
from solvers.direct.beam import Line, Moves, widest_beam_in
from solvers.direct.planning import (
    FOR_THE_BEAM,
    LONGEST_RUN,
    MOST_MOVES_PLANNED,
    GaveUpError,
    giving_up_after,
    keeping_to,
    moves_then_paper,
    planned_line,
)
from solvers.goals import GoalCourse
from solvers.trajectory import BranchingTrajectory, branching_trajectory
from solvers.two_points.compiled_lengths import branching_costs
from solvers.two_points.lengths import branching_cost
from solvers.two_points.runs import AccelerationRun

_MOST_MOVES_TRIED = 1_500_000
_MOVES_TRIED_IN_A_SLICE = 20_000
_MOST_SLICES = 20_000


class GoalGround:
    """A `Ground` for a race to a goal. Its cars all count no target as visited.

    Args:
        course: Where the cars drive.
        memory: Bytes for the beam.
        check_in: Called every few milliseconds. It may raise, to stop the search.
    """

    def __init__(self, course: GoalCourse, memory: float, check_in: Callable[[], object] = lambda: None) -> None:
        self._goal = course.goal
        self._check_in = check_in
        self.dimension = course.dimension
        self._accelerations = np.array(accelerations(self.dimension))
        self.most_cars = _MOST_MOVES_TRIED // len(self._accelerations)
        self.widest_beam = widest_beam_in(memory, self.dimension)
        self.most_moves = MOST_MOVES_PLANNED

    def line_from(self, state: State, caution: Caution | None = None) -> Line | None:
        """`planned_line` from a checked state. None if it is on the goal, or too far from it."""
        moves_left = branching_cost(Configuration(state.position, state.velocity), self._goal)
        if not 0 < moves_left <= LONGEST_RUN:
            return None
        return planned_line(self, state_row(state)[np.newaxis], moves_left, caution)

    def moves_from(self, cars: Integers, moves_left: Floats, spare_moves: Floats) -> Moves:
        n_actions = len(self._accelerations)
        origins, actions = np.divmod(np.arange(len(cars) * n_actions), n_actions)
        following = cars[origins]
        positions = following[:, : self.dimension]
        velocities = following[:, self.dimension : VISITED]
        velocities += self._accelerations[actions]
        positions += velocities

        goal = self._goal
        left_after = np.empty(len(following))
        for first in range(0, len(following), _MOVES_TRIED_IN_A_SLICE):
            some = slice(first, first + _MOVES_TRIED_IN_A_SLICE)
            self._check_in()
            left_after[some] = branching_costs(positions[some], velocities[some], goal.position, goal.velocity)
        losses = 1 + left_after - moves_left[origins]

        kept = np.flatnonzero(losses <= spare_moves[origins])
        lengths = np.linalg.norm(velocities[kept], axis=1)
        crashes = np.zeros(len(kept), np.bool_)
        return Moves(origins[kept], actions[kept], following[kept], left_after[kept], losses[kept], lengths, crashes)

    def paper_left(self, cars: Integers) -> Floats:
        """A lower bound: no line is shorter than the straight one that covers as much on each axis."""
        to_go = self._goal.position - cars[:, : self.dimension]
        velocities = cars[:, self.dimension : VISITED]
        # A car that is leaving the goal must brake and come back. One that is to arrive from beyond it needs a run-up.
        speeds_away = np.where(velocities * to_go <= 0, np.abs(velocities), 0)
        arriving = np.array(self._goal.velocity)
        speeds_back = np.where(arriving * to_go < 0, np.abs(arriving), 0)
        on_each_axis = np.abs(to_go) + speeds_away * (speeds_away - 1) + speeds_back * (speeds_back + 1)
        paper: Floats = np.linalg.norm(on_each_axis, axis=1)
        return paper


def direct_run(course: GoalCourse, found: BranchingTrajectory, allowance: Allowance) -> BranchingTrajectory:
    """For `solve`: a run of as many moves that is shorter on paper, or else the fastest one that was found."""
    allowance.warm_up(_compile_kernels)
    check_in = giving_up_after(_MOST_SLICES, keeping_to(allowance))
    ground = GoalGround(course, FOR_THE_BEAM * allowance.memory, check_in)
    state = course.checked_state(found.start)
    changes = []
    with contextlib.suppress(GaveUpError):
        while line := ground.line_from(state):
            for action in line.actions:
                state = course.move(state, action)
                changes.append(accelerations(course.dimension)[action])
    if not changes:
        return found

    # If the search gave up on the way, the closed form finishes the run.
    rest = branching_trajectory(Configuration(state.position, state.velocity), course.goal)
    runs = []
    for planned, later_runs in zip(zip(*changes, strict=True), rest.runs, strict=True):
        planned_runs = [AccelerationRun(change, len(list(moves))) for change, moves in itertools.groupby(planned)]
        runs.append((*planned_runs, *later_runs))
    direct = BranchingTrajectory(found.start, tuple(runs), len(changes) + rest.length)
    return min(direct, found, key=moves_then_paper)


@functools.cache
def _compile_kernels() -> None:
    branching_costs([(0,)], [(0,)], (1,), (0,))
