"""A circuit's optimal runs, its values, and where a policy loses moves, as panels of one picture."""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas
from racetrack_env.drawing.export import save_drawing
from racetrack_env.drawing.paper import draw_paper
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car, draw_trail
from racetrack_env.drawing.view import View
from racetrack_env.files.storage import PathLike
from racetrack_env.kinds.circuits import words
from racetrack_env.kinds.circuits.tables import first_states, states_at_rest
from racetrack_env.replay import Racer
from racetrack_env.text import counted
from solvers import Circuit, Oracle
from solvers.arguments import Point, one_of
from solvers.direct.following import LineFollower

_LONGER_SIDE = 760
_NARROWEST_PANEL = 440
_LINE = 26
_KEY_HEIGHT = 44
_SHADES = 24
_FAINTEST_SHARE = 0.01
_PIXELS_PER_LETTER = 6
_SCALE_FOR_FIGURES = 17
_MOST_MOVES = 10_000


class PolicyOnCircuit(NamedTuple):
    circuit: Circuit
    oracle: Oracle
    verdict: str
    losses: Mapping[Point, float]
    stuck: set[Point]


def save_picture(scored: PolicyOnCircuit, panels: Sequence[str], path: PathLike, overwrite: bool) -> Path:
    """Panels of a tall circuit stand side by side, and those of a wide one above each other."""
    names = [one_of(name, "a panel", _PANELS) for name in panels or _PANELS]
    circuit = scored.circuit
    scale = min(44, _LONGER_SIDE / (max(circuit.width, circuit.height) + 2))
    width = max(_NARROWEST_PANEL, round(scale * (circuit.width + 2)) + 40)
    height = round(scale * (circuit.height + 2)) + 40 + _LINE + _KEY_HEIGHT
    columns, rows = (len(names), 1) if height > width * 0.8 else (1, len(names))
    footnote = [circuit.name] if circuit.name else []
    footnote += textwrap.wrap(words.summary(circuit), columns * width // _PIXELS_PER_LETTER)
    footnote_height = 4 + 18 * len(footnote)

    def draw(canvas: Canvas) -> None:
        canvas.rectangle(canvas.box, theme.PANEL)
        foot, body = canvas.box.cut_bottom(footnote_height)
        for box, line in zip(foot.inset(4, 2).grid(1, len(footnote)), footnote, strict=True):
            _write(canvas, box, line, 12, theme.SOFT_INK)
        for name, box in zip(names, body.grid(columns, rows), strict=True):
            _draw_panel(canvas, box.inset(4, 0), scored, *_PANELS[name])

    return save_drawing(draw, (columns * width, rows * height + footnote_height), path, overwrite)


def _draw_panel(canvas: Canvas, box: Box, scored: PolicyOnCircuit, title: str, draw: "_Drawer") -> None:
    heading, rest = box.cut_top(_LINE + 4)
    key, board = rest.cut_bottom(_KEY_HEIGHT)
    _write(canvas, heading, title, 16, theme.INK, bold=True)
    scenery = scenery_of(scored.circuit)
    view = View(board, (0, 1))
    view.fit(scenery.landmarks)
    with canvas.clipped(board):
        draw_paper(canvas, view)
        scenery.draw_ground(canvas, view, None)
    draw(canvas, view, key, scored)


def _draw_runs(canvas: Canvas, view: View, key: Box, scored: PolicyOnCircuit) -> None:
    racers = []
    for start in scored.circuit.starts:
        racer = Racer(scored.circuit, "Optimal", start=start)
        # What follows a restart is the run from another start.
        has_restarted = False
        policy = LineFollower(scored.circuit, scored.oracle.direct_line)
        while not (racer.is_over or has_restarted) and racer.moves < _MOST_MOVES:
            racer.move(policy(racer.state))
            has_restarted = scored.circuit.crash == "restart" and bool(racer.crashes())
        racers.append(racer)

    with canvas.clipped(view.box):
        for index, racer in enumerate(racers):
            car = Car(racer, theme.racer_color(index))
            draw_trail(canvas, view, car, whole=True)
            canvas.disc(view.spot(racer.segments()[-1, 1].tolist()), 3, car.color)
    lengths = sorted({racer.moves for racer in racers if racer.finished})
    parts = []
    if len(lengths) > 1:
        parts.append(f"{lengths[0]} to {lengths[-1]} moves")
    elif lengths:
        parts.append(counted(lengths[0], "move"))
    if scored.circuit.slip:
        parts.append("with the slip turned off")
    caption, _ = key.cut_top(_LINE)
    _write(canvas, caption, ", ".join(parts), 13, theme.INK)


def _draw_values(canvas: Canvas, view: View, key: Box, scored: PolicyOnCircuit) -> None:
    states = states_at_rest(first_states(scored.circuit, anywhere=True))
    values = {state.position: float(scored.oracle.moves_left(state)) for state in states}
    _draw_shades(canvas, view, key, values, theme.BLUE, lambda value: f"{value:.0f}")


def _draw_losses(canvas: Canvas, view: View, key: Box, scored: PolicyOnCircuit) -> None:
    verdict, scale = key.cut_bottom(_KEY_HEIGHT / 2)
    losses = dict(scored.losses) | dict.fromkeys(scored.stuck, math.inf)
    _draw_shades(canvas, view, scale, losses, theme.VERMILION, _loss_in_brief)
    _write(canvas, verdict, scored.verdict, 13, theme.INK)


def _loss_in_brief(lost: float) -> str:
    """In three characters, or not at all."""
    if lost < 0.005 or lost >= 999.5:
        return ""
    if lost < 0.995:
        return f"{lost:.2f}".removeprefix("0")
    return f"{lost:.1f}" if lost < 9.95 else f"{lost:.0f}"


def _draw_shades(
    canvas: Canvas,
    view: View,
    key: Box,
    values: Mapping[Point, float],
    color: theme.Color,
    label: Callable[[float], str],
) -> None:
    """The darker, the larger. Each cell also has its figure where there is room, and a cross if that is infinite."""
    finite = {cell: value for cell, value in values.items() if value < math.inf}
    largest = max(finite.values(), default=0)
    shades = [theme.faded(color, 1 - (shade + 1) / _SHADES) for shade in range(_SHADES)]
    cells_by_shade: dict[int, list[Point]] = {}
    for cell, value in finite.items():
        if value > _FAINTEST_SHARE * largest:
            shade = min(_SHADES - 1, int(_SHADES * value / largest))
            cells_by_shade.setdefault(shade, []).append(cell)

    with canvas.clipped(view.box):
        half = 0.5 * view.scale - (1 if view.scale >= _SCALE_FOR_FIGURES else 0)
        for shade, cells in cells_by_shade.items():
            centers = view.to_canvas(np.array(cells, np.float64))
            canvas.rectangles(np.hstack((centers - half, centers + half)), shades[shade])
            ink = theme.WHITE if shade > 0.7 * _SHADES else theme.INK
            if view.scale >= _SCALE_FOR_FIGURES:
                for cell in cells:
                    canvas.text(label(finite[cell]), view.spot(cell), round(0.5 * view.scale), ink, "center")
        for cell in values.keys() - finite.keys():
            canvas.cross(view.spot(cell), max(2, 0.3 * view.scale), theme.INK)

    x = key.left + 8
    y = key.top + _LINE / 2
    if finite:
        canvas.text("0", (x, y), 13)
        for index, shade_color in enumerate(shades):
            canvas.rectangle(Box(x + 12 + 5 * index, y - 6, 5, 12), shade_color)
        end = f"{largest:.3g} moves"
        canvas.text(end, (x + 17 + 5 * _SHADES, y), 13)
        x += 37 + 5 * _SHADES + canvas.text_width(end, 13)
    if len(finite) < len(values):
        canvas.cross((x + 5, y), 5, theme.INK)
        canvas.text("may never finish", (x + 16, y), 13)


def _write(canvas: Canvas, box: Box, text: str, size: int, color: theme.Color, bold: bool = False) -> None:
    canvas.text(
        canvas.shortened(text, box.width - 16, size, bold), (box.left + 8, box.center[1]), size, color, bold=bold
    )


_Drawer = Callable[[Canvas, View, Box, PolicyOnCircuit], None]
_PANELS: dict[str, tuple[str, _Drawer]] = {
    "runs": ("Optimal runs from each start", _draw_runs),
    "values": ("Moves left from rest, with the best play", _draw_values),
    "losses": ("Where the policy loses moves", _draw_losses),
}
