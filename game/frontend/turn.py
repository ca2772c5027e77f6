"""The board while someone is to move: the nine choices, with whatever coaching is on."""

import itertools
import math
import re
from dataclasses import replace
from functools import partial

from game.frontend.camera import Camera, Pointer, TimedPoint, draw_pointers
from game.frontend.steering import Steering
from game.frontend.ui import Ui
from game.logic.coaching.coach import (
    BRAKING,
    PREVIEW,
    Coach,
    can_brake_to_rest,
    landing,
    move_choice,
    move_preview,
    stopping_point,
)
from game.logic.rivals.solver_jobs import StateValues
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import draw_board
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.notes import loss_color
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car, draw_crash
from racetrack_env.drawing.view import View
from racetrack_env.replay import Racer
from solvers import decode_action, encode_action
from solvers.arguments import Point

_MOST_TARGETS_RINGED = 50


def points_to_keep_in_view(player: Racer, coach: Coach) -> list[TimedPoint]:
    """Where braking would stop the car, the car, and two opposite corners of its choices: the most needed last."""
    points: list[TimedPoint] = []
    if BRAKING in coach.aids and can_brake_to_rest(player):
        points.append(_stop_of(player))
    points.append((player.state.position, player.moves))
    for side in (-1, 1):
        corner = (side,) * player.course.dimension
        points.append((landing(player, corner), player.moves + 1))
    return points


def _stop_of(player: Racer) -> TimedPoint:
    """Where and when the car would come to rest if it braked from now on."""
    top_speed = max(map(abs, player.state.velocity))
    return stopping_point(player), player.moves + top_speed


def clear_of_rings(view: View, player: Racer) -> View:
    """A copy of the view, in which a flag makes way for the rings of this player's next move."""
    accelerations = itertools.product((-1, 0, 1), repeat=player.course.dimension)
    rings = [view.spot(landing(player, acceleration), player.moves + 1) for acceleration in accelerations]
    return replace(view, keep_clear=rings)


def draw_turn(
    ui: Ui,
    camera: Camera,
    cars: list[Car],
    steering: Steering,
    choices: "Choices",
    has_arrived: bool,
    points_to_the_target: bool = True,
) -> None:
    """The rings wait until the car has nearly arrived."""
    player = choices.player
    course = choices.player.course
    player_first = sorted(cars, key=lambda car: car.racer is not player)
    for view in camera.views:
        draw_board(ui.canvas, clear_of_rings(view, player), course, player_first, player.state.visited)
        camera.take_input(ui, view, partial(steering.click, view, player))
        with ui.canvas.clipped(view.box):
            if has_arrived:
                choices.draw(ui.canvas, view, steering)
            pointers = []
            if points_to_the_target:
                target, label = scenery_of(course).target(player.state)
                pointers.append(Pointer(view.spot(target.tolist(), player.moves), label))
            pointers += [Pointer(car.spot(view), _initials(car.racer), car.color) for car in player_first[1:]]
            draw_pointers(ui.canvas, view, pointers)


def _initials(racer: Racer) -> str:
    """Such as "R" for Rookie, and "P2" for Player 2."""
    words = re.findall(r"\w+", racer.name.removesuffix("(replay)"))
    return "".join(word[0] for word in words[:2]).upper()


def draw_blocked(canvas: Canvas, view: View, racer: Racer, step: int) -> None:
    """A ring with a bar across it, at the end of each move that another car blocks at this step."""
    state = racer.states[step]
    radius = min(12, max(6, 0.45 * view.scale))
    reach = radius / math.sqrt(2)
    for action in racer.blocked.get(step, ()):
        velocity = racer.course.steered(state.velocity, decode_action(action, racer.course.dimension))
        x, y = view.spot([place + speed for place, speed in zip(state.position, velocity, strict=True)], step + 1)
        for color, width in ((theme.WHITE, 5), (theme.INK, 2.5)):
            canvas.disc((x, y), radius + width / 2, None, color, width)
            canvas.line((x - reach, y + reach), (x + reach, y - reach), color, width)


class Choices:
    """One player's options at one moment."""

    def __init__(self, player: Racer, color: theme.Color, coach: Coach, values: StateValues | None) -> None:
        self.player = player
        self._color = color
        self._aids = coach.aids
        self._about = partial(move_choice, player, coach=coach, values=values)

    def mark(self, acceleration: Point) -> tuple[str, theme.Color] | None:
        """A note for the pad."""
        if self._is_blocked(acceleration):
            return "taken", theme.INK
        choice = self._about(acceleration)
        if choice.is_hint:
            return choice.note, theme.GREEN
        if choice.lost is None:
            return (choice.note, theme.VERMILION) if choice.note else None
        return choice.note, theme.faded(loss_color(choice.lost, choice.is_fatal), 0.2, theme.INK)

    def draw(self, canvas: Canvas, view: View, steering: Steering) -> None:
        player = self.player
        coasting = (0,) * player.course.dimension
        here = view.spot(player.state.position, player.moves)
        if BRAKING in self._aids and can_brake_to_rest(player):
            stop = view.spot(*_stop_of(player))
            x, y = stop
            canvas.line(here, stop, theme.FAINT_INK)
            canvas.rectangle(Box(x - 8, y - 8, 17, 17), theme.SOFT_INK, outline=2)
        canvas.dashed(here, view.spot(landing(player, coasting), player.moves + 1), self._color)
        if steering.previewed is not None and not self._is_blocked(steering.previewed):
            self._draw_preview(canvas, view, here, steering.previewed)
        radius = min(10, max(3.5, 0.3 * view.scale))
        for choice in steering.choices(view):
            spot = view.spot(landing(player, choice), player.moves + 1)
            if not self._is_blocked(choice):
                self._draw_choice(canvas, spot, radius, choice, is_aimed=choice == steering.previewed)
        draw_blocked(canvas, view, player, player.moves)

    def _is_blocked(self, acceleration: Point) -> bool:
        return encode_action(acceleration) in self.player.blocked.get(self.player.moves, ())

    def _draw_preview(self, canvas: Canvas, view: View, here: Spot, acceleration: Point) -> None:
        preview = move_preview(self.player, acceleration)
        step = self.player.moves + 1
        canvas.line(here, view.spot(preview.end, step), self._color, 2)
        if preview.crashes:
            draw_crash(canvas, view.spot(preview.end), theme.VERMILION)
        if PREVIEW in self._aids:
            for place in preview.reached[:_MOST_TARGETS_RINGED]:
                canvas.disc(view.spot(place.tolist(), step), 21, None, theme.GREEN, 3)

    def _draw_choice(self, canvas: Canvas, spot: Spot, radius: float, acceleration: Point, is_aimed: bool) -> None:
        choice = self._about(acceleration)
        if choice.is_hint:
            canvas.disc(spot, radius + 7, None, theme.GREEN, 3.5)
        if choice.crashes:
            canvas.cross(spot, 0.8 * radius, theme.VERMILION)
        elif choice.lost is not None:
            fill = theme.faded(loss_color(choice.lost, choice.is_fatal), 0.35)
            canvas.disc(spot, radius + 1, fill, theme.INK, 2.5 if choice.lost == 0 else 1)
            if radius >= 6.5 or choice.is_fatal:
                canvas.text(choice.short_note, spot, 11, theme.INK, "center", bold=True)
        elif choice.reaches_a_target:
            canvas.disc(spot, 0.85 * radius, theme.YELLOW, self._color, 2.5)
        else:
            canvas.disc(spot, 0.85 * radius, None, self._color, 1.5)
        if is_aimed:
            canvas.disc(spot, radius + 3, None, theme.INK, 2)
