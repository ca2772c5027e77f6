"""Watching and analysing a replay."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera, TimedPoint
from game.frontend.mistakes import draw_both_moves, draw_note
from game.frontend.sharing import Exporter
from game.frontend.turn import draw_blocked
from game.frontend.ui import Action, Region, Ui
from game.logic.coaching.analysis import Analysis, MoveReview
from game.logic.coaching.playback import Playback
from game.logic.racing.race import why_not_playable
from game.logic.wording import summary
from racetrack_env import Racer, Replay, gardners_rule
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board
from racetrack_env.drawing.canvas import Box, Spot
from racetrack_env.drawing.notes import Notes, draw_mistakes, loss_color
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car
from racetrack_env.drawing.view import View
from solvers import Course

_TALLEST_LOSS = 6
_SCALE_FOR_A_MISTAKE = 22
_MOVES_KEPT_CLEAR = 3


class WatchScreen(Screen):
    def __init__(self, app: App, replay: Replay) -> None:
        super().__init__(app)
        self.replay = replay
        self.playback = Playback(replay.moves)
        self._analysis = Analysis(replay, app.solver)
        self._camera = Camera(scenery_of(replay.course).landmarks, replay.racers)
        self._shows_line = True
        self._has_zoomed_in = False
        self._cannot_race = why_not_playable(replay.course)
        self._exporter = Exporter(app)

    def update(self, seconds: float) -> bool:
        changed = self.playback.advance(seconds)
        changed |= self._exporter.update()
        mistakes = self._analysis.findings().mistakes
        if mistakes and self.playback.stop_at(min(mistakes)):
            self._show_mistake(min(mistakes))
            changed = True
        changed |= self._camera.follow(self._points_to_follow(), self.app.gliding(seconds))
        return changed

    def _points_to_follow(self) -> list[TimedPoint]:
        """The car, and while it is paused, the end of its next move too."""
        racer = self._analysis.racer
        car = Car(racer, theme.INK, self.playback.moment)
        points: list[TimedPoint] = [(car.position().tolist(), car.shown)]
        step = math.floor(car.shown)
        if not self.playback.playing and step < racer.moves:
            points.append((racer.segments()[step, 1].tolist(), step + 1))
        return points

    def draw(self, ui: Ui) -> None:
        course = self.replay.course
        analysis = self._analysis
        moment = self.playback.moment
        rules = summary(course, is_in_turns=analysis.racer.turn is not None)
        body = layout.frame(ui, course.name or "Replay", self.app.back, rules, self._footer())
        board, panel = layout.board_and_panel(body)
        timeline, board = board.cut_bottom(58, layout.GAP)

        step = min(analysis.racer.moves, math.floor(moment))
        mistakes, verdict = analysis.findings()
        review = analysis.review(step) if self._shows_line and not self.playback.playing else MoveReview(None, "")
        cars = cars_of(self.replay, math.floor(moment) if self.app.is_calm else moment)
        if analysis.racer.turn is not None and not self.playback.playing and step < analysis.racer.moves:
            cars = _as_its_turn_comes(cars, analysis.racer, step)
        for view in self._camera.place(board):
            self._draw_view(ui, view, cars, step, review.best_line, mistakes)
        if review.explanation:
            view = self._camera.views[0]
            line = review.best_line or analysis.racer
            steps = range(step, min(step + _MOVES_KEPT_CLEAR, line.moves) + 1)
            draw_note(ui, view, [view.spot(line.states[later].position, later) for later in steps], review.explanation)
        draw_timeline(ui, timeline, self.replay.moves, moment, mistakes, self._seek)

        column = layout.Column(panel)
        self._camera.draw_buttons(ui)
        cells = column.bottom(4 * layout.ROW + 3 * layout.GAP).grid(2, 4, layout.GAP)
        self._draw_transport(ui, column)
        self._draw_options(ui, cells, step, mistakes)
        ui.paragraph(column.bottom(59), review.words, 15)
        ui.paragraph(column.bottom(59), verdict, 15)
        layout.draw_standings(ui, column.rest, cars, moment, analysis.racer)

    def solved_course(self) -> Course:
        return self.replay.course

    def leave(self) -> None:
        self.pause()
        self._exporter.close()

    def pause(self) -> None:
        self._analysis.stop()

    def _footer(self) -> str:
        next_racer = f"    {keys.label(keys.letter('R'))}: next racer" if len(self.replay.racers) > 1 else ""
        speed = f"{keys.label(keys.letter('S'))}: speed ({self.playback.speed:g}x)"
        return f"Space: play    {speed}{next_racer}    Home, End    Wheel: zoom    Drag, Shift+arrows: pan"

    def _draw_view(
        self, ui: Ui, view: View, cars: list[Car], step: int, line: Racer | None, mistakes: dict[int, float]
    ) -> None:
        subject = cars[self._analysis.subject]
        racer = subject.racer
        others = [car for car in cars if car is not subject]
        visited = None if step == racer.moves else racer.states[step].visited
        suggestion = Car(line, theme.INK, since=step) if line else None
        draw_board(ui.canvas, view, self.replay.course, [subject, *others], visited, suggestion=suggestion)
        self._camera.take_input(ui, view)
        draw_mistakes(ui.canvas, view, subject, mistakes)
        if not self.playback.playing:
            with ui.canvas.clipped(view.box):
                draw_blocked(ui.canvas, view, racer, step)
        if line and step in mistakes:
            tail, made = racer.segments()[step].tolist()
            _, better = line.segments()[step].tolist()
            ends = (view.spot(made, step + 1), view.spot(better, step + 1))
            with ui.canvas.clipped(view.box):
                draw_both_moves(ui.canvas, view.spot(tail, step), *ends, subject.color, f"move {step + 1}")

    def _draw_transport(self, ui: Ui, column: layout.Column) -> None:
        back, play, forward = column.bottom_cells(3)
        for cell, key, step in (
            (back, pygame.KSCAN_LEFT, math.ceil(self.playback.moment) - 1),
            (forward, pygame.KSCAN_RIGHT, math.floor(self.playback.moment) + 1),
        ):
            ui.button(cell, "Step", partial(self._seek, step), key)
            ui.shortcut(key, partial(self._seek, step), repeats=True)
        ui.button(play, "Pause" if self.playback.playing else "Play", self._toggle, primary=True)
        ui.shortcut(keys.SPACE, self._toggle)
        ui.shortcut(pygame.KSCAN_HOME, partial(self._seek, 0))
        ui.shortcut(pygame.KSCAN_END, partial(self._seek, self.replay.moves))

    def _draw_options(self, ui: Ui, cells: list[Box], step: int, mistakes: dict[int, float]) -> None:
        last, following, line, export, left, right, retry, race = cells
        racer = self._analysis.racer
        moment = self.playback.moment
        earlier = [mistake for mistake in mistakes if mistake < moment]
        later = [mistake for mistake in mistakes if mistake > moment]
        upcoming = later or earlier  # after the last, it goes round to the first
        seek_last = partial(self._show_mistake, earlier[-1]) if earlier else None
        seek_next = partial(self._show_mistake, upcoming[0]) if upcoming else None
        ui.shortcut((pygame.KSCAN_UP, pygame.KSCAN_DOWN), lambda: None)  # with no mistake, they must not move the focus
        ui.button(last, "Last mistake", seek_last, pygame.KSCAN_UP)
        ui.button(following, "Next mistake", seek_next, pygame.KSCAN_DOWN)

        ui.shortcut(keys.letter("S"), self.playback.change_speed)
        ui.shortcut(keys.letter("R"), self._analysis.next_racer)
        ui.button(line, "Best line", self._toggle_line, keys.letter("B"), selected=self._shows_line)
        subject_first = Replay(self.replay.course, sorted(self.replay.racers, key=lambda other: other is not racer))
        medal, had_help = self._analysis.medal()
        label, exporting = self._exporter.button(subject_first, Notes(mistakes, medal, had_help))
        ui.button(export, label, exporting, keys.letter("E"))

        can_go_on = not self._cannot_race and not self.replay.course.is_over(racer.states[step])
        play_on = partial(self.app.play_on, self.replay, racer, step)
        wide = left._replace(width=right.right - left.left)
        ui.button(wide, "Play on from here", play_on if can_go_on else None, keys.letter("P"))
        race_it = None if self._cannot_race else partial(self.app.race_against, racer)
        retrying = partial(self.app.retry_mistakes, racer, list(mistakes)) if mistakes and race_it else None
        ui.button(retry, "Fix mistakes", retrying, keys.letter("Y"))
        ui.button(race, "Race it", race_it, keys.letter("G"))

    def _toggle(self) -> None:
        self.playback.toggle()
        self._camera.following = True
        self._zoom_back_out()

    def _zoom_back_out(self) -> None:
        if self._has_zoomed_in:
            self._has_zoomed_in = False
            self._camera.show_all()

    def _show_mistake(self, step: int) -> None:
        """Go to it, and come close enough to tell two moves apart, until the replay plays again."""
        self._seek(step)
        self._zoom_back_out()
        position = self._analysis.racer.states[step].position
        self._has_zoomed_in = self._camera.come_close(position, step, _SCALE_FOR_A_MISTAKE)

    def _seek(self, step: int) -> None:
        self.playback.seek(step)
        self._camera.following = True

    def _toggle_line(self) -> None:
        self._shows_line = not self._shows_line

    def asks_before(self, leave: Action) -> bool:
        return self._exporter.asks_before(leave)


def _as_its_turn_comes(cars: list[Car], racer: Racer, step: int) -> list[Car]:
    """Under Gardner's rule, the cars that go before this one have made their moves of the round already."""
    now = gardners_rule.time_of(racer, step, len(cars))
    return [replace(car, moment=gardners_rule.moves_made_by(car.racer, now, len(cars))) for car in cars]


