"""Solving a tour within an allowance."""

from solvers.budget import Allowance, Progress
from solvers.course import State
from solvers.multipoint.route import BoundedRoute
from solvers.multipoint.solver import compile_kernels
from solvers.tours.errands import Errand, extreme_orders, has_two_orders, places_left
from solvers.tours.many_orders import ManyOrders
from solvers.tours.route import TourRoute
from solvers.tours.rules import TourCourse

_SECONDS_TO_TRACE_A_COORDINATE = 2e-6


class TourSolver:
    """Plans a run by the method that suits the cities left, and then finds where that run visits them."""

    def __init__(self, course: TourCourse, start: State) -> None:
        self._course = course
        self._start = start
        errand = Errand(start, places_left(course, start), course.cities[-1])
        self._planner = TwoOrders(errand) if has_two_orders(errand) else ManyOrders(errand)

    def bounds(self) -> Progress:
        return self._planner.bounds()

    def run(self, allowance: Allowance) -> BoundedRoute:
        """The shortest route, or the best that the allowance buys."""
        seconds_to_trace = _SECONDS_TO_TRACE_A_COORDINATE * self._course.n_cities * self._course.dimension
        planned = self._planner.run(allowance.leaving(seconds_to_trace))
        return BoundedRoute(TourRoute(self._course, self._start, planned.route), planned.lower_bound)


class TwoOrders:
    """An errand with two places at most, or along a line: only two orders can matter.

    The line is an axis or a diagonal, and holds the car and its velocity too. Either order may be the better, so each
    bound is the lower of their two.
    """

    def __init__(self, errand: Errand) -> None:
        self._solvers = [errand.in_order(order) for order in extreme_orders(errand.places)]

    def bounds(self) -> Progress:
        by_order = [solver.bounds() for solver in self._solvers]
        lower_bound = min(bounds.lower_bound for bounds in by_order)
        length = min(bounds.length for bounds in by_order)
        return Progress(lower_bound, length)

    def run(self, allowance: Allowance) -> BoundedRoute:
        """The likelier order goes first, and leaves half of the time to the other unless that is ruled out."""
        if len(self._solvers) == 1:
            return self._solvers[0].run(allowance)
        first, second = self._solvers
        share = 0.5
        if allowance.has_deadline:
            allowance.warm_up(compile_kernels)
            first.polish(allowance)
            second.polish(allowance)
            first, second = sorted(self._solvers, key=lambda solver: solver.bounds().length)
            if second.bounds().lower_bound >= first.bounds().length:
                share = 1

        first_result = first.run(allowance.share(share))
        second_result = second.run(allowance, useless_from=first_result.route.length)
        shorter = min(first_result.route, second_result.route, key=lambda route: route.length)
        return BoundedRoute(shorter, min(first_result.lower_bound, second_result.lower_bound))
