"""What is known about a replay beyond its moves: where the first racer lost time, and its medal."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Canvas, Spot
from racetrack_env.drawing.trails import Car
from racetrack_env.drawing.view import View
from solvers import Solution

MEDAL_COLORS = {"Gold": (247, 205, 70), "Silver": (203, 209, 218), "Bronze": (214, 152, 100)}
_MOST_MARKED = 150


class Notes(NamedTuple):
    mistakes: Mapping[int, float]
    """The moves lost, by the step from which each mistake was made."""
    medal: str | None = None
    was_helped: bool = False
    solution: Solution | None = None
    """Where the replay is of a solution: that one."""
    is_challenge: bool = False
    """Whether a web page is to hide every line until its visitor has raced."""


NO_NOTES = Notes({})


def loss_color(lost: float, is_fatal: bool = False) -> theme.Color:
    if lost == 0:
        return theme.GREEN
    return theme.AMBER if lost < 2.5 and not is_fatal else theme.VERMILION


def loss_label(lost: float) -> str:
    if lost == math.inf:
        return "!"
    return f"+{math.ceil(lost)}" if lost <= 9 else "9+"


def draw_mistakes(canvas: Canvas, view: View, car: Car, mistakes: Mapping[int, float]) -> None:
    """Each hangs from the place where its move began, once the car has been there."""
    with canvas.clipped(view.box):
        made = [step for step in mistakes if step <= car.shown]
        for step in made[-_MOST_MARKED:]:
            x, y = view.spot(car.racer.states[step].position, step)
            if view.box.holds((x, y)):
                badge = (x + 14, y + 16)
                canvas.line((x, y), badge, theme.INK)
                canvas.disc(badge, 10, theme.faded(loss_color(mistakes[step]), 0.35), theme.INK, 1)
                canvas.text(loss_label(mistakes[step]), badge, 11, theme.INK, "center", bold=True)


def draw_medal(canvas: Canvas, center: Spot, radius: float, medal: str, helped: bool) -> None:
    """Its letter tells it apart without colour. One that was won with help is hollow."""
    color = MEDAL_COLORS[medal]
    canvas.disc(center, radius, theme.WHITE if helped else color, theme.faded(color, 0.25, theme.INK), radius / 6)
    canvas.text(medal[0], center, round(1.25 * radius), theme.INK, "center", bold=True)
