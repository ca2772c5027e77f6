"""How much a solver may spend, and how it reports on the way."""

import math
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from solvers.arguments import brief, positive_number
from solvers.errors import ArgumentError

DEFAULT_MEMORY_LIMIT = 2 * 2**30
_SECONDS_BETWEEN_REPORTS = 0.1


class Progress(NamedTuple):
    """The optimum is at least `lower_bound` and at most `length`."""

    lower_bound: int
    length: int


class Budget:
    """A deadline, a memory limit in bytes, and someone to tell."""

    def __init__(
        self, time_limit: float | None, memory_limit: float, progress: Callable[[Progress], object] | None
    ) -> None:
        self.seconds = math.inf if time_limit is None else positive_number(time_limit, "time_limit")
        self.memory = positive_number(memory_limit, "memory_limit")
        if progress is not None and not callable(progress):
            raise ArgumentError(f"progress must be a function, not {brief(progress)}")
        self._progress = progress
        self._started = time.perf_counter()
        self._next_report = _SECONDS_BETWEEN_REPORTS

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def is_spent(self) -> bool:
        return self.elapsed >= self.seconds

    @property
    def seconds_left(self) -> float:
        """Never quite zero, so that it can be another budget's limit."""
        return max(1e-9, self.seconds - self.elapsed)

    def part(self, bounds: Callable[[], Progress], share: float = 1) -> "Budget":
        """For a step on the way, with a share of the time left. It reports these bounds in place of its own."""
        progress = self._progress and (lambda _: self.report(bounds))
        return Budget(None if self.seconds == math.inf else share * self.seconds_left, self.memory, progress)

    @property
    def is_watched(self) -> bool:
        """Whether anyone needs bounds before the end."""
        return self._progress is not None or self.seconds < math.inf

    def warm_up(self, compile_kernels: Callable[[], object]) -> None:
        """Compile or load kernels off the clock, so that the time limit is spent on solving."""
        if self.is_watched:
            started = time.perf_counter()
            compile_kernels()
            self._started += time.perf_counter() - started

    def report(self, bounds: Callable[[], Progress]) -> None:
        if self._progress is not None and self.elapsed >= self._next_report:
            self._progress(bounds())
            self._next_report = self.elapsed + _SECONDS_BETWEEN_REPORTS

    def spend_on(self, slices: Iterable[object], bounds: Callable[[], Progress]) -> bool:
        """Work through `slices`, reporting in between. Return False if time ran out first."""
        for _ in slices:
            self.report(bounds)
            if self.is_spent:
                return False
        return True
