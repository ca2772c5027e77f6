"""Making tasks for language models."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from racetrack_env.files.course_json import fields_of
from racetrack_env.files.storage import PathLike, replacing
from racetrack_env.language.answers import answer_text
from racetrack_env.language.levels import LEVELS, Level
from racetrack_env.language.prompts import PROMPT_VERSION, prompt
from racetrack_env.language.task_format import Metadata, task_from
from racetrack_env.policies.built_in import drive, greedy_policy
from racetrack_env.randomness.stream import RandomStream
from racetrack_env.replay import Racer
from solvers import Course, LimitError, Oracle, State, solve
from solvers.arguments import one_of, whole_number_in

SPLITS = ("train", "test")
_TEST_ONE_IN = 8
_MOST_DRAWS_IN_VAIN = 20_000
# On the way to a single position, the car makes a small mistake this often.
_MISTAKE_ONE_IN = 4
_WORST_MISTAKE = 2


class _Problem(NamedTuple):
    id: str
    course: Course
    oracle: Oracle
    driven: list[int]
    state: State


def generate_tasks(
    count: int, *, level: int = 1, seed: int = 0, split: str = "train", positions: bool = False
) -> Iterator[dict[str, Any]]:
    """Make tasks for a language model, as `racetrack tasks` does. No two are the same problem.

    Args:
        count: How many. A larger count begins with the same tasks.
        level: From 1, a few moves on a line, to 6, a course that needs long foresight.
        seed: A whole number from 0.
        split: "train" or "test". A problem belongs to one of them, whatever the seed.
        positions: Ask for one move from the middle of a race, and not for a whole plan.

    Returns:
        An iterator of dicts, each with a "question", an optimal "answer" and the "metadata" for `score_reply`.

    Raises:
        LimitError: While iterating, if the level runs out of new tasks.
    """
    count = whole_number_in(count, "the count", 1)
    level = whole_number_in(level, "the level", min(LEVELS), max(LEVELS))
    split = one_of(split, "the split", SPLITS)
    problems = _Problems(level, split, positions, RandomStream(seed, level))
    return (_task(problems.next(), level, split, positions) for _ in range(count))


def write_tasks(
    path: PathLike, tasks: Iterable[dict[str, Any]], overwrite: bool, progress: Callable[[int], object]
) -> None:
    """One JSON object to a line. The file appears whole or not at all."""
    with replacing(path, overwrite) as partial_file, partial_file.open("w", encoding="utf-8", newline="\n") as file:
        for task in tasks:
            file.write(task_line(task))
            progress(1)


def task_line(task: dict[str, Any]) -> str:
    return json.dumps(task) + "\n"


def problem_id(level: Level, course: Course, state: State) -> str:
    """The same for a problem wherever it lies and whichever way it faces. A change here would mix up the splits."""
    least_form = min(level.forms(course, state))
    return hashlib.sha256(json.dumps(least_form).encode()).hexdigest()[:20]


def split_of(identifier: str) -> str:
    return "test" if int(identifier, 16) % _TEST_ONE_IN == 0 else "train"


class _Problems:
    """Draws the problems of one level and split, each only once."""

    def __init__(self, level: int, split: str, positions: bool, stream: RandomStream) -> None:
        self._number = level
        self._level = LEVELS[level]
        self._split = split
        self._positions = positions
        self._stream = stream
        self._seen: set[str] = set()

    def next(self) -> _Problem:
        for _ in range(_MOST_DRAWS_IN_VAIN):
            if problem := self._drawn():
                self._seen.add(problem.id)
                return problem
        raise LimitError(
            f"level {self._number} ran out of new tasks for the {self._split} split after {len(self._seen):,}; "
            "ask for no more than that, or for a higher level"
        )

    def _drawn(self) -> _Problem | None:
        course = self._level.draw(self._stream)
        identifier = problem_id(self._level, course, course.start)
        is_used = identifier in self._seen and not self._positions
        if split_of(identifier) != self._split or is_used:
            return None
        oracle = course.oracle()
        if self._is_too_easy(course, oracle):
            return None
        if self._positions:
            return self._position_on(course, oracle)
        return _Problem(identifier, course, oracle, [], course.start)

    def _is_too_easy(self, course: Course, oracle: Oracle) -> bool:
        if not self._level.least_greedy_loss:
            return False
        greedy = drive(Racer(course, "greedy"), greedy_policy(course))
        return greedy.moves - oracle.moves_left(course.start) < self._level.least_greedy_loss

    def _position_on(self, course: Course, oracle: Oracle) -> _Problem | None:
        """Two courses can end alike, so a position must belong to the split in its own right, as well as its course."""
        # From the first two thirds of the race. After that, every level is only a matter of stopping.
        n_moves = 1 + self._stream.below(2 * int(oracle.moves_left(course.start)) // 3)
        state = course.start
        driven = []
        for _ in range(n_moves):
            tolerated = _WORST_MISTAKE if self._stream.below(_MISTAKE_ONE_IN) == 0 else 0
            losses = _losses(oracle, state)
            driven.append(self._stream.choice([action for action, loss in enumerate(losses) if loss <= tolerated]))
            state = course.move(state, driven[-1])

        identifier = problem_id(self._level, course, state)
        losses = _losses(oracle, state)
        is_easy_to_guess = 3 * losses.count(0) > len(losses)
        if split_of(identifier) != self._split or identifier in self._seen or is_easy_to_guess:
            return None
        return _Problem(identifier, course, oracle, driven, state)


def _losses(oracle: Oracle, state: State) -> list[int]:
    """They are whole and finite: no level has chance, or a crash that ends the race."""
    costs = oracle.action_costs(state)
    return [int(cost) for cost in costs - costs.min()]


def _task(problem: _Problem, level: int, split: str, is_a_position: bool) -> dict[str, Any]:
    course = problem.course
    losses = _losses(problem.oracle, problem.state)
    optimum = int(problem.oracle.moves_left(problem.state))
    best = [losses.index(0)] if is_a_position else _checked_plan(course, optimum)
    metadata = Metadata(
        id=problem.id,
        level=level,
        split=split,
        asks_for="move" if is_a_position else "plan",
        prompt_version=PROMPT_VERSION,
        course=json.dumps(fields_of(course)),
        dimension=course.dimension,
        driven=answer_text(problem.driven, course.dimension),
        optimum=optimum,
        most_moves=1 if is_a_position else LEVELS[level].most_moves,
        losses=losses,
    )
    question = prompt(course, problem.state, not is_a_position, metadata.most_moves)
    return task_from(question, answer_text(best, course.dimension), metadata)


def _checked_plan(course: Course, optimum: int) -> list[int]:
    solution = solve(course)
    if not solution.optimal or solution.length != optimum:
        raise RuntimeError(f"the oracle gives {optimum} moves for {course!r}, but the solver {solution}")
    return list(solution.trajectory.actions())
