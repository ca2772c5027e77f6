"""The rules for walled circuits."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers import lookup
from solvers.arguments import Point, as_point, brief, whole_number
from solvers.budget import DEFAULT_MEMORY_LIMIT
from solvers.circuits.grid import FINISH, GATES, ROAD, START, WALL, cell_codes, checked_rows, mark_array
from solvers.circuits.reversing import reversed_grid
from solvers.circuits.road import UNREACHABLE, Road, Steps
from solvers.circuits.rule_book import DEFAULTS, CircuitRules, takes_rules
from solvers.configuration import Configuration, accelerations, as_action
from solvers.course import NO_LUCK, Course, Luck, Oracle, State, Travel
from solvers.errors import ArgumentError, CourseError

REST = (0, 0)
NO_CAP = 10**6


class SpeedRange(NamedTuple):
    """What the velocity is clipped to."""

    least_across: int
    most_across: int
    least_up: int
    most_up: int


class Repetition(NamedTuple):
    """With at least `since` laps still to follow, going back `period` laps adds `gain` moves to every state."""

    since: int
    period: int
    gain: float


class SlowWay(ABC):
    """A slow, sure way round a circuit, for a car that cannot walk.

    As with `Oracle`, the rules say only what it answers. `slow_way.py` works it out.
    """

    top_speed: float
    """The highest speed that it uses on either axis."""
    repetition: Repetition | None
    """How its laps repeat, if they do."""
    nbytes: int
    """The memory that it holds."""

    @abstractmethod
    def cost(self, state: State) -> float:
        """Rank a state by how soon the slow way finishes from it.

        Args:
            state: The car.

        Returns:
            The moves left, plus a huge penalty for each restart. Infinite where it does not lead on.
        """

    @abstractmethod
    def leads_on_from(self, state: State) -> bool:
        """Say whether the slow way serves a state.

        Args:
            state: The car.

        Returns:
            Whether it finishes from there without a restart.
        """

    @abstractmethod
    def moves_from(self, state: State) -> int:
        """Count the slow way's moves from a state that it leads on from.

        Args:
            state: The car.

        Returns:
            The moves to the finish, if nothing slips and any restart is lucky.
        """

    @abstractmethod
    def best_move(self, state: State) -> tuple[int, Luck]:
        """Choose the next move. A car that is too fast brakes first.

        Args:
            state: The car.

        Returns:
            The action, and the luck that suits it best.
        """

    @property
    @abstractmethod
    def expected_moves(self) -> float | None:
        """The mean moves of the best policy at this speed, from its worst start. None if too many to tell."""


class Circuit(Course):
    """A grid of walls and road. Each lap crosses the gates in order, then the finish.

    Args:
        grid: Rows from the top: `#` wall, `.` road, `S` start, `F` finish, `1` to `9` gates.
        name: What to call the circuit.
        **changes: The other arguments are its rules, which docs/rules.md explains. `rules` names a whole set.

    Attributes:
        grid: The rows, from the top.
        width: The number of columns.
        height: The number of rows.
        rules: Every rule as an attribute, such as `rules.slip`.
    """

    _slow_way: SlowWay | None = None

    @takes_rules(DEFAULTS)
    def __init__(self, grid: Any, name: str = "", **changes: Any) -> None:
        self.grid = checked_rows(grid)
        self.name = name
        self.dimension = 2
        self.width, self.height = len(self.grid[0]), len(self.grid)
        self.rules = CircuitRules().changed(**changes)
        self.laps = self.rules.laps
        self.slip = self.rules.slip
        self.crash = self.rules.crash
        self.max_speed = self.rules.max_speed
        self.targets = "".join(gate for gate in GATES if any(gate in row for row in self.grid)) + FINISH
        """The marks of one lap, in order."""
        if self.laps > 1 and len(self.targets) < 3:
            raise CourseError("a race of several laps needs at least two gates, or a lap could be cut short")
        self.n_targets = self.laps * len(self.targets)
        self.starts = tuple(State(cell, REST) for cell in self.cells(START))
        self.start = self.starts[len(self.starts) // 2]
        self.speed_range = self._speed_range()

    def replace(self, **changes: Any) -> "Circuit":
        """Copy the circuit, with some changes.

        Args:
            **changes: New values for any of the constructor's arguments.

        Returns:
            The changed copy.
        """
        grid = changes.pop("grid", self.grid)
        name = changes.pop("name", self.name)
        return Circuit(grid, name, rules=self.rules.changed(**changes))

    def reversed(self) -> "Circuit":
        """Turn the circuit round.

        Returns:
            The same road, to be driven the other way.
        """
        gates = self.targets.removesuffix(FINISH)
        return self.replace(grid=reversed_grid(self.grid, gates, self.road, self.steps_to))

    def mark_at(self, x: int, y: int) -> str:
        """Look at one cell.

        Args:
            x: Its column, from 0 on the left.
            y: Its row, from 0 at the bottom.

        Returns:
            Its character in the grid. Outside the grid, all is wall.
        """
        if 0 <= x < self.width and 0 <= y < self.height:
            return self.grid[self.height - 1 - y][x]
        return WALL

    def cells(self, mark: str) -> list[Point]:
        """Find the cells of one kind.

        Args:
            mark: A character of the grid, such as "S".

        Returns:
            Their positions (x, y), sorted.
        """
        cells: list[Point] = []
        for y, row in enumerate(reversed(self.grid)):
            if mark in row:
                cells += [(x, y) for x, found in enumerate(row) if found == mark]
        return sorted(cells)

    def move(self, state: State, action: int, luck: Luck = NO_LUCK) -> State:
        after, wall_at = self._drive(state, action, luck)
        if wall_at is None:
            return after
        if self.crash != "restart":
            return State(after.position, REST, after.visited, crashed=self.crash == "end")
        # Gates are given up too, or a crash after the last one would be a short cut to the finish.
        gates_this_lap = after.visited % len(self.targets)
        return self.starts[luck.restart]._replace(visited=after.visited - gates_this_lap)

    def steered(self, velocity: Point, acceleration: Point) -> Point:
        least_across, most_across, least_up, most_up = self.speed_range
        across = velocity[0] + acceleration[0]
        up = velocity[1] + acceleration[1]
        if not (least_across <= across <= most_across and least_up <= up <= most_up):
            across = max(least_across, min(most_across, across))
            up = max(least_up, min(most_up, up))
        if across == up == 0 and self.rules.keep_moving:
            return velocity
        return across, up

    def travel(self, state: State, action: int, luck: Luck = NO_LUCK) -> Travel:
        after, wall_at = self._drive(state, action, luck)
        if wall_at is None:
            return Travel(after.position)
        x, y = state.position
        across, up = after.velocity
        return Travel((x + wall_at * across, y + wall_at * up), crashes=True)

    def is_finished(self, state: State) -> bool:
        return state.visited == self.n_targets

    def can_begin_in(self, state: State) -> bool:
        """Say whether a drive may begin in a state, as a start or for practice.

        Args:
            state: The car.

        Returns:
            Whether it is at rest on plain road or on a start, in the first lap.
        """
        is_on_the_road = len(state.position) == 2 and self.mark_at(*state.position) in (ROAD, START)
        return (
            is_on_the_road
            and state.velocity == REST
            and state.visited in range(len(self.targets))
            and not state.crashed
        )

    def laps_to_follow(self, visited: int) -> int:
        """Count the laps after the one that a car is on.

        Args:
            visited: How many gates and finish lines it has crossed.

        Returns:
            That count, which is 0 in the last lap.
        """
        return self.laps - 1 - visited // len(self.targets)

    def oracle(self, memory_limit: float = DEFAULT_MEMORY_LIMIT) -> Oracle:
        return lookup.circuit_oracle(self, memory_limit)

    @property
    def has_chance(self) -> bool:
        return self.slip > 0 or (self.crash_restarts and len(self.starts) > 1)

    @property
    def crash_restarts(self) -> bool:
        return self.crash == "restart"

    def draw_luck(self, uniform: Callable[[], float]) -> Luck:
        return Luck(uniform() < self.slip, int(uniform() * len(self.starts)))

    def outcomes(self, state: State, action: int) -> dict[State, float]:
        """List what chance can make of one move.

        Args:
            state: The car.
            action: The number of its acceleration.

        Returns:
            Every state that the move can lead to, with its probability.
        """
        chances: dict[State, float] = {}
        chance_of_slipping = {False: 1 - self.slip, True: self.slip} if self.slip else {False: 1.0}
        for slipped, chance in chance_of_slipping.items():
            restarts = self.crash == "restart" and self.travel(state, action, Luck(slipped)).crashes
            n_results = len(self.starts) if restarts else 1
            for restart in range(n_results):
                after = self.move(state, action, Luck(slipped, restart))
                chances[after] = chances.get(after, 0) + chance / n_results
        return chances

    def checked_state(self, state: State | Configuration) -> State:
        """Check a caller's state, and raise `CourseError` if it cannot be one of this circuit.

        Args:
            state: A state, or a configuration for a car that has crossed no gate yet.

        Returns:
            The state, in plain integers.
        """
        if not isinstance(state, State | Configuration):
            raise CourseError(f"expected a State or a Configuration, not {brief(state)}")
        position = as_point(state.position, "the position", CourseError)
        velocity = as_point(state.velocity, "the velocity", CourseError)
        visited = state.visited if isinstance(state, State) else 0
        crashed = isinstance(state, State) and state.crashed
        if not len(position) == len(velocity) == 2 or self.mark_at(*position) == WALL:
            raise CourseError(f"{brief(position)} with velocity {brief(velocity)} is not a state on this circuit")
        if not 0 <= whole_number(visited, "visited", CourseError) <= self.n_targets:
            raise CourseError(f"visited must be from 0 to {self.n_targets}, not {brief(visited)}")
        return State(position, velocity, int(visited), bool(crashed))

    @functools.cached_property
    def codes(self) -> NDArray[np.int8]:
        """The grid as numbers, [x + 1, y + 1], within a border of wall. Walls are -2, road -1, and targets 0 on."""
        return cell_codes(mark_array(self.grid), self.targets)

    @functools.cached_property
    def road(self) -> Road:
        """The cells that a car can stand on, numbered."""
        return Road(self.codes)

    @functools.cached_property
    def steps_to(self) -> Steps:
        """[target, road cell]: king's steps along the road to that target of a lap.

        For a car that can jump, road that is cut off from the target is joined to it across the walls.
        """
        is_target = self.road.codes == np.arange(len(self.targets))[:, np.newaxis]
        steps = self.road.steps_from(is_target)
        if self.rules.can_jump:
            return np.stack([self.road.bridged(row) for row in steps])
        return steps

    @functools.cached_property
    def distances(self) -> Steps:
        """`steps_to` spread over the whole grid: [target, x + 1, y + 1]."""
        with_walls = np.pad(self.steps_to, ((0, 0), (0, 1)), constant_values=UNREACHABLE)
        return with_walls[:, self.road.numbers].reshape(-1, *self.codes.shape)

    def check_finishable(self, memory_limit: float = DEFAULT_MEMORY_LIMIT) -> None:
        """Raise `CourseError` if no policy is sure to finish.

        A car that can walk goes wherever a king can, so only other cars need a solver for this.

        Args:
            memory_limit: Bytes for that solver. Past them, it raises `LimitError`.
        """
        self.check_road_leads_on()
        if not self.rules.can_walk:
            self.slow_way(memory_limit)

    def check_road_leads_on(self) -> None:
        """Raise `CourseError` if walls that block the car cut a start off from a target."""
        for code, mark in enumerate(self.targets):
            for start in self.starts:
                if self.steps_to[code, self.road.number(start.position)] == UNREACHABLE:
                    target = "the finish" if mark == FINISH else f"gate {mark}"
                    raise CourseError(
                        f"the circuit cannot be finished: no road leads from {self.start_in_words(start)} to {target}"
                    )

    def start_in_words(self, start: State) -> str:
        """Describe a start for a message.

        Args:
            start: One of `starts`.

        Returns:
            A phrase with its row and column, counted from 1 at the top left.
        """
        x, y = start.position
        return f"the start in row {self.height - y}, column {x + 1} of the grid"

    def slow_way(self, memory: float = DEFAULT_MEMORY_LIMIT, has_time: Callable[[], bool] = lambda: True) -> SlowWay:
        """Solve the circuit at a speed that is just enough, for a car that cannot walk. That is done once, and kept.

        Args:
            memory: Bytes for its tables.
            has_time: Asked now and then. Once it says no, `LimitError` is raised.

        Returns:
            A slow, sure way to finish. If there is none, it raises `CourseError`.
        """
        if self._slow_way is None:
            self._slow_way = lookup.slow_way(self, memory, has_time)
        return self._slow_way

    @property
    def slow_way_bytes(self) -> int:
        """The memory that the slow way holds, if it has been found. It counts toward a solver's limit."""
        return self._slow_way.nbytes if self._slow_way else 0

    @functools.cached_property
    def crawling_moves(self) -> int:
        """Enough moves to finish at walking pace from any start, with a stop at every turn and no slip.

        For a car that cannot walk, twice the length of its slow way.
        """
        self.check_finishable()
        if not self.rules.can_walk:
            return 2 * max(map(self.slow_way().moves_from, self.starts))

        # For each target, the most steps to it from any cell of the target before.
        legs = []
        for target in range(len(self.targets)):
            previous = (target - 1) % len(self.targets)
            steps = self.steps_to[target][self.road.codes == previous]
            legs.append(int(steps[steps < UNREACHABLE].max()))
        # The first leg of the race begins on a start instead of the finish.
        first_leg = max(int(self.steps_to[0, self.road.number(start.position)]) for start in self.starts)
        return 2 * (self.laps * sum(legs) - legs[0] + first_leg)

    @property
    def crash_cost(self) -> int:
        """What a crash that ends the race counts as, in moves, where it has to be a finite number."""
        return max(100, 2 * self.crawling_moves)

    def _drive(self, state: State, action: int, luck: Luck) -> tuple[State, float | None]:
        """The state on the last road cell reached, and if the move crashes, how far along it."""
        change = accelerations(2)[as_action(action, 2)]
        if (luck.slipped and not self.slip) or not 0 <= luck.restart < len(self.starts):
            raise ArgumentError(f"{luck} cannot happen on this circuit")
        velocity = self.steered(state.velocity, REST if luck.slipped else change)

        position = state.position
        visited = state.visited
        must_land = self.rules.finish == "landing"
        wall_at = None
        for across, up, entered_at in crossed_cells(*velocity):
            if visited == self.n_targets:
                break
            cell = (state.position[0] + across, state.position[1] + up)
            mark = self.mark_at(*cell)
            if mark != WALL:
                position = cell
                if mark == self.targets[visited % len(self.targets)] and not (must_land and mark == FINISH):
                    visited += 1
            elif not self.rules.can_jump:
                wall_at = entered_at
                break
            elif (across, up) == velocity or not (0 <= cell[0] < self.width and 0 <= cell[1] < self.height):
                wall_at = 1.0  # once outside the grid, it is sure to land outside
                break

        if must_land:
            lands = position != state.position and (wall_at is None or self.crash == "stop")
            finish_is_next = self.targets[visited % len(self.targets)] == FINISH
            if lands and finish_is_next and self.mark_at(*position) == FINISH:
                visited += 1
        return State(position, velocity, visited), wall_at

    def _speed_range(self) -> SpeedRange:
        cap = self.max_speed or NO_CAP
        across, up = self._way_forward() if self.rules.forward_only else (0, 0)
        return SpeedRange(
            least_across=0 if across > 0 else -cap,
            most_across=0 if across < 0 else cap,
            least_up=0 if up > 0 else -cap,
            most_up=0 if up < 0 else cap,
        )

    def _way_forward(self) -> Point:
        """From the mean start to the mean finish, scaled to whole numbers."""
        if len(self.targets) > 1:
            raise CourseError("a lap must turn back, so it cannot be driven forward only; pass --no-forward-only")
        starts = np.array(self.cells(START), np.int64)
        finishes = np.array(self.cells(FINISH), np.int64)
        way = finishes.sum(axis=0) * len(starts) - starts.sum(axis=0) * len(finishes)
        if not way.any():
            raise CourseError("the start and the finish have one centre, so no way is forward; pass --no-forward-only")
        return tuple(way.tolist())

    def __getstate__(self) -> dict[str, Any]:
        """Tables are quicker to work out again than to send to another process."""
        kept = {key: value for key, value in vars(self).items() if not isinstance(value, np.ndarray | Road)}
        return kept | {"_slow_way": None}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Circuit):
            return False
        return self.grid == other.grid and self.name == other.name and self.rules == other.rules

    def __hash__(self) -> int:
        return hash(self.grid)

    def __repr__(self) -> str:
        arguments = {"grid": self.grid, "name": self.name, **self.rules.spelled_out()}
        listed = ", ".join(f"{key}={value!r}" for key, value in arguments.items())
        return f"Circuit({listed})"


def crossed_cells(across: int, up: int) -> Iterator[tuple[int, int, float]]:
    """The cells whose interior a move crosses after its first, each with the share of the move before it."""
    width = abs(across)
    height = abs(up)
    sign_across = 1 if across > 0 else -1
    sign_up = 1 if up > 0 else -1
    x = 0
    y = 0
    while x < width or y < height:
        # Which grid line comes next: the upright one at (x + 1/2) / width, the level one, or both at a corner.
        upright = (2 * x + 1) * height
        level = (2 * y + 1) * width
        entered_at = (x + 0.5) / width if upright <= level else (y + 0.5) / height
        if upright <= level:
            x += 1
        if level <= upright:
            y += 1
        yield x * sign_across, y * sign_up, entered_at
