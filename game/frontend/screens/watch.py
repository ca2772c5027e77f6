"""Watching and analysing a replay."""

import math
from functools import partial
from pathlib import Path

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.camera import Camera
from game.frontend.dialogs import Question
from game.frontend.timeline import draw_timeline
from game.frontend.ui import Action, Ui
from game.logic import saves, solver_jobs
from game.logic.race import played_on, why_not_playable
from game.logic.solver_process import Job, LatestAnswer
from game.logic.wording import best_moves, summary
from racetrack_env import Racer, Replay
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of, draw_board, standing
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.trails import Car
from racetrack_env.text import counted

_SPEEDS = (4, 8, 32, 2)
_FOOTER = (
    "Space: play    Left, Right: step    Up, Down: mistakes    Home, End    Wheel: zoom    Drag, Shift+arrows: pan"
)


class WatchScreen(Screen):
    def __init__(self, app: App, replay: Replay) -> None:
        super().__init__(app)
        self.replay, self.moment, self.playing = replay, 0.0, True
        self._subject, self._speed, self._shows_line = 0, 0, True
        self._camera = Camera(scenery_of(replay.course).landmarks, replay.racers)
        self._regrets, self._line = (
            LatestAnswer(app.solver, solver_jobs.regrets),
            LatestAnswer(app.solver, solver_jobs.best_line),
        )
        self._mistakes: dict[int, dict[int, float]] = {}
        self._export: Job[Path] | None = None
        self._cannot_race = why_not_playable(replay.course)

    @property
    def racer(self) -> Racer:
        return self.replay.racers[self._subject]

    def update(self, seconds: float) -> bool:
        changed = self.playing
        if self.playing:
            self.moment = min(self.replay.moves, self.moment + seconds * _SPEEDS[self._speed])
            self.playing = self.moment < self.replay.moves
        if self._export and self._export.done:
            self.app.tell(
                f"Not exported: {self._export.error}" if self._export.error else f"Saved as {self._export.answer}"
            )
            self._export = None
        car = Car(self.racer, theme.INK, self.moment)
        return self._camera.follow([(car.position().tolist(), car.shown)], seconds) or changed

    def draw(self, ui: Ui) -> None:
        course, step = self.replay.course, min(self.racer.moves, math.floor(self.moment))
        body = layout.frame(ui, course.name or "Replay", self.app.back, summary(course), _FOOTER)
        board, panel = layout.board_and_panel(body)
        timeline, board = board.cut_bottom(58, layout.GAP)
        mistakes, verdict = self._analysis()
        wants_line = (
            self._shows_line and not self.playing and step < self.racer.moves and self._subject in self._mistakes
        )
        job = self._line.about((self._subject, step), course, self.racer, step) if wants_line else None
        line, best_finish = job.answer if job and job.answer else (None, None)
        cars = cars_of(self.replay, self.moment)
        for view in self._camera.place(board):
            shown = [cars[self._subject], *(car for car in cars if car is not cars[self._subject])]
            visited = None if step == self.racer.moves else self.racer.states[step].visited
            draw_board(
                ui.canvas, view, course, shown, visited, suggestion=Car(line, theme.INK, since=step) if line else None
            )
            self._camera.take_input(ui, view)
            with ui.canvas.clipped(view.box):
                if line and step in mistakes:
                    tail, made, better = (
                        view.spot(racer.segments()[step, end].tolist(), step + end)
                        for racer, end in ((line, 0), (self.racer, 1), (line, 1))
                    )
                    ui.canvas.dashed(tail, made, cars[self._subject].color, 2)
                    ui.canvas.cross(made, 6, theme.VERMILION, 3)
                    ui.canvas.disc(better, 9, None, theme.GREEN, 3.5)
        draw_timeline(ui, timeline, self.replay.moves, self.moment, mistakes, self._seek)
        column = layout.Column(panel)
        self._draw_buttons(ui, column, step, mistakes)
        ui.paragraph(column.bottom(78), _about_move(step, self.racer, mistakes, best_finish) if wants_line else "", 15)
        ui.paragraph(column.bottom(40), verdict, 15)
        layout.draw_standings(ui, column.rest, cars, list(map(standing, cars)), self._subject)

    def leave(self) -> None:
        self.pause()

    def pause(self) -> None:
        """An analysis may take minutes, and must not hold up other jobs."""
        self._regrets.cancel()
        self._line.cancel()

    def _analysis(self) -> tuple[dict[int, float], str]:
        """The moves that lost time, and a sentence about them."""
        name = self.racer.name[:24]
        if self._subject not in self._mistakes:
            job = self._regrets.about(self._subject, self.replay.course, self.racer)
            if job is None or job.answer is None:
                return {}, f"No analysis: {job.error}" if job else "Analysing…"
            self._mistakes[self._subject] = {step: lost for step, lost in enumerate(job.answer) if lost}
        mistakes = self._mistakes[self._subject]
        if (total := sum(mistakes.values())) == math.inf:
            return mistakes, f"{name} made a crash certain at move {max(mistakes) + 1}."
        lost = f"lost {counted(total, 'move')} in {counted(len(mistakes), 'mistake')}"
        return mistakes, f"{name} {lost if mistakes else 'made no mistake'}."

    def _draw_buttons(self, ui: Ui, column: layout.Column, step: int, mistakes: dict[int, float]) -> None:
        self._camera.draw_buttons(ui, column.bottom())
        cells = column.bottom(5 * layout.ROW + 4 * layout.GAP).grid(2, 5, layout.GAP)
        back, play, forward = column.bottom_cells(3)

        def seeking(steps: list[int]) -> Action | None:
            return partial(self._seek, steps[0]) if steps else None

        for cell, key, to in (
            (back, pygame.KSCAN_LEFT, math.ceil(self.moment) - 1),
            (forward, pygame.KSCAN_RIGHT, math.floor(self.moment) + 1),
        ):
            ui.button(cell, "Step", partial(self._seek, to), key)
            ui.shortcut(key, partial(self._seek, to), repeats=True)
        ui.button(play, "Pause" if self.playing else "Play", self._toggle, primary=True)
        ui.shortcut(keys.SPACE, self._toggle)
        ui.shortcut(pygame.KSCAN_HOME, partial(self._seek, 0))
        ui.shortcut(pygame.KSCAN_END, partial(self._seek, self.replay.moves))
        earlier, later = [one for one in mistakes if one < self.moment], [one for one in mistakes if one > self.moment]
        ui.shortcut((pygame.KSCAN_UP, pygame.KSCAN_DOWN), lambda: None)  # with no mistake, they must not move the focus
        ui.button(cells[0], "Last mistake", seeking(earlier[::-1]), pygame.KSCAN_UP)
        ui.button(cells[1], "Next mistake", seeking(later or earlier), pygame.KSCAN_DOWN)
        ui.button(cells[2], f"Speed {_SPEEDS[self._speed] / _SPEEDS[0]:g}x", self._change_speed, keys.letter("S"))
        ui.button(cells[3], "Best line", self._toggle_line, keys.letter("B"), selected=self._shows_line)
        several = len(self.replay.racers) > 1
        ui.button(cells[4], "Next racer", self._next_racer if several else None, keys.letter("R"))
        ui.button(
            cells[5],
            "Exporting…" if self._export else "Export",
            None if self._export else self._ask_export,
            keys.letter("E"),
        )
        can_go_on = not self._cannot_race and not self.replay.course.is_over(self.racer.states[step])
        play_on = partial(self._play_on, step) if can_go_on else None
        wide = cells[6]._replace(width=cells[7].right - cells[6].left)
        ui.button(wide, "Play on from here", play_on, keys.letter("P"))
        race_it = None if self._cannot_race else partial(self.app.race_against, self.racer)
        ui.button(wide._replace(top=cells[8].top), "Race it", race_it, keys.letter("G"))

    def _play_on(self, step: int) -> None:
        self.app.open_course(self.replay.course, players=[played_on(self.racer, step)])

    def _toggle(self) -> None:
        self.playing, self.moment = not self.playing, math.floor(self.moment) if self.moment < self.replay.moves else 0
        self._camera.following = True

    def _seek(self, step: int) -> None:
        self.playing, self.moment, self._camera.following = False, max(0, min(self.replay.moves, step)), True

    def _change_speed(self) -> None:
        self._speed = (self._speed + 1) % len(_SPEEDS)

    def _toggle_line(self) -> None:
        self._shows_line = not self._shows_line

    def _next_racer(self) -> None:
        self._subject = (self._subject + 1) % len(self.replay.racers)

    def _ask_export(self) -> None:
        answers: dict[str, Action] = {kind: partial(self._start_export, kind) for kind in ("PNG", "SVG", "GIF", "MP4")}
        self.app.push(Question(self.app, "Export the race as a picture (PNG, SVG) or as a film (GIF, MP4).", answers))

    def _start_export(self, kind: str) -> None:
        course = self.replay.course
        path = saves.new_path(saves.EXPORTS, course, f".{kind.lower()}")
        self.pause()
        self._export = self.app.solver.ask(course, solver_jobs.export, self.replay, path)

    def asks_before(self, leave: Action) -> bool:
        if (job := self._export) is None or job.done:
            return False

        def abandon() -> None:
            job.cancel()
            self._export = None
            leave()

        self.app.push(
            Question(self.app, "The export is not finished.", {"Wait": lambda: None, "Leave anyway": abandon})
        )
        return True


def _about_move(step: int, racer: Racer, mistakes: dict[int, float], best_finish: float | None) -> str:
    if best_finish == math.inf:
        return "From here a crash is certain."
    onward = "" if best_finish is None else f" Best play, in black, totals {best_moves(racer.course, best_finish)}."
    if step not in mistakes:
        return f"Move {step + 1} is a best move.{onward}"
    lost = "makes a crash certain" if mistakes[step] == math.inf else f"loses {counted(mistakes[step], 'move')}"
    return f"Move {step + 1}, to the cross, {lost}; the ring is better.{onward}"
