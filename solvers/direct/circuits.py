"""The ground of a circuit. A table of values says which moves lose nothing."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solvers.array_types import Floats, Integers
from solvers.circuits.road import COMPASS, UNREACHABLE, Road, Steps
from solvers.circuits.rules import Circuit, crossed_cells
from solvers.circuits.value_iteration.values import TOLERANCE
from solvers.compiled_rules import VISITED, state_row
from solvers.course import Caution, Luck, State
from solvers.direct.beam import Line, Moves
from solvers.direct.planning import MOST_MOVES_PLANNED, planned_line

_ACTIONS = range(9)
_MOST_CARS_KEPT = 20_000
_BYTES_PER_CAR = 2500  # with its nine moves, as Python objects
_MOST_MOVES_WITH_SLIP = 50
_MOST_RESTARTS_TRIED = 8
_KNIGHT = [(across, up) for across, up in itertools.product((-2, -1, 1, 2), repeat=2) if abs(across) != abs(up)]
_STEPS = np.array([*COMPASS, *_KNIGHT])
_STEP_LENGTHS = np.linalg.norm(_STEPS, axis=1)
# Steps in sixteen directions make a straight way at most 2.7% longer than it is.
_STRAIGHTENING = 0.973


class _Move(NamedTuple):
    """One item of `Moves`, without its origin."""

    action: int
    car: tuple[int, ...]
    moves_left: float
    loss: float
    length: float
    crashes: bool


class CircuitGround:
    """A `Ground` on which nothing slips, though a move is judged by what it loses on average.

    Args:
        circuit: Where the cars drive.
        moves_left: Gives the value of a state.
        distances: From `paper_distances`.
        memory: Bytes for the beam, and for the moves that it remembers.
        check_in: Called for each car. It may raise, to stop the search.
        is_doomed: If given, a move after which a crash is certain counts as a crash.
        will_slip: Whether the car that is to follow the line may slip off it, so that a long one is no use.
    """

    dimension = 2
    most_cars = 12_000

    def __init__(
        self,
        circuit: Circuit,
        moves_left: Callable[[State], float],
        distances: Floats,
        memory: float,
        check_in: Callable[[], object] = lambda: None,
        is_doomed: Callable[[State], bool] = lambda _: False,
        will_slip: bool = False,
    ) -> None:
        self.most_moves = _MOST_MOVES_WITH_SLIP if will_slip else MOST_MOVES_PLANNED
        self.widest_beam = int(min(_MOST_CARS_KEPT, memory / 2 / _BYTES_PER_CAR))  # as many again are remembered
        self._circuit = circuit
        self._moves_left = moves_left
        self._distances = distances
        self._check_in = check_in
        self._is_doomed = is_doomed
        is_finish = circuit.road.codes == len(circuit.targets) - 1
        self._lap_length = float(distances[0, is_finish].min())
        self._known_moves: dict[tuple[int, ...], list[_Move]] = {}
        self._restart_values: dict[int, float] = {}  # by the count of targets visited

    def line_from(self, starts: Sequence[State], caution: Caution | None = None) -> Line | None:
        """`planned_line` from the best of some states, which have equally many moves left, and can finish."""
        cars = np.array([state_row(state) for state in starts])
        return planned_line(self, cars, self._moves_left(starts[0]), caution)

    def moves_from(self, cars: Integers, moves_left: Floats, spare_moves: Floats) -> Moves:
        origins = []
        moves = []
        for origin, (car, spare) in enumerate(zip(cars.tolist(), spare_moves.tolist(), strict=True)):
            for move in self._moves_of(tuple(car)):
                if move.loss <= spare:
                    origins.append(origin)
                    moves.append(move)
        return Moves(
            origins=np.array(origins, np.int64),
            actions=np.array([move.action for move in moves], np.int64),
            cars=np.array([move.car for move in moves], np.int64).reshape(-1, cars.shape[1]),
            moves_left=np.array([move.moves_left for move in moves], np.float64),
            losses=np.array([move.loss for move in moves], np.float64),
            lengths=np.array([move.length for move in moves], np.float64),
            crashes=np.array([move.crashes for move in moves], np.bool_),
        )

    def paper_left(self, cars: Integers) -> Floats:
        laps_done, targets = np.divmod(cars[:, VISITED], len(self._circuit.targets))
        laps_to_follow = self._circuit.laps - 1 - laps_done
        in_this_lap = self._distances[targets, self._circuit.road.numbers_at(cars)]
        paper: Floats = in_this_lap + laps_to_follow * self._lap_length
        return paper

    def _moves_of(self, car: tuple[int, ...]) -> list[_Move]:
        if car not in self._known_moves:
            self._check_in()
            if len(self._known_moves) >= self.widest_beam:
                self._known_moves.clear()
            self._known_moves[car] = self._worked_out(State(car[:2], car[2:4], car[VISITED]))
        return self._known_moves[car]

    def _worked_out(self, state: State) -> list[_Move]:
        circuit = self._circuit
        following = [circuit.move(state, action) for action in _ACTIONS]
        values = [self._moves_left(after) for after in following]
        # Only a crash leaves the car at rest when it meant to move, and `travel` is as slow as `move`.
        travels = {action: circuit.travel(state, action) for action in _ACTIONS if not any(following[action].velocity)}
        crashes = [action in travels and travels[action].crashes for action in _ACTIONS]
        costs = [self._value_after(state, action, values[action], crashes[action]) for action in _ACTIONS]

        moves = []
        least = min(costs)
        for action, after in enumerate(following):
            if costs[action] == math.inf:
                continue
            # A slip does the same whatever was chosen, so the choice matters only when there is none.
            loss = (1 - circuit.slip) * (costs[action] - least)
            end = travels[action].end if crashes[action] else after.position
            move = _Move(
                action=action,
                car=(*after.position, *after.velocity, after.visited),
                moves_left=0 if circuit.is_over(after) else values[action],
                loss=0 if loss <= 4 * TOLERANCE else loss,
                length=math.dist(state.position, end),
                crashes=crashes[action] or self._is_doomed(after),
            )
            moves.append(move)
        return moves

    def _value_after(self, state: State, action: int, value: float, crashes: bool) -> float:
        """The value after a move that does not slip, given all the starts to which a crash may send the car."""
        circuit = self._circuit
        if not (crashes and circuit.crash_restarts and len(circuit.starts) > 1):
            return value
        visited = circuit.move(state, action).visited
        if visited not in self._restart_values:
            self._restart_values[visited] = self._restart_value(visited)
        return self._restart_values[visited]

    def _restart_value(self, visited: int) -> float:
        values = self._values_of_the_starts(visited)
        return sum(values) / len(values)

    def _values_of_the_starts(self, visited: int) -> list[float]:
        return [self._moves_left(start._replace(visited=visited)) for start in self._circuit.starts]


class LuckyGround(CircuitGround):
    """For `solve`, whose run has the best of luck: a crash restarts the car on whichever start suits it.

    `action_and_luck` reads the actions of its lines, which also say which start that is.
    """

    @staticmethod
    def action_and_luck(number: int) -> tuple[int, Luck]:
        restart, action = divmod(number, len(_ACTIONS))
        return action, Luck(restart=restart)

    def _restart_value(self, visited: int) -> float:
        return min(self._values_of_the_starts(visited))

    def _worked_out(self, state: State) -> list[_Move]:
        moves = []
        for move in super()._worked_out(state):
            if move.loss == 0:
                moves += self._best_restarts(move) if move.crashes and self._circuit.crash_restarts else [move]
        return moves

    def _best_restarts(self, crash: _Move) -> list[_Move]:
        visited = crash.car[VISITED]
        values = self._values_of_the_starts(visited)
        least = min(values)
        restarts = [restart for restart, value in enumerate(values) if value == least]
        moves = []
        for restart in restarts[:_MOST_RESTARTS_TRIED]:
            start = self._circuit.starts[restart]
            number = crash.action + len(_ACTIONS) * restart
            moves.append(
                crash._replace(action=number, car=(*start.position, *start.velocity, visited), moves_left=least)
            )
        return moves


def paper_distances(circuit: Circuit, check_in: Callable[[], object] = lambda: None) -> Floats:
    """[target, road cell]: about the shortest way on paper to the end of the lap, by that target and those after it."""
    road = circuit.road
    distances = np.empty(circuit.steps_to.shape)
    beyond = np.zeros(road.size)
    for target in reversed(range(len(circuit.targets))):
        distances[target] = _spread_from_target(road, circuit.steps_to[target], beyond, check_in)
        beyond = distances[target]
    distances *= _STRAIGHTENING
    return distances


def _spread_from_target(road: Road, king_steps: Steps, beyond: Floats, check_in: Callable[[], object]) -> Floats:
    """Go outward from a target, ring by ring. `beyond` is the way that is left from each of its cells."""
    is_target = king_steps == 0
    distances = np.full(road.size + 1, math.inf)  # the last stands for every wall
    distances[:-1][is_target] = beyond[is_target]
    # Where the car must jump a wall, no step along the road leads on.
    at_most = beyond[is_target].min() + math.sqrt(2) * king_steps

    offsets = _STEPS @ (road.stride, 1)
    crossed = [[(x * road.stride + y) for x, y, _ in crossed_cells(*step)] for step in _STEPS.tolist()]
    first_crossed = np.array([cells[0] for cells in crossed])
    second_crossed = np.array([cells[min(1, len(cells) - 1)] for cells in crossed])

    outward = np.argsort(king_steps, kind="stable")
    outward = outward[(king_steps[outward] > 0) & (king_steps[outward] < UNREACHABLE)]
    ring_starts = np.flatnonzero(np.diff(king_steps[outward])) + 1
    for first, last in itertools.pairwise([0, *ring_starts.tolist(), len(outward)]):
        check_in()
        ring = outward[first:last]
        cells = road.cells[ring, np.newaxis]
        ways = distances[road.numbers.take(cells + offsets, mode="clip")] + _STEP_LENGTHS
        for crossed_offsets in (first_crossed, second_crossed):
            ways[road.numbers.take(cells + crossed_offsets, mode="clip") == road.size] = math.inf
        shortest = ways.min(axis=1, initial=math.inf)
        distances[ring] = np.where(shortest < math.inf, shortest, at_most[ring])
    return np.where(distances[:-1] < math.inf, distances[:-1], at_most)
