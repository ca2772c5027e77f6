"""A painted loop as a finished lap. Marks are indexed [x, y]."""

import contextlib
import itertools
import math
from collections.abc import Sequence

import numpy as np

from racetrack_env.tracks.centre_lines import CentreLine
from racetrack_env.tracks.laps import lap_from_one_line
from racetrack_env.tracks.legends import START_AND_FINISH
from racetrack_env.tracks.marking import marked
from racetrack_env.tracks.paving import POINTS_PER_CELL, Pavement
from solvers import Circuit, CourseError
from solvers.arguments import Point
from solvers.circuits.grid import MAX_SIDE, WALL, Marks, mark_array, rows_of

_BORDER = 2
_MOST_CELLS = 20_000


def joined(strokes: Sequence[Sequence[Point]], brush: int) -> list[Point]:
    """One line through the strokes, end to nearest end. It runs the way that the first stroke does."""
    line, *pieces = map(_cell_by_cell, strokes)
    while pieces:
        piece = min(pieces, key=lambda piece: min(_gaps(line[-1], piece)))
        pieces.remove(piece)
        to_its_start, to_its_end = _gaps(line[-1], piece)
        if to_its_end < to_its_start:
            piece.reverse()
        # Strokes overlap where they meet, and the line must not double back there.
        nearest = min(range(len(piece) // 2 + 1), key=lambda index: math.dist(line[-1], piece[index]))
        line += piece[nearest:]
    last_quarter = range(3 * len(line) // 4, len(line))
    closing = min(last_quarter, key=lambda index: math.dist(line[0], line[index]))
    # Stopping short spreads out any step sideways to the first cell, which would bend the finish line.
    return line[: max(1, closing + 2 - brush)]


def _cell_by_cell(stroke: Sequence[Point]) -> list[Point]:
    """A quick stroke has its points far apart."""
    cells = [stroke[0]]
    for start, end in itertools.pairwise(stroke):
        count = min(MAX_SIDE, math.ceil(math.dist(start, end)))
        between = np.rint(np.linspace(start, end, count + 1)[1:]).astype(int)
        cells += map(tuple, between.tolist())
    return cells


def _gaps(point: Point, stroke: Sequence[Point]) -> tuple[float, float]:
    return math.dist(point, stroke[0]), math.dist(point, stroke[-1])


def lap_along(marks: Marks, stroke: Sequence[Point], brush: int) -> Marks | None:
    """The marks of a lap, if the whole road is this one closed stroke. It is driven as drawn, and may cross itself."""
    road = np.pad(marks != WALL.encode(), _BORDER)
    if len(set(stroke)) < 3 or road.sum() > _MOST_CELLS:
        return None
    line = CentreLine.through(np.array(stroke, np.float64) + _BORDER, None, closed=False).resampled(1)
    lap = line.first_lap(brush) or CentreLine(line.points, None, is_lap=True)
    points = lap.resampled(1 / POINTS_PER_CELL).points

    # The lap must stay on the road.
    middles = np.rint(points).astype(np.int64)
    if (middles < 0).any() or (middles >= road.shape).any():
        return None
    middle_xs, middle_ys = middles.T
    if not road[middle_xs, middle_ys].all():
        return None

    # All of the road must be near the lap.
    cells = np.argwhere(road)
    nearest_points = np.array([np.square(points - cell).sum(axis=1).argmin() for cell in cells])
    if np.linalg.norm(points[nearest_points] - cells, axis=1).max() > brush + 1:
        return None

    width, height = road.shape
    places = np.full(road.size, -1)
    places[road.ravel()] = nearest_points
    flat_middles = middle_xs * height + middle_ys
    paved = Pavement((width, height), True, flat_middles, max(3, brush) * POINTS_PER_CELL, places)
    with contextlib.suppress(CourseError):
        return _checked(marked(paved)[_BORDER:-_BORDER, _BORDER:-_BORDER])
    return None


def lap_through(marks: Marks, line: Sequence[Point], heading: Point) -> Marks | None:
    """The marks of a lap that leaves this line from wall to wall with this heading, if the line is on a loop."""
    with_line = marks.copy()
    for x, y in line:
        with_line[x, y] = START_AND_FINISH
    with contextlib.suppress(CourseError):
        lap = Circuit(rows_of(_checked(lap_from_one_line(with_line))))
        forward = np.mean([start.position for start in lap.starts], axis=0) - np.mean(line, axis=0)
        if forward @ heading < 0:
            lap = lap.reversed()
        return mark_array(lap.grid)
    return None


def _checked(marks: Marks) -> Marks:
    Circuit(rows_of(marks)).check_finishable()
    return marks
