"""Driving a policy through a suite."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from racetrack_env.agents import Agent, PolicyFault
from racetrack_env.drivers import BUILT_IN, drive, optimal_driver
from racetrack_env.envs.lanes import HOLD, TERMINATED, TRUNCATED, Lanes
from racetrack_env.envs.making import environment_for, make_lanes, start_on
from racetrack_env.evaluation.results import Episode, Evaluation
from racetrack_env.evaluation.suite import Suite, load_suite
from racetrack_env.files.replays import save_replay
from racetrack_env.files.storage import PathLike, unused_path
from racetrack_env.policies import LaneDrivers
from racetrack_env.random_courses import RandomStream
from racetrack_env.regret import move_regrets
from racetrack_env.replay import Racer, Replay
from racetrack_env.text import file_name_part
from solvers import ArgumentError, Course, CourseError, Oracle, RacetrackError
from solvers.arguments import brief, whole_number_in
from solvers.course import NO_LUCK

# Anything else would change the task, or how a failure is charged.
AGENT_SETTINGS = ("observation", "lookahead", "actions")
_BATCH, _EPISODES_WITH_CHANCE = 256, 100


class PolicyError(RacetrackError):
    """A policy raised or gave a bad action. `evaluation` holds the episodes that were complete."""

    def __init__(self, message: str, evaluation: Evaluation | None = None) -> None:
        super().__init__(message)
        self.evaluation = evaluation


def evaluate(
    policy: Any,
    suite: Suite | PathLike = "small",
    *,
    env_arguments: dict[str, Any] | None = None,
    repeats: int | None = None,
    seed: int = 0,
    regret: bool = True,
    progress: Callable[[Evaluation], object] | None = None,
) -> Evaluation:
    """Score a policy against the proven optimum.

    Args:
        policy: "optimal", "greedy", "stop-and-go", "random", "module:callable", a Stable-Baselines3 model or
            its file, or a callable from an observation to an action. With `batched = True` it gets a batch of
            observations; with a `reset` method, that is called before each episode or batch.
        suite: A suite, its name or file, or a single course.
        env_arguments: The `observation`, `lookahead` and `actions` that the policy expects.
        repeats: Episodes per course. By default 1, or 100 where chance plays a part.
        seed: For slips, start cells and the random policy.
        regret: Whether to ask the oracle what each move lost.
        progress: Called with the results so far, before the first episode and after each.
    """
    suite = suite if isinstance(suite, Suite) else load_suite(suite)
    agent = None if isinstance(policy, str) and policy in BUILT_IN else Agent(policy)
    plan = [
        (course, optimum)
        for course, optimum in zip(suite.courses, suite.optima, strict=True)
        for _ in range(_usual_repeats(course) if repeats is None else whole_number_in(repeats, "repeats", 1, 10**6))
    ]
    evaluation = Evaluation(agent.name if agent else policy, suite.name, suite.edition, seed, len(plan))
    report = progress or (lambda _: None)
    report(evaluation)
    runner, oracle = EpisodeRunner(agent or policy, suite.courses, _settings(suite, env_arguments), seed), _LastOracle()
    try:
        for index, racer, time_limit in runner.run([course for course, _ in plan]):
            evaluation.episodes.append(_scored(racer, plan[index][1], time_limit, oracle, regret))
            evaluation.racers.append(racer)
            report(evaluation)
    except PolicyError as error:
        error.evaluation = evaluation
        raise
    return evaluation


def _usual_repeats(course: Course) -> int:
    return _EPISODES_WITH_CHANCE if course.has_chance or len(course.starts) > 1 else 1


def _settings(suite: Suite, given: dict[str, Any] | None) -> dict[str, Any]:
    if unknown := [name for name in given or {} if name not in AGENT_SETTINGS]:
        raise ArgumentError(f"an evaluation can change {', '.join(AGENT_SETTINGS)}, but not {brief(unknown[0])}")
    return {name: value for name, value in suite.env_arguments.items() if name in AGENT_SETTINGS} | (given or {})


class EpisodeRunner:
    """Drives an agent, or a built-in policy by name, over courses. The game's trained rivals use it too."""

    def __init__(self, policy: Agent | str, courses: Sequence[Course], settings: dict[str, Any], seed: int) -> None:
        self._policy, self._seed = policy, whole_number_in(seed, "the seed", 0)
        self._env_id, fitting = environment_for(courses)
        self._arguments, self._lanes = fitting | settings, dict[int, Lanes]()
        if isinstance(policy, Agent):
            self._arguments |= policy.settings(make_lanes(self._env_id, 1, fitting))
            policy.check_fits(self._lanes_for(1))
        else:
            stream = RandomStream(self._seed)
            self._drivers = LaneDrivers(self._lanes_for(1), lambda course: BUILT_IN[policy](course, stream))

    def run(self, courses: Sequence[Course]) -> Iterator[tuple[int, Racer, int]]:
        """In order: each episode's index, its drive, and its time limit."""
        size = _BATCH if isinstance(self._policy, Agent) and self._policy.batched else 1
        for first in range(0, len(courses), size):
            batch, lanes = courses[first : first + size], self._lanes_for(min(size, len(courses) - first))
            for lane in range(lanes.count):
                lanes.seed(lane, self._seed, first + lane)
            racers, active, error = self._run_batch(lanes, batch)
            limits = lanes.records["move_limit"].tolist()
            yield from ((first + lane, racer, limits[lane]) for lane, racer in enumerate(racers) if lane not in active)
            if error:
                raise error

    def _lanes_for(self, count: int) -> Lanes:
        if count not in self._lanes:
            self._lanes[count] = make_lanes(self._env_id, count, self._arguments)
        return self._lanes[count]

    def _run_batch(self, lanes: Lanes, courses: Sequence[Course]) -> tuple[list[Racer], list[int], PolicyError | None]:
        observations, policy, active = start_on(lanes, courses), self._policy, list(range(lanes.count))
        name = policy if isinstance(policy, str) else policy.name
        racers = [Racer(course, name, start=lanes.state(lane)) for lane, course in enumerate(courses)]
        try:
            if isinstance(policy, Agent):
                policy.begin_episodes()
            while active:
                commands = np.full(lanes.count, HOLD, np.int64)
                chosen = (
                    policy.actions(lanes, observations, active)
                    if isinstance(policy, Agent)
                    else [self._drivers.action(0)]
                )
                commands[active] = chosen
                observations = lanes.advance(commands)
                for lane, action in zip(active, chosen, strict=True):
                    racers[lane].move(action, lanes.luck(lane) if lanes.has_chance else NO_LUCK)
                active = np.flatnonzero(~(lanes.flags[TERMINATED] | lanes.flags[TRUNCATED])).tolist()
        except PolicyFault as fault:
            racer = racers[active[0] if fault.row is None else fault.row]
            others = f" (in a batch with {len(active) - 1} more)" if fault.row is None and len(active) > 1 else ""
            error = PolicyError(f"on course {brief(racer.course.name)}{others}, at step {racer.moves}, {name} {fault}")
            error.__cause__ = fault.__cause__
            return racers, active, error
        return racers, active, None


