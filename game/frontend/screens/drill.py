"""One position at a time: a puzzle, or a mistake to try again."""

import numpy as np

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera
from game.frontend.steering import PAD_HEIGHT, Steering
from game.frontend.turn import Choices, clear_of_rings, draw_turn, points_to_keep_in_view
from game.frontend.ui import Ui
from game.logic.coaching import commentary
from game.logic.coaching.coach import FREE_AIDS, Coach, landing
from game.logic.coaching.drills import Drill
from game.logic.coaching.puzzles import Puzzle
from game.logic.wording import summary
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import draw_board, fitted_views
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.cars import draw_cars
from racetrack_env.drawing.notes import loss_color, loss_label
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car, draw_trail
from racetrack_env.drawing.view import View
from racetrack_env.kinds.registry import kind_of
from solvers import decode_action

# In pixels to a square: the nine rings are three times as wide.
_CLOSEST_SCALE = 44
_FARTHEST_SCALE = 30
_MOVES_IN_VIEW = 4
_LEAST_HEIGHT_OF_THE_MAP = 90


class DrillScreen(Screen):
    def __init__(self, app: App, drill: Drill) -> None:
        super().__init__(app)
        self.drill = drill
        self._coach = Coach(app.solver, list(FREE_AIDS))
        self._shown: Puzzle | None = None
        self._is_framed = False

    def update(self, seconds: float) -> bool:
        puzzle = self.drill.puzzle
        if puzzle is not self._shown:
            self._shown = puzzle
            if puzzle:
                racer = puzzle.racer
                in_view = [position for position, _ in points_to_keep_in_view(racer, self._coach)]
                landmarks = np.concatenate((scenery_of(racer.course).landmarks, in_view))
                self.camera = Camera(landmarks, [racer])
                self._is_framed = False
                self._steering = Steering(racer.course.dimension, self.drill.attempt)
            return True
        gliding = self.app.gliding(seconds)
        return puzzle is not None and self.camera.follow(points_to_keep_in_view(puzzle.racer, self._coach), gliding)

    def draw(self, ui: Ui) -> None:
        drill = self.drill
        puzzle = self._shown
        footer = self._steering.help() if puzzle and not drill.is_done else ""
        rules = summary(puzzle.racer.course, is_in_turns=puzzle.racer.turn is not None) if puzzle else ""
        body = layout.frame(ui, drill.title, self.app.pop, rules, footer)
        board, panel = layout.board_and_panel(body)
        if drill.is_done:
            color = theme.GREEN
        elif drill.wrong:
            color = theme.VERMILION
        else:
            color = theme.YELLOW
        board = layout.draw_banner(ui, board, drill.words, color)
        column = layout.Column(panel)
        ui.label(column.top(28), drill.status, 18, bold=True)
        if puzzle is None:
            return

        racer = puzzle.racer
        views = self.camera.place(board)
        if not self._is_framed:
            self._is_framed = True
            self._frame_the_decision(puzzle)
        ui.label(column.top(22, 0), kind_of(racer.course).words.goal(racer.course, racer.state), 16)
        ui.label(column.top(20), commentary.figures(racer, self._coach, None), 14, theme.SOFT_INK)
        if drill.is_done:
            label, action = ("Next position", drill.go_on) if drill.has_more else ("Done", self.app.pop)
            ui.button(column.bottom(44), label, action, keys.ENTER[0], primary=True)
            for view in views:
                cars = [Car(racer, theme.BLUE)]
                draw_board(ui.canvas, clear_of_rings(view, racer), racer.course, cars, racer.state.visited)
                self.camera.take_input(ui, view)
        else:
            choices = Choices(racer, theme.BLUE, self._coach, None)
            self._steering.point(views, racer, ui.mouse)
            ui.button(column.bottom(), "Show me", drill.reveal, keys.letter("H"))
            self._steering.draw_pad(ui, column.bottom(PAD_HEIGHT), choices.mark)
            draw_turn(ui, self.camera, [Car(racer, theme.BLUE)], self._steering, choices, has_arrived=True)
        self._draw_attempts(ui, puzzle)
        ui.paragraph(column.bottom(82), drill.consequence, 15)
        self._draw_map(ui, column.rest, puzzle)
        self.camera.draw_buttons(ui)

    def leave(self) -> None:
        self.drill.close()

    def _frame_the_decision(self, puzzle: Puzzle) -> None:
        """Zoom in on the car and on where its next few moves will take it."""
        step = puzzle.racer.moves
        positions = np.array([state.position for state in puzzle.line.states[step : step + _MOVES_IN_VIEW + 1]])
        low = positions.min(axis=0)
        high = positions.max(axis=0)
        box = self.camera.views[0].box
        fitting_scale = min(box.width, box.height) / ((high - low).max() + 4)
        scale = min(_CLOSEST_SCALE, max(_FARTHEST_SCALE, fitting_scale))
        self.camera.come_close(((low + high) / 2).tolist(), step, scale)

    def _lines(self, puzzle: Puzzle) -> list[Car]:
        """What the latest wrong answer leads to, and once the puzzle is done, the best line."""
        step = puzzle.racer.moves
        lines = []
        if self.drill.wrong_line:
            lines.append(Car(self.drill.wrong_line, theme.VERMILION, since=step, dashed=True))
        if self.drill.is_done:
            lines.append(Car(puzzle.line, theme.INK, since=step))
        return lines

    def _draw_lines(self, ui: Ui, view: View, puzzle: Puzzle) -> None:
        """The signs are drawn again, so that no line hides a city's number."""
        lines = self._lines(puzzle)
        for line in lines:
            draw_trail(ui.canvas, view, line)
        if lines:
            scenery_of(puzzle.racer.course).draw_signs(ui.canvas, view, puzzle.racer.state.visited)

    def _draw_map(self, ui: Ui, room: Box, puzzle: Puzzle) -> None:
        """The whole course in small, with a frame round what the board shows, unless that is all of it."""
        racer = puzzle.racer
        board = self.camera.views[0]
        landmarks = self.camera.landmarks
        shows_all = all(board.box.holds(board.spot(place)) for place in (landmarks.min(axis=0), landmarks.max(axis=0)))
        if racer.course.dimension != 2 or shows_all or room.height < _LEAST_HEIGHT_OF_THE_MAP:
            return
        box, _ = room.cut_top(min(room.height, room.width))
        (view,) = fitted_views(landmarks, box)
        draw_board(ui.canvas, view, racer.course, [], racer.state.visited)
        left, top = view.plane_spot(*board.to_plane((board.box.left, board.box.top)))
        right, bottom = view.plane_spot(*board.to_plane((board.box.right, board.box.bottom)))
        with ui.canvas.clipped(box):
            self._draw_lines(ui, view, puzzle)
            ui.canvas.disc(view.spot(racer.state.position), 5, theme.BLUE, theme.WHITE)
            ui.canvas.rectangle(Box(left, top, right - left, bottom - top), theme.BLUE, outline=1)
        ui.canvas.rectangle(box, theme.FAINT_INK, outline=1)

    def _draw_attempts(self, ui: Ui, puzzle: Puzzle) -> None:
        racer = puzzle.racer
        for view in self.camera.views:
            with ui.canvas.clipped(view.box):
                self._draw_lines(ui, clear_of_rings(view, racer), puzzle)
                if self._lines(puzzle):
                    draw_cars(ui.canvas, view, [Car(racer, theme.BLUE)])
                for action in self.drill.wrong | {self.drill.found}:
                    if action is None:
                        continue
                    acceleration = decode_action(action, racer.course.dimension)
                    spot = view.spot(landing(racer, acceleration), racer.moves + 1)
                    if action == self.drill.found:
                        ui.canvas.disc(spot, 10, None, theme.GREEN, 3.5)
                    else:
                        lost = puzzle.losses[action]
                        ui.canvas.disc(spot, 11, theme.faded(loss_color(lost), 0.35), theme.INK, 1)
                        ui.canvas.text(loss_label(lost), spot, 12, theme.INK, "center", bold=True)
