"""What a board is drawn on. Coordinates are logical pixels, with y pointing down."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Literal, NamedTuple

from racetrack_env.drawing.theme import INK, Color
from solvers.array_types import Floats

if TYPE_CHECKING:
    from PIL.Image import Image

Spot = tuple[float, float]
Align = Literal["left", "center", "right"]
Figure = tuple[tuple[Color, tuple[Spot, ...]], ...]
"""Polygons about the origin, the lowest first."""

HATCHING_SPACING = 9
_DASH_SPACING = 9
_INKED_SHARE_OF_A_DASH = 0.55
LONGEST_TEXT = 300


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def center(self) -> Spot:
        return self.left + self.width / 2, self.top + self.height / 2

    def holds(self, spot: Spot) -> bool:
        left, top, width, height = self
        return left <= spot[0] < left + width and top <= spot[1] < top + height

    def inset(self, across: float, down: float | None = None) -> "Box":
        down = across if down is None else down
        return Box(self.left + across, self.top + down, self.width - 2 * across, self.height - 2 * down)

    def centered(self, width: float, height: float) -> "Box":
        return self.inset(max(0, self.width - width) / 2, max(0, self.height - height) / 2)

    def cut_top(self, height: float, gap: float = 0) -> tuple["Box", "Box"]:
        """A strip from the top, and what is left."""
        remainder = self._replace(top=self.top + height + gap, height=self.height - height - gap)
        return self._replace(height=height), remainder

    def cut_bottom(self, height: float, gap: float = 0) -> tuple["Box", "Box"]:
        """A strip from the bottom, and what is left."""
        remainder, strip = self.cut_top(self.height - height - gap, gap)
        return strip, remainder

    def cut_left(self, width: float, gap: float = 0) -> tuple["Box", "Box"]:
        """A strip from the left, and what is left."""
        remainder = self._replace(left=self.left + width + gap, width=self.width - width - gap)
        return self._replace(width=width), remainder

    def cut_right(self, width: float, gap: float = 0) -> tuple["Box", "Box"]:
        """A strip from the right, and what is left."""
        remainder, strip = self.cut_left(self.width - width - gap, gap)
        return strip, remainder

    def grid(self, columns: int, rows: int = 1, gap: float = 0) -> list["Box"]:
        """Equal boxes, in reading order."""
        width = (self.width + gap) / columns
        height = (self.height + gap) / rows
        return [
            Box(self.left + column * width, self.top + row * height, width - gap, height - gap)
            for row in range(rows)
            for column in range(columns)
        ]


class Canvas(ABC):
    box: Box

    @abstractmethod
    def clipped(self, box: Box) -> AbstractContextManager[None]: ...

    def sign(self, spot: Spot) -> AbstractContextManager[None]:
        """What is drawn in this context marks a spot. On a web page it keeps its size when the board is zoomed."""
        return nullcontext()

    @abstractmethod
    def rectangle(self, box: Box, color: Color, radius: float = 0, outline: float = 0) -> None: ...

    @abstractmethod
    def line(self, start: Spot, end: Spot, color: Color, width: float = 1) -> None: ...

    @abstractmethod
    def hairline(self, spots: Sequence[Spot], color: Color) -> None:
        """A thin line through many spots: the cheap way to draw a lot."""

    @abstractmethod
    def disc(
        self, center: Spot, radius: float, fill: Color | None, edge: Color | None = None, width: float = 1.5
    ) -> None: ...

    @abstractmethod
    def polygon(self, corners: Sequence[Spot], color: Color) -> None: ...

    @abstractmethod
    def image(self, image: "Image", box: Box) -> None:
        """An RGB picture, stretched over a box."""

    @abstractmethod
    def text(
        self, text: str, spot: Spot, size: float, color: Color = INK, align: Align = "left", bold: bool = False
    ) -> None:
        """One line, centred vertically on `spot`."""

    @abstractmethod
    def text_width(self, text: str, size: float, bold: bool = False) -> float: ...

    def dots(self, centers: Floats, radius: float, color: Color) -> None:
        for x, y in centers.tolist():
            self.disc((x, y), radius, color)

    @abstractmethod
    def rectangles(self, corners: Floats, color: Color, hatching: Color | None = None) -> None:
        """Many at once, each as (left, top, right, bottom)."""

    @abstractmethod
    def straight_lines(self, ends: Floats, color: Color, width: float) -> None:
        """Many level or upright lines at once, each as (left, top, right, bottom)."""

    def figure(self, figure: Figure, spot: Spot, angle: float, size: float) -> None:
        """Draw it with its origin at `spot`, turned by `angle` radians and enlarged by `size`."""
        across, down = size * math.cos(angle), size * math.sin(angle)
        for color, corners in figure:
            turned = [(spot[0] + x * across - y * down, spot[1] + x * down + y * across) for x, y in corners]
            self.polygon(turned, color)

    def shortened(self, text: str, width: float, size: float, bold: bool = False) -> str:
        """The text, cut off with an ellipsis if it is wider than `width`."""
        if len(text) < LONGEST_TEXT and self.text_width(text, size, bold) <= width:
            return text
        text = text[:LONGEST_TEXT]
        while text and self.text_width(text + "…", size, bold) > width:
            dropped = 1 + len(text) // 20
            text = text[:-dropped]
        return text.rstrip() + "…"

    def dashed(self, start: Spot, end: Spot, color: Color, width: float = 1.5) -> None:
        visible = clip_line(start, end, self.box)
        if visible is None:
            return
        (x, y), (last_x, last_y) = visible
        dashes = max(1, round(math.dist(*visible) / _DASH_SPACING))
        across, down = (last_x - x) / dashes, (last_y - y) / dashes
        for dash in range(dashes):
            inked = dash + _INKED_SHARE_OF_A_DASH
            self.line((x + across * dash, y + down * dash), (x + across * inked, y + down * inked), color, width)

    def arrowhead(self, tip: Spot, angle: float, size: float, color: Color) -> None:
        wings = [
            (tip[0] - size * math.cos(angle + turn), tip[1] - size * math.sin(angle + turn)) for turn in (-0.45, 0.45)
        ]
        notch = (tip[0] - 0.68 * size * math.cos(angle), tip[1] - 0.68 * size * math.sin(angle))
        self.polygon([tip, wings[0], notch, wings[1]], color)

    def cross(self, center: Spot, radius: float, color: Color, width: float = 2) -> None:
        x, y = center
        self.line((x - radius, y - radius), (x + radius, y + radius), color, width)
        self.line((x - radius, y + radius), (x + radius, y - radius), color, width)


def clip_line(start: Spot, end: Spot, box: Box) -> tuple[Spot, Spot] | None:
    """The part of a line inside a box. Far-off coordinates are slow to draw, or overflow."""
    if box.holds(start) and box.holds(end):
        return start, end
    first, last = 0.0, 1.0  # the visible part, as shares of the way from start to end
    across, down = end[0] - start[0], end[1] - start[1]
    for origin, change, low, high in ((start[0], across, box.left, box.right), (start[1], down, box.top, box.bottom)):
        if change:
            enters, leaves = sorted(((low - origin) / change, (high - origin) / change))
            first, last = max(first, enters), min(last, leaves)
        elif not low <= origin <= high:
            return None
    if first > last:
        return None
    return (start[0] + across * first, start[1] + down * first), (start[0] + across * last, start[1] + down * last)
