"""The race itself."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera
from game.frontend.dialogs import AidsDialog, LineupDialog, Question, Reply
from game.frontend.ending import ROOM_ABOVE_THE_BOARD, Ending
from game.frontend.steering import PAD_HEIGHT, Steering
from game.frontend.turn import Choices, draw_turn, points_to_keep_in_view
from game.frontend.ui import Action, Ui
from game.logic.coaching import commentary
from game.logic.coaching.coach import AIDS, FREE_AIDS, Coach
from game.logic.coaching.lessons import introduction
from game.logic.racing.gardners_race import GardnersRace
from game.logic.racing.race import Race
from game.logic.racing.race_manager import RaceManager
from game.logic.racing.results import practice_in_words
from game.logic.racing.standings import targets
from game.logic.rivals.opponents import Lineup
from game.logic.rivals.solver_jobs import StateValues
from game.logic.wording import summary
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.cars import car_figure
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Racer
from solvers import Course, decode_action

_SECONDS_PER_MOVE = 0.22
_FIRST_ATTEMPT = "Your first attempt is the day's result. You drive it alone, and see your rivals at the finish."


class RaceScreen(Screen):
    def __init__(self, app: App, race: Race, path: Path | None, lineup: Lineup) -> None:
        super().__init__(app)
        self.race = race
        self._moment = float(race.progress)
        """How many moves are shown. It runs after the race's progress, so that the cars glide."""
        self._is_practice = path is None
        self.manager = RaceManager(race, path, lineup, app.solver, app.records, app.tell)
        self.coach = Coach(app.solver, list(FREE_AIDS.intersection(app.records.preferences.coaching)))
        landmarks = scenery_of(race.course).landmarks
        with_margin = np.concatenate((landmarks - 0.6, landmarks + 0.6))
        self.camera = Camera(with_margin, race.players, close_up=True)
        self.steering = Steering(race.course.dimension, self._move)
        self._ending: Ending | None = None
        self._introduction = introduction(race.course, app.records.preferences.introduced)
        self._shows_result = False
        self._has_accepted_help = False
        self._has_changed_rival = False

    @property
    def player(self) -> Racer | None:
        """Whoever may move now."""
        return self.race.current

    @property
    def _has_come_to_rest(self) -> bool:
        return self._moment == self.race.progress and not self.race.awaits_a_rival

    def update(self, seconds: float) -> bool:
        changed = self.manager.update()
        progress = self.race.progress
        turns = self.race.turns_in_a_round
        behind = progress - self._moment
        gliding = self.app.gliding(seconds)
        advance = gliding / _SECONDS_PER_MOVE * max(1 / turns, behind)  # faster, the more there is to catch up
        self._moment = min(progress, self._moment + advance)

        if self.manager.ladder_step and not self._has_changed_rival:
            self.app.lineup = self.app.lineup.with_rung(self.manager.ladder_step.rival)
            self._has_changed_rival = True

        player = self.player
        if player is not None:
            changed |= self.camera.follow(points_to_keep_in_view(player, self.coach), gliding)
        elif self._has_come_to_rest and (changed or not self._shows_result):
            self._shows_result = True
            changed = True
            if self._ending is None and not self._is_practice:
                self._ending = Ending(self.app, self.manager, self.restart)
            self.camera.show_all(self.race.replay().racers)
        if self._ending:
            changed |= self._ending.update(seconds)
        return changed or behind != 0

    def draw(self, ui: Ui) -> None:
        course = self.race.course
        player = self.player
        footer = self.steering.help() if player else ""
        body = layout.frame(ui, self.title(), self.app.back, summary(course, self.race.is_in_turns), footer)
        board, panel = layout.board_and_panel(body)
        board = self.board_below_banner(ui, board)
        column = layout.Column(panel)
        views = self.camera.place(board)
        cars = self._cars()
        if player:
            is_their_turn = not self.race.awaits_a_rival
            values = self.coach.values(player) if self.manager.optimum and is_their_turn else None
            if values:
                self.manager.note_advice()
            if values and self.coach.hint_is_new(player):  # in 3D this also chooses the layer that holds it
                self.steering.aim_at(decode_action(values.best, course.dimension))
            choices = Choices(player, theme.player_color(self.race.players.index(player)), self.coach, values)
            self.steering.point(views, player, ui.mouse)
            self._draw_controls(ui, column, player, choices)
            self._draw_status(ui, column, player, cars, values)
            turns_to_show = (self.race.progress - self._moment) * self.race.turns_in_a_round
            has_arrived = is_their_turn and turns_to_show < 0.5
            draw_turn(ui, self.camera, cars, self.steering, choices, has_arrived, self.points_to_the_target())
        else:
            for view in views:
                draw_board(ui.canvas, view, course, cars, None)
                self.camera.take_input(ui, view)
            if self._shows_result:
                self.draw_ending(ui, column, cars)
            if self._ending:
                self._ending.draw_on_board(ui, views, board, cars)
        self.camera.draw_buttons(ui)

    def _cars(self) -> list[Car]:
        progress = math.inf if self._shows_result else self._moment
        cars = cars_of(self.race.replay(), is_a_race=True)
        return [replace(car, moment=self.race.moves_shown(car.racer, progress)) for car in cars]

    def title(self) -> str:
        return self.race.course.name or "Race"

    def goal(self, player: Racer) -> str:
        return kind_of(player.course).words.goal(player.course, player.state)

    def points_to_the_target(self) -> bool:
        """Whether the next city or gate gets an arrow when it is out of view."""
        return True

    def targets(self) -> str:
        return targets(self.manager.optimum, self.app.records.bests(self.manager.key))

    def board_below_banner(self, ui: Ui, board: Box) -> Box:
        """Draw a banner or leave room for one, if there is any. Return what is left for the board."""
        if self._ending and self._ending.result.cheers:
            _, below = board.cut_top(ROOM_ABOVE_THE_BOARD)
            return below
        if self.manager.is_first_attempt and self.player:
            return layout.draw_banner(ui, board, _FIRST_ATTEMPT)
        if self.player and (practice := practice_in_words(self.manager)):
            return layout.draw_banner(ui, board, practice)
        if self._introduction and self.player:
            return layout.draw_banner(ui, board, self._introduction.words)
        return board

    def draw_ending(self, ui: Ui, column: layout.Column, cars: list[Car]) -> None:
        if self._ending:
            self._ending.draw_panel(ui, column, cars)

    def draw_options(self, ui: Ui, column: layout.Column, player: Racer) -> None:
        app = self.app
        rivals = column.bottom()
        hint, aids = column.bottom_cells(2)
        hinting = partial(self._with_help, "A hint", partial(self.coach.ask_for_hint, player))
        ui.button(hint, "Hint", hinting, keys.letter("H"))
        ui.button(aids, "Aids", lambda: app.push(AidsDialog(app, self.coach.aids, self._toggle)), keys.letter("J"))
        for number, aid in enumerate(AIDS, 1):
            ui.shortcut(keys.letter(str(number)), partial(self._toggle, aid))
        ui.button(rivals, "Rivals", lambda: app.push(LineupDialog(app, player.course, self.restart)), keys.letter("T"))

    def restart(self) -> None:
        begin_again = partial(self.app.open_course, self.race.course, replacing=True)
        player = self.player
        if self.manager.is_first_attempt and player and player.moves and not player.tags:
            words = "This is the day's result. Restarting counts as undoing every move, so its medal becomes hollow."
            answers = {"Restart anyway": Reply(begin_again, "Go back to the start, for a hollow medal.")}
            self.app.push(Question(self.app, words, answers))
        elif not self.asks_before(self.restart):
            begin_again()

    def solved_course(self) -> Course | None:
        return self.race.course if self._ending else None

    def asks_before(self, leave: Action) -> bool:
        return bool(self._ending and self._ending.exporter.asks_before(leave))

    def pause(self) -> None:
        if self._ending:
            self._ending.pause()

    def leave(self) -> None:
        self.coach.close()
        self.manager.close()
        if self._ending:
            self._ending.close()

    def _draw_controls(self, ui: Ui, column: layout.Column, player: Racer, choices: Choices) -> None:
        undo, restart = column.bottom_cells(2)
        undoing = partial(self._with_help, "Undo", self.race.undo) if self.race.has_begun else None
        ui.button(undo, "Undo", undoing, keys.letter("U"))
        if undoing:
            ui.shortcut(keys.BACKSPACE, undoing)
            ui.commands[ord("z")] = undoing
        ui.button(restart, "Restart", self.restart, keys.letter("N"))
        self.draw_options(ui, column, player)
        self.steering.draw_pad(ui, column.bottom(PAD_HEIGHT), choices.mark)

    def _draw_status(
        self, ui: Ui, column: layout.Column, player: Racer, cars: list[Car], values: StateValues | None
    ) -> None:
        heading = f"Move {player.moves + 1:,}"
        if len(self.race.players) > 1:
            heading += f": {player.name}"
        ui.label(column.top(26, 0), heading, 21, theme.player_color(self.race.players.index(player)), bold=True)
        ui.label(column.top(22, 0), self.goal(player), 16, bold=True)
        if isinstance(self.race, GardnersRace):
            _draw_order(ui, column.top(20, 6), self.race, cars)
        else:
            ui.label(column.top(20, 6), self.targets(), 14, theme.SOFT_INK)
        news = self._about_traffic() or commentary.news(
            player, self.manager, self.coach, values, self.steering.previewed
        )
        ui.paragraph(column.bottom(38, 2), news, 14)
        ui.label(column.bottom(20, 0), commentary.figures(player, self.coach, values), 14, theme.SOFT_INK)
        layout.draw_standings(ui, column.rest, cars, self._moment, player)

    def _about_traffic(self) -> str:
        turns = self.manager.rivals_turns
        if turns and self.race.awaits_a_rival:
            return f"Your rivals cannot move: {turns.error}" if turns.error else "Your rivals are moving."
        return "That point is taken by another car." if self.steering.aims_at_a_taken_point else ""

    def _with_help(self, what: str, action: Action) -> None:
        """Do something that makes the medal hollow. Ask first, once a race, unless it is hollow already."""

        def accept(from_now_on: bool = False) -> None:
            self._has_accepted_help = True
            if from_now_on:
                self.app.records.prefer(warns_before_help=False)
            action()

        is_hollow = self._has_accepted_help or all(player.tags for player in self.race.players)
        has_no_medal = self._is_practice or self.race.is_in_turns
        if is_hollow or has_no_medal or not self.app.records.preferences.warns_before_help:
            action()
            return
        answers = {
            "Use it": Reply(accept, "For the rest of this race."),
            "Always use it": Reply(
                partial(accept, from_now_on=True), "Use it, and stop asking. Help can turn this back on."
            ),
        }
        words = f"{what} makes this race's medal hollow. It will not replace a record that you set without help."
        self.app.push(Question(self.app, words, answers))

    def _toggle(self, aid: str) -> None:
        if aid in FREE_AIDS or aid in self.coach.aids:
            self.coach.aids ^= {aid}
            self.app.records.prefer(coaching=sorted(self.coach.aids & FREE_AIDS))
        else:
            self._with_help("This aid", partial(self.coach.aids.add, aid))

    def _move(self, action: int) -> None:
        self.race.move(action)
        self.camera.following = True
        introduced = self.app.records.preferences.introduced
        if self._introduction and self._introduction.sort not in introduced:
            self.app.records.note_introduction(self._introduction.sort)


def _draw_order(ui: Ui, box: Box, race: GardnersRace, cars: list[Car]) -> None:
    """This round's order of play, as a row of cars with a line under the one that is to move."""
    colors = {car.racer: car.color for car in cars}
    label, row = box.cut_left(44)
    ui.label(label, "Order", 14, theme.SOFT_INK)
    order = race.order_of_play()
    spacing = min(28, row.width / len(order))
    for place, racer in enumerate(order):
        x = row.left + (place + 0.5) * spacing
        ui.canvas.figure(car_figure(colors[racer]), (x, row.center[1]), 0, 0.36 * spacing)
        if racer is race.mover:
            ui.canvas.line((x - 0.4 * spacing, row.bottom), (x + 0.4 * spacing, row.bottom), theme.INK, 2)
