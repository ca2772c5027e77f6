"""The arguments, spaces and tracks of `RacetrackCircuit-v0`."""

import itertools
import os
from typing import TYPE_CHECKING, Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from racetrack_env.envs import circuit_step
from racetrack_env.envs.lanes import DEFAULT_REWARD, Flags, Integers, Lanes
from racetrack_env.envs.rewards import reward_settings
from racetrack_env.files.course_json import CourseFields, course_from
from racetrack_env.files.courses import load_course, with_rules
from racetrack_env.files.documents import convert
from solvers import ArgumentError, Circuit, Course, CourseError
from solvers.arguments import brief, one_of, whole_number_in
from solvers.circuits.compiled_rules import rules_of
from solvers.circuits.grid import COMPASS, UNREACHABLE, WALL_CODE, downhill
from solvers.circuits.rules import crossed_cells
from solvers.jit import pinned

if TYPE_CHECKING:
    from racetrack_env.envs.tabular import StateNumbers, TransitionModel

_WALL_SCALE, _TARGET_SCALE, _CELLS_PER_MOVE = 4, 16, 2


class CircuitLanes(Lanes):
    progress_key = "next_gate"

    def __init__(
        self,
        count: int,
        *,
        track: Any = "oval",
        slip: float | None = None,
        crash: str | None = None,
        laps: int | None = None,
        max_speed: int | None = None,
        observation: str = "vector",
        actions: str = "discrete",
        reward: str = "default",
        bonus: float = 0.0,
        gamma: float = 1.0,
        time_limit_factor: float = 3.0,
    ) -> None:
        super().__init__(count, 2, actions)
        rules = {"slip": slip, "crash": crash, "laps": laps, "max_speed": max_speed}
        listed = track if isinstance(track, list | tuple) and track else [track]
        self.fixed_courses = self._circuits = [with_rules(_circuit(one), **rules) for one in listed]
        self.has_chance = any(circuit.has_chance for circuit in self._circuits)
        settings = reward_settings(reward, bonus, gamma, time_limit_factor)
        self._arrays = circuit_step.CircuitArrays(
            settings, self.records, *_tables(self._circuits), self.states, self.rewards, self.flags
        )
        self._numbers: StateNumbers | None = None
        self._model: TransitionModel | None = None
        self._discrete = one_of(observation, "observation", ("vector", "discrete")) == "discrete"
        self.observation_space = (
            spaces.Discrete(self._state_numbers().count)
            if self._discrete
            else spaces.Box(-1, 1, (circuit_step.OBSERVATION_SIZE,), np.float32)
        )

    def advance(self, commands: Integers) -> NDArray[Any]:
        observations = np.empty((self.count, circuit_step.OBSERVATION_SIZE), np.float32)
        if self._step is None:
            self._step = pinned(circuit_step.advance, self._arrays, commands, observations)
        self._step(self._arrays, commands, observations)
        return self._state_numbers().of_lanes(self.states, self.flags) if self._discrete else observations

    def give_course(self, chosen: Flags, options: dict[str, Any]) -> None:
        if not isinstance(options, dict) or not set(options) <= {"track", "start"}:
            raise ArgumentError(f'the reset options are "track" and "start", both indices, not {brief(options)}')
        if "track" not in options and len(self._circuits) > 1:
            raise ArgumentError('with several tracks, the "start" option needs the "track" option too')
        track = whole_number_in(options.get("track", 0), "the track option", 0, len(self._circuits) - 1)
        circuit = self._circuits[track]
        start = options.get("start")
        drawn = start is None
        self.records["restart"][chosen] = (
            -1 if drawn else whole_number_in(start, "the start option", 0, len(circuit.starts) - 1)
        )
        self.records["track"][chosen] = track

    def course(self, lane: int) -> Course:
        return self._circuits[int(self.records["track"].item(lane))]

    def course_arrays(self) -> dict[str, Integers]:
        return {"tracks": self.records["track"].copy(), "starts": self.records["restart"].copy()}

    def settings_for(self, observation_space: object) -> dict[str, Any]:
        return {"observation": "discrete" if isinstance(observation_space, spaces.Discrete) else "vector"}

    def transition_model(self) -> "TransitionModel":
        from racetrack_env.envs.tabular import TransitionModel

        settings = self._arrays.settings[0]
        if settings["reward"] != DEFAULT_REWARD:
            raise ArgumentError("the transition model is for the default reward")
        self._model = self._model or TransitionModel(self._state_numbers(), float(settings["bonus"]))
        return self._model

    def _state_numbers(self) -> "StateNumbers":
        if self._numbers is None:
            from racetrack_env.envs.tabular import StateNumbers

            if len(self._circuits) > 1:
                raise ArgumentError("discrete observations and the transition model need a single track")
            self._numbers = StateNumbers(self._circuits[0])
        return self._numbers


