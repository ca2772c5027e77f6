"""A canvas on a pygame surface. It needs no display."""

import contextlib
import functools
import math
from collections.abc import Iterator, Sequence
from importlib import resources

import numpy as np
from PIL.Image import Image

from racetrack_env.drawing.canvas import HATCHING_SPACING, LONGEST_TEXT, Align, Box, Canvas, Figure, Spot, clip_line
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.theme import INK, Color
from racetrack_env.text import printable
from solvers.array_types import Floats

_SUPERSAMPLING = 4
_DEGREES_PER_SPRITE = 5


@functools.lru_cache(maxsize=64)
def _font(pixels: int, bold: bool) -> pygame.font.Font:
    pygame.font.init()
    pygame.register_quit(_font.cache_clear)  # fonts die with pygame, which the host program may quit
    name = f"SourceSansPro-{'Semibold' if bold else 'Regular'}.ttf"
    return pygame.font.Font(str(resources.files("font_source_sans_pro") / "files" / name), pixels)


@functools.lru_cache(maxsize=4096)
def _text_sprite(text: str, pixels: int, color: Color, bold: bool) -> pygame.Surface:
    font = _font(pixels, bold)
    return font.render(text, True, color) if font.size(text)[0] else pygame.Surface((0, 0))


@functools.lru_cache(maxsize=512)
def _disc_sprite(radius: float, fill: Color | None, edge: Color | None, width: float) -> pygame.Surface:
    size = 2 * math.ceil(radius + 1) + 1  # odd, so that a pixel is its centre
    large = pygame.Surface((size * _SUPERSAMPLING,) * 2, pygame.SRCALPHA)
    large.fill((*(edge or fill or INK), 0))
    center = (size * _SUPERSAMPLING / 2,) * 2
    if fill:
        pygame.draw.circle(large, fill, center, radius * _SUPERSAMPLING)
    if edge:
        pygame.draw.circle(large, edge, center, radius * _SUPERSAMPLING, round(width * _SUPERSAMPLING))
    return pygame.transform.smoothscale(large, (size, size))


@functools.lru_cache(maxsize=1024)
def _figure_sprite(figure: Figure, degrees: int, size: float) -> pygame.Surface:
    radius = max(math.hypot(*corner) for _, corners in figure for corner in corners)
    side = 2 * math.ceil(size * radius) + 3
    large = pygame.Surface((side * _SUPERSAMPLING,) * 2, pygame.SRCALPHA)
    lowest_color, _ = figure[0]
    large.fill((*lowest_color, 0))  # transparent, in the colour that its edges blend with
    middle = pygame.Vector2(large.get_size()) / 2
    for color, corners in figure:
        turned = [middle + pygame.Vector2(corner).rotate(degrees) * size * _SUPERSAMPLING for corner in corners]
        pygame.draw.polygon(large, color, turned)
    return pygame.transform.smoothscale(large, (side, side))


@functools.lru_cache(maxsize=2)
def _hatched_surface(width: int, height: int, color: Color, hatching: Color, spacing: int) -> pygame.Surface:
    hatched = pygame.Surface((width, height))
    hatched.fill(color)
    for x in range(0, width + height, spacing):
        pygame.draw.line(hatched, hatching, (x, 0), (x - height, height))
    return hatched


