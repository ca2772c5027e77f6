"""Watching a replay: play, pause, step and scrub."""

import math
from functools import partial

from game import keys
from game.app import App, Screen
from game.camera import Camera
from game.screens import layout
from game.ui import Region, Ui
from racetrack_env import Replay
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board
from racetrack_env.drawing.canvas import Box, Spot
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.reports import summary

_MOVES_PER_SECOND = 4


class WatchScreen(Screen):
    def __init__(self, app: App, replay: Replay) -> None:
        super().__init__(app)
        self.replay, self.moment, self.playing = replay, 0.0, True
        self._camera = Camera(replay.course, replay.racers)

    def update(self, seconds: float) -> bool:
        was_playing = self.playing
        if self.playing:
            self.moment = min(self.replay.moves, self.moment + seconds * _MOVES_PER_SECOND)
            self.playing = self.moment < self.replay.moves
        return was_playing

    def draw(self, ui: Ui) -> None:
        course = self.replay.course
        body = layout.frame(ui, course.name or "Replay", self.app.pop, summary(course))
        board, panel = layout.board_and_panel(body)
        timeline, board = board.cut_bottom(30, layout.GAP)
        cars = cars_of(self.replay, self.moment)
        for view in self._camera.place(board):
            draw_board(ui.canvas, view, course, cars, cars[0].racer.state_at(math.floor(self.moment)).visited)
            self._camera.take_input(ui, view)
        ui.canvas.rectangle(timeline, theme.WHITE)
        ui.canvas.rectangle(timeline.cut_left(timeline.width * self.moment / max(1, self.replay.moves))[0], theme.SKY)
        ui.region(Region(timeline, press=partial(self._scrub, timeline), drag=lambda _, to: self._scrub(timeline, to)))
        back, play, forward = layout.draw_standings(ui, panel, cars).cut_bottom(layout.ROW)[0].grid(3, gap=layout.GAP)
        ui.button(back, "Step", partial(self._seek, math.ceil(self.moment) - 1), pygame.KSCAN_LEFT)
        ui.button(play, "Pause" if self.playing else "Play", self._toggle)
        ui.button(forward, "Step", partial(self._seek, math.floor(self.moment) + 1), pygame.KSCAN_RIGHT)
        ui.shortcut(keys.SPACE, self._toggle)

    def _toggle(self) -> None:
        self.playing, self.moment = not self.playing, self.moment if self.moment < self.replay.moves else 0

    def _seek(self, step: float) -> None:
        self.playing, self.moment = False, max(0, min(self.replay.moves, round(step)))

    def _scrub(self, timeline: Box, spot: Spot) -> None:
        self._seek((spot[0] - timeline.left) / timeline.width * self.replay.moves)
