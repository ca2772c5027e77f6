"""Driving a policy through a suite."""

import bisect
import itertools
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from racetrack_env.errors import ScoreWarning
from racetrack_env.evaluation.critics import Critic, critic_of
from racetrack_env.evaluation.results import Episode, Evaluation
from racetrack_env.evaluation.suite import OPTIMUM_TOLERANCE, Suite, load_suite, make_suite
from racetrack_env.evaluation.training_check import shortfall_of
from racetrack_env.files.storage import PathLike
from racetrack_env.policies.regret import move_regrets
from racetrack_env.policies.rollouts import DrivenEpisode, PolicyError, drive_courses, driver_for
from racetrack_env.policies.settings import POLICY_ARGUMENTS, stated_settings
from racetrack_env.policies.user_driver import UserDriver
from racetrack_env.policies.user_policy import as_policy
from racetrack_env.policies.venues import Venue
from racetrack_env.replay import Racer
from solvers import Course, CourseError, Oracle
from solvers.arguments import brief, whole_number_in
from solvers.budget import DEFAULT_MEMORY_LIMIT

_EPISODES_WITH_CHANCE = 100


def evaluate(
    policy: Any,
    suite: Suite | Course | PathLike = "small",
    *,
    env_arguments: dict[str, Any] | None = None,
    wrappers: Sequence[Callable[[Any], Any] | str] = (),
    statistics: Any = None,
    frames: int | None = None,
    sample: bool = False,
    repeats: int | None = None,
    seed: int = 0,
    regret: bool = True,
    values: bool = False,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    progress: Callable[[Evaluation], object] | None = None,
) -> Evaluation:
    """Score a policy against the proven optimum.

    Args:
        policy: A built-in policy's name, such as "optimal" or "greedy", "module:callable", a Stable-Baselines3 model or
            its file, or a callable from an observation to an action. With `batched = True` it gets a batch of
            observations. If it has a `reset` method, or is a method of an object that has one, that is called
            before each episode or batch. An action is what the environment's `step` takes: by default a number from 0
            to 3^d - 1. The four built-in policies see the exact state, so the settings below do not apply to them.
        suite: A suite, its name or file, or a single course.
        env_arguments: The `observation`, `lookahead` and `actions` that the policy expects; and for `values`, the
            `reward`, `bonus` and `gamma` that it was trained with.
        wrappers: The Gymnasium observation wrappers that it was trained under, each a function of an environment,
            or "none". By default a live model has its own.
        statistics: For a model: a `VecNormalize`, its file, or "none". By default a live model has its own, and a
            saved one a file beside it that is known to be its own.
        frames: For a model: how many `VecFrameStack` stacked. By default, as its environment or its file shows.
        sample: For a model: draw its actions as in training, where by default it takes its most likely one.
        repeats: Episodes per course. Unless the suite says otherwise, 1, or 100 where chance plays a part.
        seed: For slips, start cells, sampling and the random policy.
        regret: Whether to ask the oracle what each move lost.
        values: Whether to compare the policy's `values` or `action_values` with the exact returns, for the `bonus`
            and `gamma` in `env_arguments`.
        memory_limit: Bytes for each oracle.
        progress: Called with the results so far, before the first episode and after each.

    Returns:
        An `Evaluation`, with the scores, every episode, and what the policy was given.

    Raises:
        ArgumentError: What a model needs was not stated, and cannot be told. The message names the argument.
        PolicyError: The policy raised, or gave a bad action.
    """
    suite = _as_suite(suite, memory_limit)
    policy = as_policy(policy, stated_settings(env_arguments, wrappers, statistics, frames, sample))
    seed = whole_number_in(seed, "the seed", 0)
    counts = _episode_counts(suite, repeats)

    venue = venue_of(suite)
    driver = driver_for(policy, venue, seed, memory_limit)
    evaluation = Evaluation(
        driver.name, suite.name, suite.edition, seed, sum(counts), suite_checksum=suite.checksum, rules=suite.rules
    )
    critic = None
    if isinstance(driver, UserDriver):
        critic = critic_of(driver, suite) if values else None
        evaluation.given = driver.given
        for caution in driver.setup.doubts + driver.setup.cautions:
            _add_caution(evaluation, caution)
    report = progress or (lambda _: None)
    report(evaluation)

    scorer = _Scorer(suite, regret, critic, memory_limit)
    episodes_up_to = list(itertools.accumulate(counts))  # the end of each course
    courses = _course_of_each_episode(suite, counts)
    episodes = drive_courses(driver, venue, courses, seed, estimator=critic.estimator if critic else None)
    try:
        for driven in episodes:
            course_number = bisect.bisect_right(episodes_up_to, driven.number)
            episode = scorer.scored(driven, course_number)
            if isinstance(driver, UserDriver) and driver.reply_counts:
                episode.replies = driver.reply_counts.replies
                episode.unreadable_replies = driver.reply_counts.unreadable
                episode.plan_ran_out = driver.reply_counts.plan_ran_out
            evaluation.episodes.append(episode)
            evaluation.racers.append(driven.racer)
            report(evaluation)
    except PolicyError as error:
        error.evaluation = evaluation
        raise
    finally:
        if isinstance(driver, UserDriver):
            evaluation.notes = driver.notes

    shortfall = shortfall_of(driver, suite) if isinstance(driver, UserDriver) else None
    if shortfall:
        _add_caution(evaluation, shortfall.caution, warn=not shortfall.is_explained)
    return evaluation