class SurfaceCanvas(Canvas):
    def __init__(self, surface: pygame.Surface, scale: float = 1) -> None:
        """`scale` is the number of real pixels to a logical one."""
        self.surface = surface
        self.scale = scale
        self.box = Box(0, 0, surface.get_width() / scale, surface.get_height() / scale)
        self._reach = self.box.inset(-40)  # what is centred outside this cannot show

    @contextlib.contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        before = self.surface.get_clip()
        self.surface.set_clip(self._rect(box).clip(before))
        try:
            yield
        finally:
            self.surface.set_clip(before)

    def rectangle(self, box: Box, color: Color, radius: float = 0, outline: float = 0) -> None:
        if not (radius or outline):
            self.surface.fill(color, self._rect(box).clip(self.surface.get_clip()))
            return
        width = max(1, round(outline * self.scale)) if outline else 0
        pygame.draw.rect(self.surface, color, self._rect(box), width, round(radius * self.scale))

    def rectangles(self, corners: Floats, color: Color, hatching: Color | None = None) -> None:
        clip = self.surface.get_clip()
        edges = np.rint(corners * self.scale).clip((clip.left, clip.top) * 2, (clip.right, clip.bottom) * 2).astype(int)
        sizes = edges[:, 2:] - edges[:, :2]
        rects = np.hstack((edges[:, :2], sizes))[(sizes > 0).all(axis=1)].tolist()
        if hatching is None:
            for rect in rects:
                self.surface.fill(color, rect)
            return
        hatched = _hatched_surface(*self.surface.get_size(), color, hatching, round(HATCHING_SPACING * self.scale))
        self.surface.blits([(hatched, rect, rect) for rect in rects], doreturn=False)

    def straight_lines(self, ends: Floats, color: Color, width: float) -> None:
        # In whole pixels first, or rounding would make some lines thicker than others, and lose a few.
        thickness = max(1, round(width * self.scale))
        corners = np.rint(ends * self.scale - thickness / 2) + np.array((0, 0, thickness, thickness))
        self.rectangles(corners / self.scale, color)

    def figure(self, figure: Figure, spot: Spot, angle: float, size: float) -> None:
        if self._reach.holds(spot):
            degrees = round(math.degrees(angle) / _DEGREES_PER_SPRITE) * _DEGREES_PER_SPRITE % 360
            sprite = _figure_sprite(figure, degrees, round(size * self.scale))
            self._stamp(sprite, spot)

    def veil(self) -> None:
        """Dim everything drawn so far."""
        self.surface.fill((175, 175, 180), special_flags=pygame.BLEND_RGB_MULT)

    def line(self, start: Spot, end: Spot, color: Color, width: float = 1) -> None:
        visible = clip_line(start, end, self._reach)
        if visible is None:
            return
        (x, y), (last_x, last_y) = map(self._pixel, visible)
        thickness = max(1, round(width * self.scale))
        if x == last_x or y == last_y:  # kept crisp
            overhang = (thickness - 1) // 2
            left = min(x, last_x) - overhang
            top = min(y, last_y) - overhang
            pygame.draw.rect(self.surface, color, (left, top, abs(x - last_x) + thickness, abs(y - last_y) + thickness))
        else:
            # pygame measures a width along an axis, which would make diagonals thinner.
            slant = math.hypot(x - last_x, y - last_y) / max(abs(x - last_x), abs(y - last_y))
            pygame.draw.aaline(self.surface, color, (x, y), (last_x, last_y), round(width * self.scale * slant) or 1)

    def hairline(self, spots: Sequence[Spot], color: Color) -> None:
        scale = self.scale
        if scale != 1:
            spots = [(x * scale, y * scale) for x, y in spots]
        pygame.draw.aalines(self.surface, color, False, spots)

    def disc(
        self, center: Spot, radius: float, fill: Color | None, edge: Color | None = None, width: float = 1.5
    ) -> None:
        if self._reach.holds(center):
            sprite = _disc_sprite(round(2 * radius * self.scale) / 2, fill, edge, width * self.scale)
            self._stamp(sprite, center)

    def dots(self, centers: Floats, radius: float, color: Color) -> None:
        sprite = _disc_sprite(round(2 * radius * self.scale) / 2, color, None, 0)
        corners = np.rint(centers * self.scale).clip(-(10**6), 10**6).astype(int) - sprite.get_width() // 2
        self.surface.fblits((sprite, corner) for corner in zip(*corners.T.tolist(), strict=True))

    def polygon(self, corners: Sequence[Spot], color: Color) -> None:
        if not any(map(self._reach.holds, corners)):
            return
        xs = [x * self.scale + 0.5 for x, _ in corners]
        ys = [y * self.scale + 0.5 for _, y in corners]
        left, top = math.floor(min(xs)), math.floor(min(ys))
        size = (math.ceil(max(xs)) - left + 1, math.ceil(max(ys)) - top + 1)
        large = pygame.Surface((size[0] * _SUPERSAMPLING, size[1] * _SUPERSAMPLING), pygame.SRCALPHA)
        large.fill((*color, 0))
        inside = [((x - left) * _SUPERSAMPLING, (y - top) * _SUPERSAMPLING) for x, y in zip(xs, ys, strict=True)]
        pygame.draw.polygon(large, color, inside)
        self.surface.blit(pygame.transform.smoothscale(large, size), (left, top))

    def image(self, image: Image, box: Box) -> None:
        left, top = self._pixel((box.left, box.top))
        right, bottom = self._pixel((box.right, box.bottom))
        picture = pygame.image.frombuffer(image.tobytes("raw", "RGBX"), image.size, "RGBX")
        self.surface.blit(pygame.transform.scale(picture, (right - left, bottom - top)), (left, top))

    def text(
        self, text: str, spot: Spot, size: float, color: Color = INK, align: Align = "left", bold: bool = False
    ) -> None:
        if self._reach.holds(spot):
            sprite = _text_sprite(printable(text[:LONGEST_TEXT]), round(size * self.scale), color, bold)
            x, y = self._pixel(spot)
            shift = {"left": 0, "center": (sprite.get_width() - 1) // 2, "right": sprite.get_width()}[align]
            self.surface.blit(sprite, (x - shift, y - sprite.get_height() // 2))

    def text_width(self, text: str, size: float, bold: bool = False) -> float:
        return measured_width(text, size * self.scale, bold) / self.scale

    def _stamp(self, sprite: pygame.Surface, center: Spot) -> None:
        x, y = self._pixel(center)
        half = sprite.get_width() // 2
        self.surface.blit(sprite, (x - half, y - half))

    def _pixel(self, spot: Spot) -> tuple[int, int]:
        return round(spot[0] * self.scale), round(spot[1] * self.scale)

    def _rect(self, box: Box) -> pygame.Rect:
        reach = self._reach
        left, top = self._pixel((max(box.left, reach.left), max(box.top, reach.top)))
        right, bottom = self._pixel((min(box.right, reach.right), min(box.bottom, reach.bottom)))
        return pygame.Rect(left, top, right - left, bottom - top) if left < right and top < bottom else pygame.Rect()


def measured_width(text: str, size: float, bold: bool) -> int:
    return _font(round(size), bold).size(printable(text[:LONGEST_TEXT]))[0]
