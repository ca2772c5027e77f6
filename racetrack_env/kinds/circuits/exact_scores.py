"""The exact score of a fixed policy on one circuit, with no sampling."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from racetrack_env.envs.batch import HOLD, RESET
from racetrack_env.files.courses import load_course
from racetrack_env.files.storage import PathLike
from racetrack_env.kinds.circuits import words
from racetrack_env.text import counted, point_text, printable
from solvers import ActionError, ArgumentError, Circuit, Course, Oracle, State, encode_action
from solvers.arguments import Point, brief, number_in
from solvers.budget import DEFAULT_MEMORY_LIMIT
from solvers.configuration import as_action

_ACTIONS = 9
_CELLS_NAMED = 3
_Chances = Callable[[State], Sequence[float]]


@dataclass(frozen=True, repr=False)
class ExactScore:
    """What `exact_score` found. Cells are (x, y), counted from the bottom left."""

    circuit: Circuit
    """The circuit that was driven."""
    expected_length: float
    """The mean number of moves, over the start cells. It is infinite if the car may never finish."""
    optimum: float
    """The same for the best policy."""
    by_start: dict[Point, float]
    """The expected length from each start cell."""
    finish_probability: float
    """The chance that the car ever finishes."""
    losses: dict[Point, float]
    """The moves that it loses on each cell in an average race, the costliest first. Their sum is all that it loses."""
    loops: list[list[State]]
    """Where it never finishes: each is a set of states that the car can get into, and then goes round for ever."""
    crashes: list[State]
    """Where a crash ends the race: the states from which it may make that move."""
    _oracle: Oracle = field(compare=False)

    @property
    def gap(self) -> float:
        """The expected length / the optimum - 1."""
        return self.expected_length / self.optimum - 1

    def draw(self, path: PathLike, *panels: str, overwrite: bool = False) -> Path:
        """Draw panels side by side, to a .png or .svg file.

        Args:
            path: The file to write.
            panels: Any of "runs", the best policy's from each start with the slip turned off; "values", the least
                expected moves from rest on each cell; and "losses", where this policy loses. By default, all three.
            overwrite: Whether to replace a file that exists.

        Returns:
            The path.
        """
        from racetrack_env.kinds.circuits.score_picture import PolicyOnCircuit, save_picture

        stuck = {state.position for loop in self.loops for state in loop}
        scored = PolicyOnCircuit(self.circuit, self._oracle, self._verdict(), self.losses, stuck)
        return save_picture(scored, panels, path, overwrite)

    def _verdict(self) -> str:
        if self.expected_length == math.inf:
            return f"Finishes with probability {self.finish_probability:.4g}; the optimum is {self.optimum:.4f} moves"
        length = f"{self.expected_length:,.4f}" if self.expected_length < 1e9 else f"{self.expected_length:.4g}"
        if self.gap < 1e-6:
            return f"{length} moves expected, which is optimal"
        excess = f"{self.gap:,.2%} over" if self.gap < 10 else "against"
        return f"{length} moves expected, {excess} the optimum of {self.optimum:.4f}"

    def __repr__(self) -> str:
        summary = words.summary(self.circuit)
        lines = [f"{printable(self.circuit.name)}: {summary}" if self.circuit.name else summary, self._verdict()]
        if self.loops:
            longest_first = sorted(self.loops, key=len, reverse=True)
            places = _cells_in_words(state.position for loop in longest_first for state in loop)
            lines.append(f"It can get stuck for ever, in {counted(len(self.loops), 'loop')}, on {places}")
        if self.crashes:
            places = _cells_in_words(state.position for state in self.crashes)
            lines.append(f"It can crash out of the race from {places}")
        costliest = [(cell, lost) for cell, lost in self.losses.items() if lost < math.inf][:_CELLS_NAMED]
        if costliest:
            lines.append("It loses most on " + ", ".join(f"{point_text(cell)}: {lost:.3g}" for cell, lost in costliest))
        return "\n".join(lines)


def exact_score(
    policy: Any, circuit: Any, *, epsilon: float = 0, memory_limit: float = DEFAULT_MEMORY_LIMIT
) -> ExactScore:
    """Work out how a fixed policy does on a circuit, exactly. The start is drawn uniformly, and no time limit applies.

    Args:
        policy: "optimal"; a table over the discrete observation, which is a list, array or dictionary with an action
            or a row of nine probabilities for each; or a function of the position (x, y) and the velocity, which
            returns an action or an acceleration.
        circuit: A circuit, its name or file, or an environment that has one circuit.
        epsilon: The chance, at each move, that one of the nine actions is drawn uniformly instead.
        memory_limit: Bytes for the oracle, and as many for the states that the policy reaches.

    Returns:
        Its expected length, where it loses moves, and where it never finishes.
    """
    from solvers.circuits.policy_scores.fixed_policies import prospects_of

    circuit = circuit_from(circuit)
    epsilon = number_in(epsilon, "epsilon", 0, 1)
    oracle = circuit.oracle(memory_limit)
    optimum = sum(map(oracle.moves_left, circuit.starts)) / len(circuit.starts)
    chances = _chances_of(policy, circuit, oracle)

    def with_noise(state: State) -> list[float]:
        return [(1 - epsilon) * chance + epsilon / _ACTIONS for chance in chances(state)]

    prospects = prospects_of(circuit, with_noise, oracle, memory_limit)
    losses: Counter[Point] = Counter()
    for state, lost in prospects.losses.items():
        losses.update({state.position: lost})
    return ExactScore(
        circuit=circuit,
        expected_length=sum(prospects.lengths) / len(prospects.lengths),
        optimum=optimum,
        by_start={start.position: length for start, length in zip(circuit.starts, prospects.lengths, strict=True)},
        finish_probability=prospects.finish_probability,
        losses=dict(losses.most_common()),
        loops=prospects.loops,
        crashes=prospects.last_moves,
        _oracle=oracle,
    )


def state_observations(circuit: Any) -> NDArray[Any]:
    """List what the car observes in every state, so that a network's answers can be a table for `exact_score`.

    Args:
        circuit: A circuit, its name or file, for the vector observation; or an environment that has one circuit, for
            the observation that it gives before any wrapper.

    Returns:
        A row for each discrete observation. The first two, which stand for a race that is over, are zeros.
    """
    from racetrack_env.kinds.circuits.batch import CircuitBatch
    from racetrack_env.kinds.circuits.tabular import CRASHED, StateNumbers

    numbers = StateNumbers(circuit_from(circuit))
    racing = range(CRASHED + 1, numbers.count)
    states = list(map(numbers.state, racing))
    given_races = _races_of(circuit)
    settings = {} if given_races is None else given_races.settings_for(given_races.observation_space)

    # A car is put in each state, and held there for one step.
    races = CircuitBatch(len(states), track=numbers.circuit, **settings)
    races.advance(np.full(races.count, RESET, np.int64))
    races.states[:] = [(*state.position, *state.velocity, state.visited) for state in states]
    observations = races.advance(np.full(races.count, HOLD, np.int64))
    once_it_is_over = np.zeros((racing.start, *observations.shape[1:]), observations.dtype)
    return np.concatenate((once_it_is_over, observations))


def _races_of(given: Any) -> Any:
    """The batch of an environment, or None for anything else."""
    return getattr(getattr(given, "unwrapped", None), "races", None)


def circuit_from(given: Any) -> Circuit:
    """The circuit that a caller means by a circuit, a name, a file or an environment."""
    races = _races_of(given)
    if races is not None:
        if len(races.fixed_courses) != 1:
            raise ArgumentError("an exact score is for one circuit, and this environment does not have just one course")
        (course,) = races.fixed_courses
    else:
        course = given if isinstance(given, Course) else load_course(given)
    if not isinstance(course, Circuit):
        raise ArgumentError("an exact score is for a circuit; among cities nothing is left to chance, so use evaluate")
    course.check_finishable()
    return course


def _chances_of(policy: Any, circuit: Circuit, oracle: Oracle) -> _Chances:
    if isinstance(policy, str) and policy == "optimal":
        return lambda state: _surely(oracle.best_action(state))
    if callable(policy):
        return lambda state: _surely(_fixed_choice(policy, state))
    if isinstance(policy, Mapping | list | tuple) or np.ndim(policy) > 0:
        return _Table(policy, circuit).chances
    raise ArgumentError(
        f'a fixed policy is "optimal", a table, or a function of position and velocity, not {brief(policy)}'
    )


def _surely(action: int) -> list[float]:
    return [float(one == action) for one in range(_ACTIONS)]


def _fixed_choice(function: Callable[[Point, Point], Any], state: State) -> int:
    """It is asked twice, which soon shows up a function that draws its moves."""
    first, second = (_action_from(function(state.position, state.velocity), state) for _ in range(2))
    if first != second:
        raise ArgumentError(
            f"{_place(state)} the policy gave two different actions, so it is not fixed. "
            "Give its greedy choice, and its noise as epsilon="
        )
    return first


def _action_from(choice: Any, state: State) -> int:
    plain = choice.tolist() if hasattr(choice, "tolist") else choice
    try:
        if not isinstance(plain, list | tuple):
            return as_action(plain, 2)
        if len(plain) == 2 and all(change in (-1, 0, 1) for change in plain):
            return encode_action(map(int, plain))
    except ActionError:
        pass
    raise ActionError(
        f"{_place(state)} the policy gave {brief(choice)}; "
        "a move is an action from 0 to 8, or an acceleration such as (1, -1)"
    )


class _Table:
    """A policy with an entry for each discrete observation. Only those that the car can reach are read."""

    def __init__(self, entries: Any, circuit: Circuit) -> None:
        from racetrack_env.kinds.circuits.tabular import StateNumbers

        self._numbers = StateNumbers(circuit)
        self._entries = entries
        if not isinstance(entries, Mapping) and len(entries) != self._numbers.count:
            raise ArgumentError(
                f"the table has {len(entries):,} entries, and this circuit has {self._numbers.count:,} discrete "
                "observations under its rules. Give the environment that the table was made in"
            )

    def chances(self, state: State) -> Sequence[float]:
        number = self._numbers.number(state)
        if isinstance(self._entries, Mapping) and number not in self._entries:
            raise ArgumentError(
                f"the table has no entry for observation {number}, which the car can reach {_place(state)}. "
                "If its keys are not discrete observations, give a function of position and velocity that looks them up"
            )
        entry = np.asarray(self._entries[number])
        is_a_number = entry.dtype.kind in "iuf"
        if is_a_number and entry.shape == () and entry.item() in range(_ACTIONS):
            return _surely(int(entry))
        if is_a_number and entry.shape == (_ACTIONS,) and entry.min() >= 0 and abs(entry.sum() - 1) < 1e-5:
            chances: list[float] = (entry / entry.sum(dtype=np.float64)).tolist()
            return chances
        raise ArgumentError(
            f"entry {number} of the table is {brief(entry.tolist())}, which is neither an action from 0 to 8 nor nine "
            "probabilities. Of a table of action values, give the greedy actions: values.argmax(axis=1)"
        )


def _place(state: State) -> str:
    return f"at {point_text(state.position)} with velocity {point_text(state.velocity)}"


def _cells_in_words(cells: Iterable[Point]) -> str:
    distinct = list(dict.fromkeys(cells))
    named = ", ".join(map(point_text, distinct[:_CELLS_NAMED]))
    others = len(distinct) - _CELLS_NAMED
    return f"{named} and {counted(others, 'other cell')}" if others > 0 else named
