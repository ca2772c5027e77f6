"""Short tours without a proof: anneal, then solve the order that comes out exactly."""

import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait

import numpy as np

from solvers.arguments import Point
from solvers.budget import Budget, Progress
from solvers.cities import CityCourse
from solvers.course import State
from solvers.multipoint.route import Route
from solvers.multipoint.tables import Integers
from solvers.solving import usable_cores
from solvers.tours.annealing import MOST_TOUCHED, Workspace, anneal
from solvers.tours.plans import BestRun, Order, solve_in_order
from solvers.tours.visits import HEAD, PLACE, VELOCITY, Run

_NEIGHBOURS, _STEPS_PER_SLICE = 12, 2000
_HOT, _COLD = 0.3, 0.035
# Beyond so many steps for each city, it is better to begin again.
_STEPS_A_CITY = 50_000
_SHARE_FOR_ANNEALING = 0.9


class Annealer:
    """It begins by stopping on the nearest city each time."""

    def __init__(self, places: Order, end: Point, start: State) -> None:
        self._start, self._end = start, end
        self._points = points = np.array([start.position, *places, end], np.int64)
        self._neighbours = np.empty((len(points), min(_NEIGHBOURS, len(points) - 1)), np.int64)
        self._first_order = np.arange(len(points), dtype=np.int64)

    def prepare(self) -> Iterator[None]:
        """Until this is done, only `first_route` may be asked for. Yields between slices."""
        columns, order, count = self._points.T.copy(), self._first_order, self._neighbours.shape[1]
        for row in range(len(order)):
            distances = np.abs(columns - columns[:, order[row], np.newaxis]).max(axis=0)
            if row + 2 < len(order):
                nearest = row + 1 + distances[order[row + 1 : -1]].argmin()
                order[[row + 1, nearest]] = order[[nearest, row + 1]]
            distances[order[row]] = np.iinfo(np.int64).max
            # The index breaks ties, so that the result does not depend on numpy's way of partitioning.
            near = np.flatnonzero(distances <= np.partition(distances, count - 1)[count - 1])
            self._neighbours[order[row]] = near[np.argsort(distances[near], kind="stable")[:count]]
            yield

    def first_route(self) -> Route:
        run = self._new_run(0)
        anneal(run, self._workspace(), 0.0, 0)
        return self._route_of(run)

    def cool(self, best: BestRun, seed: int, steps: int, budget: Budget, share_of_time: float) -> None:
        """Anneal once, for so many steps or that share of the time left, and solve the order that comes out."""
        run, space = self._new_run(seed), self._workspace()
        started, seconds = budget.elapsed, share_of_time * budget.seconds_left
        done, slice_steps = 0, max(1, min(_STEPS_PER_SLICE, steps // 20))
        while (share := max(done / steps, (budget.elapsed - started) / seconds)) < 1:
            if anneal(run, space, _HOT * (_COLD / _HOT) ** share, slice_steps) < best.trajectory.length:
                best.offer(self._route_of(run))
            done += slice_steps
            budget.report(best.bounds)
        if not budget.is_spent:
            order = tuple(map(tuple, run.rows[1:-1, PLACE].tolist()))
            best.offer(solve_in_order(order, self._end, self._start, budget.part(best.bounds)).trajectory)

    def _new_run(self, seed: int) -> Run:
        order = self._first_order.copy()
        rows = np.zeros((len(order), 3, self._points.shape[1]), np.int64)
        rows[:, PLACE] = rows[:, HEAD] = self._points[order]
        rows[0, VELOCITY] = self._start.velocity
        row_of: Integers = order.argsort().astype(np.int64)
        return Run(rows, order, row_of, np.zeros(len(order), np.int64), np.array([seed], np.uint64))

    def _workspace(self) -> Workspace:
        old_rows = np.zeros((MOST_TOUCHED + 1, 3, self._points.shape[1]), np.int64)
        return Workspace(
            self._neighbours, np.zeros(MOST_TOUCHED, np.int64), old_rows, np.zeros((MOST_TOUCHED, 2), np.int64)
        )

    def _route_of(self, run: Run) -> Route:
        waypoints = np.column_stack((run.rows[:, HEAD], run.rows[:, VELOCITY], run.costs.cumsum()))
        return Route(CityCourse(run.rows[1:, PLACE]), self._start._replace(visited=0), waypoints)

    def search_on_every_core(self, best: BestRun, budget: Budget) -> None:
        """Until the time is spent, or the bounds meet."""
        stopping, threads = threading.Event(), usable_cores()

        def check_for_stop(_: Progress) -> None:
            if stopping.is_set():
                raise CancelledError

        def work(seed: int) -> None:
            own = Budget(budget.seconds_left, budget.memory / threads, check_for_stop)
            while not own.is_spent:
                self.cool(best, seed, _STEPS_A_CITY * len(self._points), own, _SHARE_FOR_ANNEALING)
                seed += threads

        with ThreadPoolExecutor(threads) as pool:
            try:
                running = {pool.submit(work, 1 + thread) for thread in range(threads)}
                while running and best.lower_bound < best.trajectory.length:
                    done, running = wait(running, 0.02, FIRST_EXCEPTION)
                    for one in done:
                        one.result()
                    budget.report(best.bounds)
            finally:
                stopping.set()
