"""The smallest kind of course: pass a mark on a line, at any speed. It shows that a new kind needs no shared code."""

import re
from dataclasses import dataclass
from types import SimpleNamespace

import msgspec
import numpy as np
from gymnasium import spaces

from racetrack_env.envs.batch import HOLD, SUCCEEDED, TERMINATED, TRUNCATED, RaceBatch
from racetrack_env.envs.single import CourseEnv
from racetrack_env.envs.vector import CourseVectorEnv
from racetrack_env.kinds.cities.scenery import CityScenery
from racetrack_env.kinds.kind import Environment, Kind
from solvers import Course, Oracle, State

FASTER, COAST, SLOW_RUN = 2, 1, 25


@dataclass(frozen=True)
class Strip(Course):
    length: int
    name: str = ""
    dimension, start = 1, State((0,), (0,))
    starts = (start,)

    def move(self, state, action, luck=None):
        speed = state.velocity[0] + action - COAST
        position = state.position[0] + speed
        return State((position,), (speed,), int(position >= self.length))

    def is_finished(self, state):
        return state.visited == 1

    def oracle(self, memory_limit=None):
        return FlatOut(self)


@dataclass
class FlatOut(Oracle):
    strip: Strip

    def moves_left(self, state):
        return 0 if state.visited else 1 + self.moves_left(self.strip.move(state, FASTER))

    def action_costs(self, state):
        return np.array([1 + self.moves_left(self.strip.move(state, action)) for action in range(3)])

    def optimal_actions(self, state):
        return np.flatnonzero(self.action_costs(state) == self.moves_left(state)).tolist()

    def best_action(self, state):
        return FASTER


class StripBatch(RaceBatch):
    progress_key, observation_space = "passed", spaces.Box(-999, 999, (3,), np.int64)

    def __init__(self, count, *, length=10, time_limit_factor=3):
        super().__init__(count, 1, "discrete")
        self._usual, self._strips, self._given = Strip(length), [None] * count, {}
        self._time_limit = time_limit_factor * SLOW_RUN

    def advance(self, commands):
        for race in np.flatnonzero(commands != HOLD):
            if commands[race] < 0:
                self._strips[race], after = self._given.pop(race, self._usual), Strip.start
                self.records[["episode", "moves", "move_limit"]][race] = (1, 0, self._time_limit)
            else:
                after = self._strips[race].move(self.state(race), int(commands[race]))
                self.records["moves"][race] += 1
            self.states[race] = (*after.position, *after.velocity, after.visited)
            self.rewards[race] = 0 if commands[race] < 0 else -1
            self.flags[[TERMINATED, SUCCEEDED], race] = after.visited
            self.flags[TRUNCATED, race] = self.records["moves"][race] >= self._time_limit
        return self.states.copy()

    def give_course(self, chosen, options):
        self._given |= dict.fromkeys(np.flatnonzero(chosen), options["strip"])

    def options_for(self, course, start):
        return {"strip": course}

    def course(self, race):
        return self._strips[race]

    def course_arrays(self):
        return {"strips": np.array([strip.length for strip in self._strips])}

    def settings_for(self, observation_space):
        return {}


class StripEnv(CourseEnv):
    env_id = "DragStrip-v0"


class StripVectorEnv(CourseVectorEnv):
    env_id = StripEnv.env_id


class Fields(msgspec.Struct, omit_defaults=True):
    length: int
    name: str = ""


KIND = Kind(
    name="strip",
    course_type=Strip,
    env_id=StripEnv.env_id,
    oracle_grows=False,
    words=SimpleNamespace(
        NOUN="a drag strip",
        LABEL="",
        rules_in_brief=lambda _: "",
        summary=lambda strip: f"a strip of {strip.length}",
        about_move=lambda strip, before, after: f"{strip.length - after.position[0]} to go.",
    ),
    policies=SimpleNamespace(
        stop_and_go=lambda strip: lambda state: COAST if state.velocity[0] else FASTER,
        whole_optimal_run=lambda oracle, start, stream: None,
    ),
    stored=SimpleNamespace(
        Fields=Fields,
        fields_of=lambda strip: Fields(strip.length, strip.name),
        course_from=lambda fields: Strip(fields.length, fields.name),
        with_options=lambda strip, options, name: strip,
    ),
    random_courses=SimpleNamespace(
        SEEDED=re.compile(r"strip:\d+"), seeded_course=lambda word, numbers: Strip(*numbers)
    ),
    scenery=lambda strip: CityScenery([(0,), (strip.length,)]),
    columns=SimpleNamespace(
        STORES_LUCK=False,
        layout=lambda arrays, episodes, dimension: {"strips": (np.int64, (episodes,))},
        check=lambda arrays, races: None,
        course=lambda arrays, races, place, number: (Strip(arrays["strips"].item(place)), Strip.start),
    ),
    arguments=SimpleNamespace(
        OF_THE_COURSES=("length",),
        for_training=lambda strips: {},
        for_driving=lambda strips, starts: {},
        written_out=lambda arguments, fixed_courses: arguments,
        names_a_course=lambda arguments: False,
    ),
    environment=lambda: Environment(StripBatch, StripEnv, StripVectorEnv),
)