def _circuit(track: Any) -> Circuit:
    course = load_course(track) if isinstance(track, str | os.PathLike) else track
    if isinstance(track, dict):
        course = course_from(convert(track, CourseFields))
    if not isinstance(course, Circuit):
        raise CourseError(f"track must be a circuit, or the name or file of one, not {brief(track)}")
    course.check_finishable()
    return course


def _tables(circuits: list[Circuit]) -> tuple[Any, Any, Any, Any, Any, Any]:
    """The tracks' records, then their codes, clear moves, sights, guides and starts."""
    tracks, cells, guide_rows, starts = [], 0, 0, 0
    guides = [_guides(circuit) for circuit in circuits]
    for circuit, guide in zip(circuits, guides, strict=True):
        size, (x, y) = circuit.codes.size, circuit.start.position
        # With slip no limit is certain to be enough, so it grows faster than the time lost to slips alone.
        enough_moves = circuit.crawling_moves / (1 - circuit.slip) ** 3
        places = (cells, size, guide_rows, starts, len(circuit.starts))
        tracks.append((*rules_of(circuit), *places, enough_moves, circuit.crash_cost, guide[0, x + 1, y + 1, -1]))
        cells, guide_rows, starts = cells + size, guide_rows + size * len(guide), starts + len(circuit.starts)
    return (
        np.array(tracks, circuit_step.TRACK),
        np.concatenate([circuit.codes.ravel() for circuit in circuits]),
        np.concatenate([_clear_moves(circuit).ravel() for circuit in circuits]),
        np.concatenate([_sights(circuit).reshape(-1, circuit_step.SIGHTS) for circuit in circuits]),
        np.concatenate([guide.reshape(-1, circuit_step.GUIDES + 1) for guide in guides]),
        np.array([start.position for circuit in circuits for start in circuit.starts], np.int64),
    )


def _clear_moves(circuit: Circuit) -> Integers:
    road = np.stack([(circuit.codes != WALL_CODE) & (circuit.codes != code) for code in range(len(circuit.targets))])
    speeds = range(-circuit_step.SLOW, circuit_step.SLOW + 1)
    bits = np.zeros(road.shape, np.int64)
    for bit, velocity in enumerate(itertools.product(speeds, speeds)):
        clear = np.ones_like(road)
        for across, up, _ in crossed_cells(*velocity):
            clear &= np.roll(road, (-across, -up), (1, 2))  # the border of wall keeps this from wrapping round
        bits |= clear.astype(np.int64) << bit
    return bits


def _sights(circuit: Circuit) -> NDArray[np.float32]:
    """Per cell: its position from -1 to 1, and the free cells in each compass direction."""
    road = circuit.codes != WALL_CODE
    columns = [2 * index / (side - 1) - 1 for index, side in zip(np.indices(road.shape), road.shape, strict=True)]
    for across, up in COMPASS:
        free, clear = np.zeros(road.shape), road
        while (clear := road & np.roll(clear, (-across, -up), (0, 1))).any():
            free += clear
        columns.append(free / (free + _WALL_SCALE))
    return np.stack(columns, axis=-1).astype(np.float32)


def _guides(circuit: Circuit) -> NDArray[np.float32]:
    """Per target and cell: the direction of the road to it, its distance, and a guess at the lap's moves left."""
    guides, later = [], 0.0
    for code in reversed(range(len(circuit.targets))):
        steps = np.where(circuit.distances[code] < UNREACHABLE, circuit.distances[code], 0)
        left = steps / _CELLS_PER_MOVE + later
        guides.append(np.dstack((downhill(circuit.distances[code]), steps / (steps + _TARGET_SCALE), left)))
        later = left[circuit.codes == code - 1].min() if code else 0
    return np.stack(guides[::-1]).astype(np.float32)
