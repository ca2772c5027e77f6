"""The solver, in a process of its own: compiling holds the GIL, and no frame may wait for it."""

import functools
import multiprocessing
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from game.logic.rivals.driving import Rival
from racetrack_env.system.processes import serve_parent_only
from solvers import CityCourse, Course, Oracle, RacetrackError, solve
from solvers.compile_progress import Compiling, shown_by

Answer = TypeVar("Answer")
Arguments = ParamSpec("Arguments")

# Starting a new process takes about this long, so a job that nobody wants gets as long to end by itself.
_SECONDS_BEFORE_ABANDONING = 1.0


class JobContext:
    """What the other process keeps between jobs on one course."""

    def __init__(self, course: Course) -> None:
        self.course = course
        self.drivers: dict[object, Rival] = {}
        """The rivals who are asked for a move at a time, so that each keeps its plan."""

    @functools.cached_property
    def oracle(self) -> Oracle:
        return self.course.oracle()


@dataclass(eq=False)
class Job(Generic[Answer]):
    """One question for the other process. `SolverProcess.poll` fills in its answer or its error."""

    course: Course
    call: tuple[Callable[..., Answer], tuple[Any, ...], dict[str, Any]]
    """The function, its arguments after the context, and its keywords."""
    answer: Answer | None = None
    error: str | None = None
    done: bool = False
    cancelled: bool = False

    def cancel(self) -> None:
        self.cancelled = True


def _warm_up(context: JobContext) -> None:
    solve(context.course, time_limit=1, direct=True)
    context.oracle.action_costs(context.course.start)


def _do_nothing(_: JobContext) -> None:
    pass


def _serve(connection: Connection) -> None:
    """The other process's loop. A job comes without a course if it is on the same one as the last."""
    serve_parent_only()
    context = None
    while True:
        try:
            course, (function, arguments, keywords) = connection.recv()
        except (EOFError, OSError):
            return
        if course is not None:
            context = JobContext(course)
        try:
            with shown_by(connection.send):
                answer = function(context, *arguments, **keywords)
            connection.send((answer, None))
        except (RacetrackError, MemoryError) as error:
            connection.send((None, str(error) or "the solver ran out of memory"))


class SolverProcess:
    """Runs jobs one at a time, in the order asked. No method blocks."""

    compiling: Compiling | None
    """How far the other process has got, while it compiles."""

    def __init__(self, warms_up: bool = True) -> None:
        self._waiting: deque[Job[Any]] = deque()
        self._first_call = _warm_up if warms_up else _do_nothing
        self._start()

    @property
    def is_warm(self) -> bool:
        return self._first_job.done

    def ask(
        self,
        course: Course,
        function: Callable[Concatenate[JobContext, Arguments], Answer],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Job[Answer]:
        job = Job(course, (function, arguments, keywords))
        self._waiting.append(job)
        return job

    def poll(self) -> bool:
        """Collect an answer and hand over the next job. Return whether a job ended, or compiling got further."""
        compiling_before = self.compiling
        ended = self._running is not None and self._collect(self._running)
        while self._running is None and self._waiting:
            job = self._waiting.popleft()
            if not job.cancelled:
                self._send(job)
        return ended or self.compiling != compiling_before

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._connection.close()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, other_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(other_end,), daemon=True)
        self._process.start()
        other_end.close()
        self.compiling = None
        self._loaded_course: Course | None = None
        self._first_job: Job[None] = Job(CityCourse([(0, 0), (2, 1)]), (self._first_call, (), {}))
        self._send(self._first_job)

    def _send(self, job: Job[Any]) -> None:
        self._running: Job[Any] | None = job
        self._sent_at = time.monotonic()
        course = None if job.course is self._loaded_course else job.course
        self._loaded_course = job.course
        try:
            self._connection.send((course, job.call))
        except OSError:
            self._process.kill()  # the next poll reports it

    def _collect(self, job: Job[Any]) -> bool:
        """Return whether the job has ended. The process starts again if it died, or is stuck on a cancelled job."""
        try:
            while self._connection.poll():
                message = self._connection.recv()
                if isinstance(message, Compiling | None):  # sent ahead of the answer
                    self.compiling = message
                    continue
                job.answer, job.error = message
                job.done = True
                self._running = None
                return True
        except (EOFError, OSError):
            self.compiling = None
            job.done = True
            job.error = "the solver stopped unexpectedly"
        is_abandoned = job.cancelled and time.monotonic() - self._sent_at > _SECONDS_BEFORE_ABANDONING
        if job.done and job is self._first_job:
            self._running = None  # starting again would fail again; each later job reports the failure
        elif job.done or is_abandoned:
            self.close()
            self._start()
        return job.done


class LatestAnswer(Generic[Answer]):
    """For a question that keeps changing. One job runs at a time, and questions that were overtaken are skipped."""

    def __init__(self, solver: SolverProcess, function: Callable[..., Answer]) -> None:
        self._solver = solver
        self._function = function
        self._key: object = None
        self._job: Job[Answer] | None = None

    def about(self, key: object, course: Course, *arguments: object) -> Job[Answer] | None:
        """The finished job for this key, or None while it is being worked out."""
        if self._job is None or (self._job.done and self._key != key):
            self._key = key
            self._job = self._solver.ask(course, self._function, *arguments)
        return self._job if self._job.done else None

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._job = None
