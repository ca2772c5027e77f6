"""What a solver returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solvers.course import Course
from solvers.notebooks import Pictured

if TYPE_CHECKING:
    from solvers.circuits.drives import Drive
    from solvers.multipoint.route import Route
    from solvers.trajectory import BranchingTrajectory


@dataclass(frozen=True)
class Solution(Pictured):
    """A valid trajectory, and a proven lower bound on the length of every other.

    Attributes:
        trajectory: The best run that was found, as a `Trajectory`.
        lower_bound: No run has fewer moves.
        course: The course that was solved.
    """

    trajectory: "Route | Drive | BranchingTrajectory"
    lower_bound: int
    expected_length: float | None = None
    """The least expected number of moves, to within 1e-6. None if nothing slips, or if time ran out first."""
    course: Course | None = field(default=None, repr=False, compare=False)

    @property
    def length(self) -> int:
        """The number of moves in the trajectory."""
        return self.trajectory.length

    @property
    def optimal(self) -> bool:
        """Whether the lower bound proves that no run is shorter."""
        return self.lower_bound == self.length

    @property
    def visit_steps(self) -> tuple[int, ...]:
        """The step at which each city is visited, or each gate and finish line crossed."""
        return self.trajectory.visit_steps

    @property
    def order(self) -> tuple[int, ...]:
        """Every city's index once, in the order of their visits."""
        return self.trajectory.order

    def __str__(self) -> str:
        moves = "1 move" if self.length == 1 else f"{self.length:,} moves"
        if self.optimal:
            return f"{moves}, proven optimal"
        return f"{moves}, not proven optimal: the optimum is at least {self.lower_bound:,}"
