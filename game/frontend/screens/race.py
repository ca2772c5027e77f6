"""The race itself."""

import math
from functools import partial
from pathlib import Path

import numpy as np

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera, point_to
from game.frontend.choices import Choices
from game.frontend.dialogs import LineupDialog
from game.frontend.result import draw_result
from game.frontend.steering import Steering
from game.frontend.ui import Ui
from game.logic import commentary
from game.logic.coaching import AIDS, Coach, landing
from game.logic.opponents import Lineup
from game.logic.race import Race
from game.logic.race_manager import RaceManager
from game.logic.solver_jobs import StateValues
from game.logic.wording import summary
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Racer
from solvers import decode_action

_SECONDS_PER_MOVE, _PAD_HEIGHT = 0.18, 126


class RaceScreen(Screen):
    def __init__(self, app: App, race: Race, path: Path | None, lineup: Lineup) -> None:
        super().__init__(app)
        self.race, self._moment = race, float(race.round)
        self.manager = RaceManager(race, path, lineup, app.solver, app.records, app.tell)
        self.coach = Coach(app.solver, app.records.preferences.coaching)
        landmarks = scenery_of(race.course).landmarks
        self.camera = Camera(np.concatenate((landmarks - 0.6, landmarks + 0.6)), race.players, close_up=True)
        self.steering = Steering(race.course.dimension, self._move)
        self._shows_result = False

    @property
    def player(self) -> Racer | None:
        """Whoever may move now."""
        return self.race.current

    def update(self, seconds: float) -> bool:
        changed, behind = self.manager.update(), self.race.round - self._moment
        self._moment += min(behind, seconds / _SECONDS_PER_MOVE * max(1, behind))
        if (player := self.player) is not None:
            corners = [(landing(player, (side,) * self.race.course.dimension), player.moves + 1) for side in (-1, 1)]
            changed |= self.camera.follow([(player.state.position, player.moves), *corners], seconds)
        elif behind == 0 and (changed or not self._shows_result):
            self._shows_result = changed = True
            self.camera.show_all(self.race.replay().racers)
        return changed or behind != 0

    def draw(self, ui: Ui) -> None:
        course, player = self.race.course, self.player
        footer = self.steering.help() if player else ""
        board, panel = layout.board_and_panel(layout.frame(ui, self.title(), self.app.pop, summary(course), footer))
        views, column = self.camera.place(self.board_below_banner(ui, board)), layout.Column(panel)
        moment = math.inf if self._shows_result else self._moment
        cars = cars_of(self.race.replay(), moment)
        self.camera.draw_buttons(ui, column.bottom())
        self.steering.pointed = choices = None
        if player:
            values = self.coach.values(player) if self.manager.optimum else None
            if values and self.coach.hint_is_new(player):  # in 3D this also chooses the layer that holds it
                self.steering.aim_at(decode_action(values.best, course.dimension))
            choices = Choices(player, theme.racer_color(self.race.players.index(player)), self.coach, values)
            for view in views:
                self.steering.pointed = self.steering.pointed or self.steering.choice_at(view, player, ui.mouse)
            self._draw_controls(ui, column, player, choices)
            self._draw_status(ui, column, player, cars, values)
        elif self._shows_result:
            self.draw_ending(ui, column, cars)
        for view in views:
            visited = player.state.visited if player else None
            draw_board(ui.canvas, view, course, sorted(cars, key=lambda car: car.racer is not player), visited)
            self.camera.take_input(ui, view, partial(self.steering.click, view, player) if player else None)
            if player and choices:
                with ui.canvas.clipped(view.box):
                    if player.moves - self._moment < 0.5:
                        choices.draw(ui.canvas, view, self.steering)
                    target, label = scenery_of(course).target(player.state)
                    point_to(ui.canvas, view, view.spot(target.tolist(), player.moves), label)

    def title(self) -> str:
        return self.race.course.name or "Race"

    def goal(self, player: Racer) -> str:
        return kind_of(player.course).words.goal(player.course, player.state)

    def board_below_banner(self, ui: Ui, board: Box) -> Box:
        return board

    def draw_ending(self, ui: Ui, column: layout.Column, cars: list[Car]) -> None:
        draw_result(ui, self.app, column, self.manager, cars, self.restart)

    def draw_options(self, ui: Ui, column: layout.Column, player: Racer) -> None:
        cells = column.bottom(3 * layout.ROW + 2 * layout.GAP).grid(2, 3, layout.GAP)
        for number, aid in enumerate(AIDS, 1):
            toggle, is_on = partial(self._toggle, aid), aid in self.coach.aids
            ui.button(cells[number - 1], aid.capitalize(), toggle, keys.letter(str(number)), selected=is_on)
        ui.button(cells[4], "Hint", partial(self.coach.ask_for_hint, player), keys.letter("H"))
        ui.button(
            cells[5],
            "Rivals",
            lambda: self.app.push(LineupDialog(self.app, player.course, self.restart)),
            keys.letter("T"),
        )

    def restart(self) -> None:
        self.app.open_course(self.race.course, replacing=True)

    def leave(self) -> None:
        self.coach.close()
        self.manager.close()

    def _draw_controls(self, ui: Ui, column: layout.Column, player: Racer, choices: Choices) -> None:
        undo, restart = column.bottom_cells(2)
        ui.button(undo, "Undo", self.race.undo if self.race.has_begun else None, keys.letter("U"))
        ui.shortcut(keys.BACKSPACE, self.race.undo)
        ui.commands[ord("z")] = self.race.undo
        ui.button(restart, "Restart", self.restart, keys.letter("N"))
        self.draw_options(ui, column, player)
        self.steering.draw_pad(ui, column.bottom(_PAD_HEIGHT), choices.mark)

    def _draw_status(
        self, ui: Ui, column: layout.Column, player: Racer, cars: list[Car], values: StateValues | None
    ) -> None:
        goal, several = self.goal(player), len(self.race.players) > 1
        if several:
            color = theme.racer_color(self.race.players.index(player))
            ui.label(column.top(22, 0), f"{player.name} to move", 18, color, bold=True)
        ui.label(column.top(22, 2), goal, 15 if several else 18, bold=not several)
        news = commentary.news(player, self.manager, self.coach, values, self.steering.previewed)
        ui.paragraph(column.bottom(38, 2), news, 14)
        ui.label(column.bottom(20, 0), commentary.figures(player, self.coach, values), 14, theme.SOFT_INK)
        notes = [commentary.standing_note(car.racer, car.shown) for car in cars]
        layout.draw_standings(ui, column.rest, cars, notes, self.race.players.index(player))

    def _toggle(self, aid: str) -> None:
        self.coach.aids ^= {aid}
        self.app.records.prefer(coaching=sorted(self.coach.aids))

    def _move(self, action: int) -> None:
        self.race.move(action)
        self.camera.following = True
