"""The race itself."""

import math
from functools import partial

from game import advice, keys
from game.app import App, Screen
from game.camera import Camera
from game.race import Race
from game.screens import layout
from game.screens.watch import WatchScreen
from game.steering import Steering, landing
from game.ui import Ui
from racetrack_env import FileError, save_replay
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board
from racetrack_env.drawing.canvas import Box
from racetrack_env.files.storage import data_folder, unused_path
from racetrack_env.reports import summary
from racetrack_env.text import counted, file_name_part

_SECONDS_PER_MOVE = 0.18


class RaceScreen(Screen):
    def __init__(self, app: App, race: Race) -> None:
        super().__init__(app)
        self.race, self._moment, self._saved = race, 0.0, False
        self._camera = Camera(race.course, close_up=True)
        self._steering = Steering(race.course.dimension, self._move)
        self._par = app.advisor.ask(race.course, advice.par)

    def update(self, seconds: float) -> bool:
        if self._par.answer and not self.race.rivals:
            self.race.rivals.append(self._par.answer.racer)
        if self.race.current is None and self._par.done:
            self._save()
        behind = self.race.round - self._moment
        self._moment += min(behind, seconds / _SECONDS_PER_MOVE * max(1, behind))
        player = self.race.current or self.race.players[0]
        ahead = (landing(player, (0,) * self.race.course.dimension), player.moves + 1)
        return self._camera.follow([(player.state.position, player.moves), ahead], seconds) or behind != 0

    def draw(self, ui: Ui) -> None:
        race, course = self.race, self.race.course
        body = layout.frame(ui, course.name or "Race", self.app.pop, summary(course), self._steering.help())
        board, panel = layout.board_and_panel(body)
        views, player = self._camera.place(board), race.current
        cars = cars_of(race.replay(), self._moment)
        self._steering.pointed = None
        self._draw_panel(
            ui, layout.draw_standings(ui, panel, cars, [counted(math.floor(c.shown), "move") for c in cars])
        )
        for view in views:
            draw_board(ui.canvas, view, course, cars, player.state.visited if player else None)
            self._camera.take_input(ui, view, partial(self._steering.click, view, player) if player else None)
            if player:
                with ui.canvas.clipped(view.box):
                    coast = view.spot(landing(player, (0,) * course.dimension), player.moves + 1)
                    ui.canvas.dashed(view.spot(player.state.position, player.moves), coast, theme.BLUE)
                    for choice in self._steering.choices(view):
                        ui.canvas.disc(view.spot(landing(player, choice), player.moves + 1), 5, None, theme.BLUE)

    def leave(self) -> None:
        self._par.cancel()
        self._save()

    def _draw_panel(self, ui: Ui, box: Box) -> None:
        camera, box = box.cut_bottom(layout.ROW, layout.GAP)
        self._camera.draw_buttons(ui, camera)
        row, box = box.cut_bottom(layout.ROW, layout.GAP)
        undo, restart = row.grid(2, gap=layout.GAP)
        ui.button(restart, "Restart", self._restart, keys.letter("N"))
        if self.race.current:
            ui.button(undo, "Undo", self.race.undo if self.race.has_begun else None, keys.letter("U"))
            self._steering.draw_pad(ui, box.cut_bottom(132)[0], lambda _: None)
            return
        ui.button(undo, "Replay", lambda: self.app.push(WatchScreen(self.app, self.race.replay())))
        par = self._par.answer
        optimum = f"The {'optimum is' if par.proven else 'solver took'} {par.moves}." if par else ""
        ui.paragraph(box.inset(0, 20), f"You finished in {counted(self.race.round, 'move')}. {optimum}", 20)

    def _move(self, action: int) -> None:
        self.race.move(action)
        self._camera.following = True

    def _restart(self) -> None:
        self.app.pop()
        self.app.push(RaceScreen(self.app, Race(self.race.course)))

    def _save(self) -> None:
        if self.race.has_begun and not self._saved:
            self._saved = True
            path = unused_path(data_folder() / "replays" / f"{file_name_part(self.race.course.name)}.json")
            try:
                save_replay(self.race.replay(), path)
            except FileError as error:
                self.app.tell(f"The race was not saved: {error}")
