"""The nine moves as they are drawn on the board, with whatever coaching is on."""

import math

from game.frontend.steering import Steering
from game.logic.coaching import BRAKING, LOSSES, PREVIEW, Coach, landing, move_preview, stopping_point
from game.logic.solver_jobs import StateValues
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Spot
from racetrack_env.drawing.trails import draw_crash
from racetrack_env.drawing.view import View
from racetrack_env.replay import Racer
from solvers import encode_action
from solvers.arguments import Point


def loss_color(lost: float, is_fatal: bool = False) -> theme.Color:
    return theme.GREEN if lost == 0 else theme.AMBER if lost < 2.5 and not is_fatal else theme.VERMILION


def loss_text(lost: float) -> str:
    if lost == math.inf:
        return "out"
    if lost == 0:
        return "0"
    return f"+{lost:.1f}" if lost < 9.95 and lost % 1 else f"+{lost:.0f}"


class Choices:
    """One player's options at one moment."""

    def __init__(self, player: Racer, color: theme.Color, coach: Coach, values: StateValues | None) -> None:
        self._player, self._color, self._aids = player, color, coach.aids
        self._losses = values if LOSSES in coach.aids else None
        self._hint = values.best if values and coach.owes_hint(player) else None

    def mark(self, acceleration: Point) -> tuple[str, theme.Color] | None:
        """A note for the pad."""
        action = encode_action(acceleration)
        if action == self._hint:
            return "best", theme.GREEN
        crashes = self._player.course.travel(self._player.state, action).crashes
        if self._losses is None:
            return ("wall", theme.VERMILION) if crashes else None
        lost, is_fatal = self._losses.losses[action], action in self._losses.fatal
        if crashes:
            text = "wall" if lost == math.inf else f"wall {loss_text(lost)}"
        else:
            text = "doomed" if is_fatal and lost else loss_text(lost)
        return text, theme.faded(loss_color(lost, is_fatal), 0.2, theme.INK)

    def draw(self, canvas: Canvas, view: View, steering: Steering) -> None:
        player, rest = self._player, (0,) * self._player.course.dimension
        here = view.spot(player.state.position, player.moves)
        if BRAKING in self._aids and (top_speed := max(map(abs, player.state.velocity))):
            x, y = stop = view.spot(stopping_point(player), player.moves + top_speed)
            canvas.line(here, stop, theme.FAINT_INK)
            canvas.rectangle(Box(x - 8, y - 8, 17, 17), theme.SOFT_INK, outline=2)
        canvas.dashed(here, view.spot(landing(player, rest), player.moves + 1), self._color)
        if steering.previewed is not None:
            self._draw_preview(canvas, view, here, steering.previewed)
        for choice in steering.choices(view):
            spot = view.spot(landing(player, choice), player.moves + 1)
            self._draw_choice(canvas, spot, min(10, max(3.5, 0.3 * view.scale)), choice, choice == steering.previewed)

    def _draw_preview(self, canvas: Canvas, view: View, here: Spot, acceleration: Point) -> None:
        seen, step = move_preview(self._player, acceleration), self._player.moves + 1
        canvas.line(here, view.spot(seen.end, step), self._color, 2)
        if seen.crashes:
            draw_crash(canvas, view.spot(seen.end), theme.VERMILION)
        for place in seen.reached[:50] if PREVIEW in self._aids else ():
            canvas.disc(view.spot(place.tolist(), step), 21, None, theme.GREEN, 3)

    def _draw_choice(self, canvas: Canvas, spot: Spot, radius: float, choice: Point, is_aimed: bool) -> None:
        action, state, course = encode_action(choice), self._player.state, self._player.course
        if action == self._hint:
            canvas.disc(spot, radius + 7, None, theme.GREEN, 3.5)
        if course.travel(state, action).crashes:
            canvas.cross(spot, 0.8 * radius, theme.VERMILION)
        elif self._losses:
            lost, is_fatal = self._losses.losses[action], action in self._losses.fatal
            canvas.disc(
                spot, radius + 1, theme.faded(loss_color(lost, is_fatal), 0.35), theme.INK, 2.5 if lost == 0 else 1
            )
            if radius >= 6.5 or is_fatal:
                text = "!" if is_fatal else loss_text(math.ceil(lost)) if lost <= 9 else "9+"
                canvas.text(text, spot, 11, theme.INK, "center", bold=True)
        else:
            after = course.move(state, action)
            reaches = PREVIEW in self._aids and (after.visited > state.visited or course.is_finished(after))
            canvas.disc(spot, 0.85 * radius, theme.YELLOW if reaches else None, self._color, 2.5 if reaches else 1.5)
        if is_aimed:
            canvas.disc(spot, radius + 3, None, theme.INK, 2)
