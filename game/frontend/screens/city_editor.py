"""Placing, dragging and reordering cities."""

from functools import partial
from pathlib import Path

import numpy as np

from game.frontend import keys, layout
from game.frontend.app import App
from game.frontend.screens.editor import Editor, cell_at, draw_cursor
from game.frontend.ui import Region, Ui
from game.logic.drafts import CityDraft
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Canvas, Spot
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.view import Floats, View
from racetrack_env.kinds.cities.scenery import CityScenery
from solvers import CityCourse
from solvers.arguments import Point

_EMPTY_SHEET, _GRIP = ((0, 0), (26, 22)), 12


class CityEditor(Editor[CityDraft]):
    subject = "Cities"
    footer = "Click: place or select    Drag: move or pan    Arrows: cursor    Enter: place, pick up, put down"
    _selected: int | None = None
    _is_carried = False

    @classmethod
    def of(cls, app: App, course: CityCourse | None, path: Path | None) -> "CityEditor":
        return cls(app, CityDraft.of(course), path)

    def extent(self) -> Floats:
        sheet = np.array(self.history.saved.cities or _EMPTY_SHEET, np.float64)
        points = np.concatenate((sheet, np.reshape(self.history.now.cities, (-1, 2))))
        return np.array((points.min(axis=0) - 2, points.max(axis=0) + 2))

    def draw_ground(self, canvas: Canvas, view: View) -> None:
        if self.history.now.cities:
            CityScenery(self.history.now.cities).draw_ground(canvas, view, None)

    def draw_signs(self, canvas: Canvas, view: View) -> None:
        if cities := self.history.now.cities:
            CityScenery(cities).draw_signs(canvas, view, None)
        if self._selected is not None:
            canvas.disc(view.spot(cities[self._selected]), 18, None, theme.PURPLE, 3)
        draw_cursor(canvas, view, self.cursor, 1, self._is_carried)

    def draw_tools(self, ui: Ui, column: layout.Column) -> None:
        index, cities = self._selected, self.history.now.cities
        note = "New cities go at the end." if index is None else f"City {index + 1} is selected. New ones follow it."
        ui.label(column.top(20), note, 14, theme.SOFT_INK)
        earlier, later, remove, close = column.top(2 * layout.ROW + layout.GAP).grid(2, 2, layout.GAP)
        can_go_later = index is not None and index + 1 < len(cities)
        ui.button(earlier, "Earlier", partial(self._reorder, -1) if index else None, pygame.KSCAN_PAGEUP)
        ui.button(later, "Later", partial(self._reorder, 1) if can_go_later else None, pygame.KSCAN_PAGEDOWN)
        ui.button(remove, "Remove", None if index is None else self._remove, pygame.KSCAN_DELETE)
        ui.shortcut(keys.BACKSPACE, self._remove)
        is_open = len(cities) > 1 and cities[0] != cities[-1]
        ui.button(close, "Close loop", self._close_loop if is_open else None, keys.letter("L"))
        ui.label(column.top(20), f"Cursor: {self.cursor[0]}, {self.cursor[1]}", 14, theme.SOFT_INK)

    def mouse_region(self, view: View) -> Region:
        def press(spot: Spot) -> None:
            cities = np.reshape(self.history.now.cities, (-1, 2))
            near = np.flatnonzero(np.hypot(*(view.to_canvas(cities) - spot).T) <= min(_GRIP, 0.7 * view.scale + 4))
            self._pick_up(tuple(cities[near[0]].tolist()) if len(near) else cell_at(view, spot))

        def drag(start: Spot, end: Spot) -> None:
            self._carry_to(cell_at(view, end)) if self._is_carried else self.camera.pan(view, start, end)

        def click(spot: Spot) -> None:
            if not self._hit_a_city:
                self._place(cell_at(view, spot))

        return Region(view.box, click, press, drag, release=self._put_down)

    def press_key(self) -> None:
        if self._is_carried:
            self._put_down()
        elif not self._pick_up(self.cursor):
            self._place(self.cursor)

    def cursor_moved(self, before: Point) -> None:
        if self._is_carried:
            self._carry_to(self.cursor)

    def let_go(self) -> None:
        self._selected, self._is_carried = None, False

    def _pick_up(self, point: Point) -> bool:
        index = self.history.now.city_at(point, self._selected)
        self._is_carried = self._hit_a_city = index is not None
        self._selected, self.stroke = self._selected if index is None else index, self.stroke + 1
        return self._is_carried

    def _put_down(self) -> None:
        self._is_carried = False

    def _carry_to(self, point: Point) -> None:
        if self._selected is not None:
            self.history.change(self.history.now.spliced(self._selected, 1, point), self.stroke)

    def _place(self, point: Point, index: int | None = None) -> None:
        before = self.history.now
        if index is None:
            index = len(before.cities) if self._selected is None else self._selected + 1
        self.history.change(before.spliced(index, 0, point))
        self._selected = self._selected if self.history.now is before else index

    def _close_loop(self) -> None:
        self._place(self.history.now.cities[0], len(self.history.now.cities))

    def _reorder(self, step: int) -> None:
        if (index := self._selected) is not None:
            self.history.change(self.history.now.swapped_with_next(min(index, index + step)))
            self._selected = index + step

    def _remove(self) -> None:
        if (index := self._selected) is not None:
            self.history.change(self.history.now.spliced(index, 1))
            self._selected, self._is_carried = index - 1 if index else None, False
