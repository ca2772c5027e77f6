"""A whole board: paper, course, trails and cars, in as many views as the dimension needs."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.cars import draw_cars
from racetrack_env.drawing.notes import NO_NOTES, Notes, draw_medal, draw_mistakes
from racetrack_env.drawing.paper import draw_axis_names, draw_paper
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car, draw_skid_marks, draw_trail
from racetrack_env.drawing.view import TIME, View, view_axes, view_boxes
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import RIVAL, Racer, Replay
from racetrack_env.text import counted
from solvers import Course
from solvers.array_types import Floats

_ROW_HEIGHT = 24
_NAMES_IN_A_ROW = 4
_MOST_NAMES = 12
_FEWEST_MOVES_IN_VIEW = 24


def fitted_views(landmarks: Floats, box: Box, racers: Sequence[Racer] = ()) -> list[View]:
    """Views that show these points and these racers' trails, all at one scale."""
    points = np.concatenate([landmarks, *(racer.segments()[:, 1] for racer in racers)])
    axes = view_axes(landmarks.shape[1])
    views = [View(part, pair) for part, pair in zip(view_boxes(box, len(axes)), axes, strict=True)]
    for view in views:
        plane = view.flatten(points)
        if view.axes[0] == TIME:
            # The time axis runs from just before the start to the last move.
            moves = max([_FEWEST_MOVES_IN_VIEW, *(racer.moves for racer in racers)])
            level = plane[0, 1]
            plane = np.concatenate((plane, [(-moves / 30, level), (moves, level)]))
        view.fit(plane)
    scale = min(view.scale for view in views)
    for view in views:
        view.scale = scale
    return views


def draw_board(
    canvas: Canvas,
    view: View,
    course: Course,
    cars: Sequence[Car],
    visited: int | None,
    whole: bool = False,
    suggestion: Car | None = None,
) -> None:
    """The first car is drawn on top. Of a suggestion, only the trail is drawn."""
    with canvas.clipped(view.box):
        draw_paper(canvas, view)
        scenery = scenery_of(course)
        scenery.draw_ground(canvas, view, visited)
        if cars:
            draw_skid_marks(canvas, view, cars[0])
        for lane, car in reversed(list(enumerate(cars))):
            draw_trail(canvas, view, car, whole, lane)
        if suggestion:
            draw_trail(canvas, view, suggestion, whole)
        scenery.draw_signs(canvas, view, visited)
        draw_cars(canvas, view, cars)
        if course.dimension != 2:
            draw_axis_names(canvas, view)


def cars_of(replay: Replay, moment: float = math.inf, is_a_race: bool = False) -> list[Car]:
    """Rivals are dashed, and keep their colours from race to race. Where none is marked, all but the first are."""
    racers = replay.racers
    rivals = [RIVAL in racer.tags for racer in racers]
    if not any(rivals) and not is_a_race:
        return [Car(racer, _color_at(index, racer), moment, dashed=index > 0) for index, racer in enumerate(racers)]
    # By name, so that people keep their colours whoever is listed first.
    players = sorted((racer for racer in racers if RIVAL not in racer.tags), key=lambda racer: racer.name)
    colors = [
        theme.RIVAL_COLORS.get(racer.name) if is_rival else theme.player_color(players.index(racer))
        for racer, is_rival in zip(racers, rivals, strict=True)
    ]
    spare = itertools.cycle([color for color in theme.GUEST_COLORS if color not in colors] or theme.GUEST_COLORS)
    return [
        Car(racer, color or next(spare), moment, dashed=is_rival)
        for racer, color, is_rival in zip(racers, colors, rivals, strict=True)
    ]


def _color_at(index: int, racer: Racer) -> theme.Color:
    """In a replay that marks no rivals. The solver's run, if it is there for comparison, looks as it does in a race."""
    is_the_solver = index > 0 and theme.RIVAL_COLORS.get(racer.name) == theme.SOLVER_COLOR
    return theme.SOLVER_COLOR if is_the_solver else theme.racer_color(index)


def standing(car: Car) -> str:
    """The moves shown so far; and at the end of a drive that did not finish, how it ended."""
    moves = counted(math.floor(car.shown), "move")
    return moves if car.shown < car.racer.moves or car.racer.finished else f"{moves}, {car.racer.outcome}"


def draw_picture(
    canvas: Canvas, replay: Replay, moment: float = math.inf, live: bool = False, notes: Notes = NO_NOTES
) -> None:
    """A replay between a caption and its rules, filling the canvas. A `live` one is still going, and has no rules."""
    cars = cars_of(replay, moment)
    named_count = min(_MOST_NAMES, max(1, len(cars)))  # with no car, there is still a row for the title
    rows = [cars[first : first + _NAMES_IN_A_ROW] for first in range(0, named_count, _NAMES_IN_A_ROW)]
    caption, board = canvas.box.cut_top(12 + _ROW_HEIGHT * len(rows))
    canvas.rectangle(canvas.box, theme.PANEL)
    rules = rules_line(replay.course)
    if rules and not live:
        foot, board = board.cut_bottom(_ROW_HEIGHT)
        canvas.text(canvas.shortened(rules, foot.width - 24, 12), (12, foot.center[1]), 12, theme.SOFT_INK)
    visited = _progress(cars[0], live) if cars else None
    for view in fitted_views(scenery_of(replay.course).landmarks, board, replay.racers):
        draw_board(canvas, view, replay.course, cars, visited, whole=not live)
        if cars:
            draw_mistakes(canvas, view, cars[0], notes.mistakes)

    _draw_caption(canvas, caption, rows, title_of(replay, notes), notes, live)


def _draw_caption(canvas: Canvas, caption: Box, rows: list[list[Car]], title: str, notes: Notes, live: bool) -> None:
    """Names are laid out from the right, and the top row last. The title gets the room that is left in that row."""
    for row, named in reversed(list(enumerate(rows))):
        x = caption.right - 12
        y = 6 + _ROW_HEIGHT * (row + 0.5)
        for car in reversed(named):
            name = canvas.shortened(car.racer.name, caption.width / (4 + 3 * len(named)), 15)
            label = f"{name}: {counted(car.racer.moves, 'move') if live else standing(car)}"
            canvas.text(label, (x, y), 15, align="right")
            x -= canvas.text_width(label, 15) + 10
            canvas.disc((x, y), 5, car.color)
            x -= 20
    left = 40 if notes.medal else 12
    canvas.text(canvas.shortened(title, x - left, 17, bold=True), (left, y), 17, bold=True)
    if notes.medal:
        draw_medal(canvas, (22, y), 11, notes.medal, notes.was_helped)


def rules_line(course: Course) -> str:
    """The rules that cannot be seen on the board, if there are any."""
    words = kind_of(course).words
    line = words.rules_in_brief(course) or words.LABEL
    return line[:1].upper() + line[1:]


def title_of(replay: Replay, notes: Notes) -> str:
    medal = notes.medal
    if medal and notes.was_helped:
        medal += ", with help"
    return " \u00b7 ".join(filter(None, ("Racetrack", replay.course.name, medal)))


def _progress(car: Car, live: bool) -> int | None:
    """How many targets the car has visited, or None once there is no next one to point out."""
    done = car.shown == car.racer.moves and (car.racer.is_over or not live)
    return None if done else car.racer.states[math.floor(car.shown)].visited
