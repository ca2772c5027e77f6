"""Lists of saved replays and courses. Only the files on the page in view are read."""

import math
from functools import partial
from pathlib import Path

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.ui import Action, Ui
from game.logic.progress import saves
from game.logic.progress.listings import FileListing, course_listing, date_of, listing_for, replay_listing
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.files.bundled import bundled_replays

_ROW_HEIGHT = 52


class Browser(Screen):
    title: str
    kind: str
    when_empty = ""

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._page = 0
        self.resume()

    def samples(self) -> list[Path]:
        return []

    def describe(self, path: Path) -> FileListing:
        raise NotImplementedError

    def side_button(self, path: Path, listing: FileListing) -> tuple[str, Action] | None:
        raise NotImplementedError

    def resume(self) -> None:
        self._paths = [*saves.saved_files(self.kind), *self.samples()]
        self._listings = dict[Path, FileListing]()

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.frame(ui, self.title, self.app.pop))
        earlier, counter, later = column.bottom().centered(480, layout.ROW).grid(3, gap=layout.GAP)
        rows = int((column.rest.height + 4) // (_ROW_HEIGHT + 4))
        pages = max(1, math.ceil(len(self._paths) / rows))
        self._page = min(self._page, pages - 1)
        page = self._page
        if not self._paths:
            ui.paragraph(column.rest.centered(480, 80), self.when_empty, 17, theme.SOFT_INK, "center")
        on_page = self._paths[page * rows : (page + 1) * rows]
        for path in on_page:
            self._draw_row(ui, column.top(_ROW_HEIGHT, 4), path)
        if self._paths:
            ui.shortcut(keys.ENTER, partial(self.app.open_file, on_page[0]))
        if pages > 1:
            ui.button(earlier, "Newer", partial(self._turn, -1) if page else None, pygame.KSCAN_PAGEUP)
            ui.label(counter, f"Page {page + 1} of {pages}", 15, theme.SOFT_INK, "center")
            ui.button(later, "Older", partial(self._turn, 1) if page + 1 < pages else None, pygame.KSCAN_PAGEDOWN)

    def _turn(self, pages: int) -> None:
        self._page += pages

    def _draw_row(self, ui: Ui, box: Box, path: Path) -> None:
        if path not in self._listings:
            self._listings[path] = listing_for(path, self.describe)
        listing = self._listings[path]
        extra = self.side_button(path, listing)
        side, main = box.cut_right(104, layout.GAP)
        if not extra:
            main = box
        ui.button(main, "", partial(self.app.open_file, path), name=listing.title, tip=f"Open {path.name}")
        picture, words = main.inset(4).cut_left(64, 10)
        if listing.course:
            scenery_of(listing.course).draw_sketch(ui.canvas, picture)
        _, words = words.cut_right(6)
        first, second = words.grid(1, 2)
        when, title = first.cut_right(130)
        ui.label(title, listing.title, 16, bold=True)
        ui.label(second, listing.details, 14, theme.SOFT_INK)
        ui.label(when, date_of(path), 13, theme.SOFT_INK, "right")
        if extra:
            ui.button(side, *extra)


class ReplayBrowser(Browser):
    title = "Replays"
    kind = saves.REPLAYS

    def samples(self) -> list[Path]:
        return list(bundled_replays().values())

    def describe(self, path: Path) -> FileListing:
        return replay_listing(path)

    def side_button(self, path: Path, listing: FileListing) -> tuple[str, Action] | None:
        return ("Continue", partial(self.app.open_race, listing.unfinished, path)) if listing.unfinished else None


class CourseBrowser(Browser):
    title = "Your courses"
    kind = saves.COURSES
    when_empty = "Courses that you save in the editor are listed here. To race a course file, drop it on this window."

    def describe(self, path: Path) -> FileListing:
        return course_listing(path)

    def side_button(self, path: Path, listing: FileListing) -> tuple[str, Action] | None:
        can_edit = listing.course is not None and self.app.can_edit(listing.course)
        return ("Edit", partial(self.app.open_file, path, to_edit=True)) if can_edit else None