def draw_timeline(
    ui: Ui, box: Box, moves: int, moment: float, mistakes: dict[int, float], seek: Callable[[int], object]
) -> None:
    """The bar under a replay: where it has got to, and which moves lost time.

    A mistake stands on the step from which it was made, so that a click on it shows the choice.
    """
    canvas = ui.canvas
    bar = box.inset(12, 0)
    per_move = bar.width / max(1, moves)
    base = box.bottom - 9
    canvas.rectangle(box, theme.WHITE, 6)
    canvas.line((bar.left, base), (bar.right, base), theme.FAINT_INK, 3)
    canvas.line((bar.left, base), (bar.left + moment * per_move, base), theme.BLUE, 3)

    worst_at: dict[int, float] = {}  # by pixel, since a long race has several moves on each
    for step, lost in mistakes.items():
        x = round(bar.left + step * per_move)
        worst_at[x] = max(lost, worst_at.get(x, 0))
    width = min(12, max(2, 0.7 * per_move))
    for x, lost in worst_at.items():
        height = 4 + (box.height - 30) * min(1, lost / _TALLEST_LOSS)
        canvas.rectangle(Box(x - width / 2, base - 2 - height, width, height), loss_color(lost))
        if per_move >= 10 and 0.5 <= lost < math.inf:
            canvas.text(f"{lost:.0f}", (x, base - height - 10), 12, theme.INK, "center")
    canvas.disc((bar.left + moment * per_move, base), 7, theme.BLUE, theme.WHITE)

    def scrub(spot: Spot) -> None:
        seek(round((spot[0] - bar.left) / per_move))

    ui.region(Region(box, press=scrub, drag=lambda _, spot: scrub(spot)))
