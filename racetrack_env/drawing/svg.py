"""A canvas that writes SVG."""

import base64
import contextlib
import io
from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape

from PIL.Image import Image

from racetrack_env.drawing.canvas import HATCHING_SPACING, Align, Box, Canvas, Spot
from racetrack_env.drawing.surface import measured_width
from racetrack_env.drawing.theme import INK, Color
from racetrack_env.text import printable
from solvers.array_types import Floats

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def paint(color: Color | None) -> str:
    """A colour as SVG and CSS write it."""
    return "none" if color is None else "#{:02x}{:02x}{:02x}".format(*color)


def _points(spots: Sequence[Spot]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in spots)


def _placed(box: Box) -> str:
    return f'x="{box.left:.1f}" y="{box.top:.1f}" width="{box.width:.1f}" height="{box.height:.1f}"'


class SvgCanvas(Canvas):
    def __init__(self, size: tuple[float, float], corner: Spot = (0, 0)) -> None:
        self.box = Box(*corner, *size)
        self._parts: list[str] = []

    def document(self) -> str:
        width, height = self.box.width, self.box.height
        opening = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
            'font-family="Source Sans Pro, Source Sans 3, Arial, sans-serif" stroke-linecap="round">'
        )
        return "\n".join([opening, *self._parts, "</svg>", ""])

    def shapes(self) -> str:
        """For a place inside another SVG."""
        return "".join(self._parts)

    @contextlib.contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        name = f"clip{len(self._parts)}"
        self._parts.append(f'<clipPath id="{name}"><rect {_placed(box)}/></clipPath><g clip-path="url(#{name})">')
        yield
        self._parts.append("</g>")

    @contextlib.contextmanager
    def sign(self, spot: Spot) -> Iterator[None]:
        self._parts.append(f'<g class="sign" style="transform-origin:{spot[0]:.1f}px {spot[1]:.1f}px">')
        yield
        self._parts.append("</g>")

    def rectangle(self, box: Box, color: Color, radius: float = 0, outline: float = 0) -> None:
        style = f'fill="none" stroke="{paint(color)}" stroke-width="{outline}"' if outline else f'fill="{paint(color)}"'
        shape = f'rx="{radius}"' if radius else 'shape-rendering="crispEdges"'
        self._parts.append(f"<rect {_placed(box)} {shape} {style}/>")

    def rectangles(self, corners: Floats, color: Color, hatching: Color | None = None) -> None:
        box = self.box
        fill = paint(color)
        side = HATCHING_SPACING
        if hatching:
            name = f"hatching-{fill[1:]}-{paint(hatching)[1:]}"
            self._parts.append(
                f'<pattern id="{name}" width="{side}" height="{side}" patternUnits="userSpaceOnUse">'
                f'<rect width="{side}" height="{side}" fill="{fill}"/>'
                f'<path d="M0,{side} {side},0" stroke="{paint(hatching)}"/></pattern>'
            )
            fill = f"url(#{name})"
        inside = corners.clip((box.left, box.top) * 2, (box.right, box.bottom) * 2).round(1).tolist()
        path = "".join(f"M{left:g},{top:g}H{right:g}V{bottom:g}H{left:g}z" for left, top, right, bottom in inside)
        if path:
            self._parts.append(f'<path d="{path}" shape-rendering="crispEdges" fill="{fill}"/>')  # with no seams

    def straight_lines(self, ends: Floats, color: Color, width: float) -> None:
        path = "".join(f"M{left:g},{top:g} {right:g},{bottom:g}" for left, top, right, bottom in ends.round(1).tolist())
        self._parts.append(f'<path d="{path}" stroke="{paint(color)}" stroke-width="{width}"/>')

    def line(self, start: Spot, end: Spot, color: Color, width: float = 1) -> None:
        self._parts.append(f'<path d="M{_points((start, end))}" stroke="{paint(color)}" stroke-width="{width}"/>')

    def hairline(self, spots: Sequence[Spot], color: Color) -> None:
        self._parts.append(f'<polyline points="{_points(spots)}" fill="none" stroke="{paint(color)}"/>')

    def disc(
        self, center: Spot, radius: float, fill: Color | None, edge: Color | None = None, width: float = 1.5
    ) -> None:
        self._parts.append(
            f'<circle cx="{center[0]:.1f}" cy="{center[1]:.1f}" r="{radius - (width / 2 if edge else 0):.1f}" '
            f'fill="{paint(fill)}" stroke="{paint(edge)}" stroke-width="{width}"/>'
        )

    def polygon(self, corners: Sequence[Spot], color: Color) -> None:
        self._parts.append(f'<polygon points="{_points(corners)}" fill="{paint(color)}"/>')

    def image(self, image: Image, box: Box) -> None:
        file = io.BytesIO()
        image.save(file, "PNG")
        source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
        self._parts.append(f'<image {_placed(box)} preserveAspectRatio="none" href="{source}"/>')

    def text(
        self, text: str, spot: Spot, size: float, color: Color = INK, align: Align = "left", bold: bool = False
    ) -> None:
        # Other fonts may stand in for ours, so the width is pinned to keep captions from colliding.
        self._parts.append(
            f'<text x="{spot[0]:.1f}" y="{spot[1] + 0.34 * size:.1f}" font-size="{size}" fill="{paint(color)}" '
            f'font-weight="{600 if bold else 400}" text-anchor="{_ANCHORS[align]}" lengthAdjust="spacingAndGlyphs" '
            f'textLength="{self.text_width(text, size, bold)}">{escape(printable(text))}</text>'
        )

    def text_width(self, text: str, size: float, bold: bool = False) -> float:
        return measured_width(text, size, bold)