class _LastOracle:
    """Episodes on one course follow each other, so one oracle at a time is enough."""

    _course: Course | None = None

    def of(self, course: Course) -> Oracle:
        if course is not self._course:
            self._course, self._oracle = course, course.oracle()
        return self._oracle


def _scored(racer: Racer, stored: float, time_limit: int, oracles: _LastOracle, regret: bool) -> Episode:
    course, optimum = racer.course, stored
    # With chance, only regret can say whether an episode was driven optimally.
    regret, beaten = regret or course.has_chance, racer.finished and racer.moves < stored
    if regret or beaten or len(course.starts) > 1:
        values = {start: oracles.of(course).moves_left(start) for start in course.starts}
        optimum, true = values[racer.states[0]], sum(values.values()) / len(values)
        if abs(true - stored) > 1e-5:
            raise CourseError(f"the suite gives {stored:g} as the optimum of {brief(course.name)}, but it is {true:g}")
    losses = (
        [None if lost == math.inf else lost for lost in move_regrets(oracles.of(course), racer)] if regret else None
    )
    return Episode(course.name, optimum, racer.moves, racer.finished, time_limit, losses)


def save_worst(evaluation: Evaluation, folder: PathLike, count: int) -> list[Path]:
    """Replays of the episodes with the largest gaps, each beside an optimal run from the same start."""
    paths = []
    pairs = [pair for pair in zip(evaluation.episodes, evaluation.racers, strict=True) if not pair[0].is_optimal]
    for _, racer in sorted(pairs, key=lambda pair: -pair[0].gap)[:count]:
        course = racer.course
        best = drive(Racer(course, "Optimal", start=racer.states[0]), optimal_driver(course.oracle()), evaluation.seed)
        path = unused_path(Path(folder) / f"{file_name_part(evaluation.policy)}-{file_name_part(course.name)}.json")
        paths.append(save_replay(Replay(course, [racer, best]), path))
    return paths
