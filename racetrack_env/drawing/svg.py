"""A canvas that writes SVG."""

import base64
import contextlib
import io
from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray
from PIL.Image import Image

from racetrack_env.drawing.canvas import HATCHING_SPACING, Align, Box, Canvas, Spot
from racetrack_env.drawing.surface import measured_width
from racetrack_env.drawing.theme import INK, Color
from racetrack_env.text import printable

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def _paint(color: Color | None) -> str:
    return "none" if color is None else "#{:02x}{:02x}{:02x}".format(*color)


def _points(spots: Sequence[Spot]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in spots)


def _placed(box: Box) -> str:
    return f'x="{box.left:.1f}" y="{box.top:.1f}" width="{box.width:.1f}" height="{box.height:.1f}"'


class SvgCanvas(Canvas):
    def __init__(self, size: tuple[int, int]) -> None:
        self.box = Box(0, 0, *size)
        self._parts: list[str] = []

    def document(self) -> str:
        width, height = self.box.width, self.box.height
        opening = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
            'font-family="Source Sans Pro, Source Sans 3, Arial, sans-serif" stroke-linecap="round">'
        )
        return "\n".join([opening, *self._parts, "</svg>", ""])

    @contextlib.contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        name = f"clip{len(self._parts)}"
        self._parts.append(f'<clipPath id="{name}"><rect {_placed(box)}/></clipPath><g clip-path="url(#{name})">')
        yield
        self._parts.append("</g>")

    def rectangle(self, box: Box, color: Color, radius: float = 0, outline: float = 0) -> None:
        paint = (
            f'fill="none" stroke="{_paint(color)}" stroke-width="{outline}"' if outline else f'fill="{_paint(color)}"'
        )
        shape = f'rx="{radius}"' if radius else 'shape-rendering="crispEdges"'
        self._parts.append(f"<rect {_placed(box)} {shape} {paint}/>")

    def rectangles(self, corners: NDArray[np.float64], color: Color, hatching: Color | None = None) -> None:
        box, paint, side = self.box, _paint(color), HATCHING_SPACING
        if hatching:
            name = f"hatching-{paint[1:]}-{_paint(hatching)[1:]}"
            self._parts.append(
                f'<pattern id="{name}" width="{side}" height="{side}" patternUnits="userSpaceOnUse">'
                f'<rect width="{side}" height="{side}" fill="{paint}"/>'
                f'<path d="M0,{side} {side},0" stroke="{_paint(hatching)}"/></pattern>'
            )
            paint = f"url(#{name})"
        inside = corners.clip((box.left, box.top) * 2, (box.right, box.bottom) * 2).round(1).tolist()
        path = "".join(f"M{left:g},{top:g}H{right:g}V{bottom:g}H{left:g}z" for left, top, right, bottom in inside)
        if path:
            self._parts.append(f'<path d="{path}" shape-rendering="crispEdges" fill="{paint}"/>')

    def line(self, start: Spot, end: Spot, color: Color, width: float = 1) -> None:
        self._parts.append(f'<path d="M{_points((start, end))}" stroke="{_paint(color)}" stroke-width="{width}"/>')

    def hairline(self, spots: Sequence[Spot], color: Color) -> None:
        self._parts.append(f'<polyline points="{_points(spots)}" fill="none" stroke="{_paint(color)}"/>')

    def disc(
        self, center: Spot, radius: float, fill: Color | None, edge: Color | None = None, width: float = 1.5
    ) -> None:
        self._parts.append(
            f'<circle cx="{center[0]:.1f}" cy="{center[1]:.1f}" r="{radius - (width / 2 if edge else 0):.1f}" '
            f'fill="{_paint(fill)}" stroke="{_paint(edge)}" stroke-width="{width}"/>'
        )

    def polygon(self, corners: Sequence[Spot], color: Color) -> None:
        self._parts.append(f'<polygon points="{_points(corners)}" fill="{_paint(color)}"/>')

    def image(self, image: Image, box: Box) -> None:
        image.save(file := io.BytesIO(), "PNG")
        source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
        self._parts.append(f'<image {_placed(box)} preserveAspectRatio="none" href="{source}"/>')

    def text(
        self, text: str, spot: Spot, size: float, color: Color = INK, align: Align = "left", bold: bool = False
    ) -> None:
        # Other fonts may stand in for ours, so the width is pinned to keep captions from colliding.
        self._parts.append(
            f'<text x="{spot[0]:.1f}" y="{spot[1] + 0.34 * size:.1f}" font-size="{size}" fill="{_paint(color)}" '
            f'font-weight="{600 if bold else 400}" text-anchor="{_ANCHORS[align]}" lengthAdjust="spacingAndGlyphs" '
            f'textLength="{self.text_width(text, size, bold)}">{escape(printable(text))}</text>'
        )

    def text_width(self, text: str, size: float, bold: bool = False) -> float:
        return measured_width(text, size, bold)
