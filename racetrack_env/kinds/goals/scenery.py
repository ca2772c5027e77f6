"""How a race to a goal looks: a flag, with an arrow for the move that must end there."""

import math
from collections.abc import Iterator

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.flags import draw_bay, draw_flag
from racetrack_env.drawing.view import TIME, View
from racetrack_env.kinds.cities.scenery import CityScenery
from racetrack_env.text import point_text
from solvers import GoalCourse, State
from solvers.arguments import Point
from solvers.array_types import Floats


class GoalScenery:
    def __init__(self, course: GoalCourse) -> None:
        self._goal = course.goal
        before_last_move = np.subtract(course.goal.position, course.goal.velocity)
        self.landmarks = np.array([course.start.position, before_last_move, course.goal.position], np.float64)

    def target(self, state: State) -> tuple[Floats, str]:
        return self.landmarks[-1], "G"

    def way_on(self, state: State) -> Floats:
        return np.array(state.velocity, np.float64) if any(state.velocity) else self.landmarks[-1] - state.position

    def reached(self, before: State, after: State) -> Floats:
        return self.landmarks[-1:] if after.visited else self.landmarks[:0]

    def draw_ground(self, canvas: Canvas, view: View, visited: int | None) -> None:
        """On a line, the goal is a level."""
        _, tail, tip = view.to_canvas(view.flatten(self.landmarks)).tolist()
        if view.axes[0] == TIME:
            canvas.line((view.box.left, tip[1]), (view.box.right, tip[1]), theme.AMBER, 3)
        elif tail != tip:
            canvas.line(tail, tip, theme.AMBER, 7)
            canvas.arrowhead(tip, math.atan2(tip[1] - tail[1], tip[0] - tail[0]), 24, theme.AMBER)

    def draw_signs(self, canvas: Canvas, view: View, visited: int | None) -> None:
        spots = view.to_canvas(view.flatten(self.landmarks))
        x, y = spots[-1].tolist()
        if view.axes[0] == TIME:
            x = view.box.right - 30
        is_due = visited is not None
        draw_bay(canvas, (x, y), is_due)
        draw_flag(canvas, (x, y), f"Velocity {point_text(self._goal.velocity)}", is_due, spots[:-1], view)

    def draw_sketch(self, canvas: Canvas, box: Box) -> None:
        CityScenery(self.landmarks).draw_sketch(canvas, box)

    def characters(self, visited: int) -> Iterator[tuple[Point, str]]:
        yield self._goal.position, "G"