def venue_of(suite: Suite) -> Venue:
    usual = {name: value for name, value in suite.env_arguments.items() if name in POLICY_ARGUMENTS}
    return Venue.of_courses(suite.courses, usual, is_scored=True)


def _as_suite(given: Suite | Course | PathLike, memory_limit: float) -> Suite:
    if isinstance(given, Suite):
        return given
    if isinstance(given, Course):
        return make_suite(given.name, [given], memory_limit=memory_limit)
    return load_suite(given, memory_limit=memory_limit)


def _episode_counts(suite: Suite, repeats: int | None) -> list[int]:
    """How many episodes each course gets."""
    stated = suite.repeats if repeats is None else whole_number_in(repeats, "repeats", 1, 10**6)
    counts = []
    for course in suite.courses:
        episodes_differ = course.has_chance or len(course.starts) > 1
        usual = _EPISODES_WITH_CHANCE if episodes_differ else 1
        counts.append(stated or usual)
    return counts


def _course_of_each_episode(suite: Suite, counts: Sequence[int]) -> Iterator[Course]:
    """They are not listed, since there may be millions."""
    for course, count in zip(suite.courses, counts, strict=True):
        for _ in range(count):
            yield course


def _add_caution(evaluation: Evaluation, caution: str, warn: bool = True) -> None:
    """The warning is for a program that reads only the figures."""
    evaluation.cautions.append(caution)
    if warn:
        warnings.warn(f"{evaluation.policy} {caution}.", ScoreWarning, stacklevel=3)


class _Scorer:
    """Compares episodes with the oracle. Those on one course follow each other, so it keeps one oracle at a time."""

    def __init__(self, suite: Suite, wants_regrets: bool, critic: Critic | None, memory_limit: float) -> None:
        self._suite = suite
        self._wants_regrets = wants_regrets
        self._critic = critic
        self._memory_limit = memory_limit
        self._last_course: Course | None = None

    def scored(self, driven: DrivenEpisode, course_number: int) -> Episode:
        racer = driven.racer
        course = racer.course
        # With chance, only regret can say whether an episode was driven optimally.
        needs_regrets = self._wants_regrets or course.has_chance

        # The stored optimum is enough, unless the oracle is at hand anyway, or a claim to match it rests on it.
        optimum = self._suite.optima[course_number]
        seems_optimal = racer.finished and racer.moves <= optimum
        if needs_regrets or seems_optimal or len(course.starts) > 1:
            optimum = self._checked_optimum(racer, optimum)

        episode = Episode(course.name, optimum, racer.moves, racer.finished, driven.time_limit)
        episode.course_number = course_number
        if needs_regrets:
            self._add_regrets(episode, racer)
        if self._critic:
            errors = self._critic.returns.errors(self._oracle_of(course), racer, driven.estimates)
            episode.value_error = errors.of_values
            episode.action_value_error = errors.of_action_values
        return episode

    def _checked_optimum(self, racer: Racer, stored: float) -> float:
        """From the racer's own start. The suite holds the mean over all starts."""
        course = racer.course
        oracle = self._oracle_of(course)
        by_start = dict(zip(course.starts, oracle.moves_left_from_each(course.starts), strict=True))
        mean = sum(by_start.values()) / len(by_start)
        if abs(mean - stored) > OPTIMUM_TOLERANCE:
            raise CourseError(f"the suite gives {stored:g} as the optimum of {brief(course.name)}, but it is {mean:g}")
        return by_start[racer.states[0]]

    def _add_regrets(self, episode: Episode, racer: Racer) -> None:
        oracle = self._oracle_of(racer.course)
        episode.regrets = [None if lost == math.inf else lost for lost in move_regrets(oracle, racer)]
        if racer.course.has_chance and racer.state.crashed:
            crash_cost = oracle.moves_left(racer.state)
            episode.crash_cost = crash_cost if math.isfinite(crash_cost) else None
        if racer.finished:
            best_in_its_order = oracle.moves_in_the_order_of(racer.states)
            episode.order_loss = best_in_its_order - episode.optimum if best_in_its_order else None

    def _oracle_of(self, course: Course) -> Oracle:
        if course is not self._last_course:
            self._last_course = course
            self._oracle = course.oracle(self._memory_limit)
        return self._oracle
