"""The end of a race: its panel, and what it puts on the board."""

import math
from collections.abc import Callable
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App
from game.frontend.dialogs import LineupDialog, Question, Reply
from game.frontend.sharing import Exporter, copy_code, copy_result
from game.frontend.ui import Action, Ui
from game.logic.coaching.analysis import Analysis
from game.logic.progress.campaign import next_in_campaign
from game.logic.racing.race_manager import RaceManager
from game.logic.racing.results import RaceResult, medal_of, result_of
from racetrack_env import Racer, Replay
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Box, Canvas, Figure, Spot
from racetrack_env.drawing.notes import Notes, draw_medal, draw_mistakes
from racetrack_env.drawing.trails import Car
from racetrack_env.drawing.view import View
from racetrack_env.randomness.stream import RandomStream

_SECONDS_TO_CELEBRATE = 2.4
ROOM_ABOVE_THE_BOARD = 40
_COLORS = (theme.BLUE, theme.VERMILION, theme.GREEN, theme.AMBER, theme.PURPLE, theme.YELLOW)
_OBLONG = ((-1, -0.5), (1, -0.5), (1, 0.5), (-1, 0.5))
_SCRAPS: list[Figure] = [((color, _OBLONG),) for color in _COLORS]
_GRAVITY = 420
_SECONDS_TO_DROP_IN = 0.25
_BANNER_HEIGHT = 68


class Ending:
    def __init__(self, app: App, manager: RaceManager, restart: Action) -> None:
        self._app = app
        self._manager = manager
        self._race = manager.race
        self._restart = restart
        self._best = min(self._race.players, key=self._race.place)
        self._analyses = {
            player: Analysis(Replay(player.course, [player]), app.solver) for player in self._race.players
        }
        self.exporter = Exporter(app)
        self._age = _SECONDS_TO_CELEBRATE if app.is_calm else 0.0

    @property
    def result(self) -> RaceResult:
        return result_of(self._manager, self._app.records.bests(self._manager.key))

    def update(self, seconds: float) -> bool:
        is_celebrating = self._age < _SECONDS_TO_CELEBRATE and bool(self.result.cheers)
        if is_celebrating:
            self._age += seconds
        return self.exporter.update() or is_celebrating

    def draw_panel(self, ui: Ui, column: layout.Column, cars: list[Car]) -> None:
        result = self.result
        self._draw_buttons(ui, column)
        ui.label(column.top(32, 2), result.headline, 24, bold=True)
        for line in result.lines:
            height = ui.paragraph(column.rest, line, 15)
            column.top(height, gap=4)
        column.top(4, 0)
        layout.draw_standings(ui, column.rest, cars, math.inf, self._best)

    def draw_on_board(self, ui: Ui, views: list[View], board: Box, cars: list[Car]) -> None:
        for view in views:
            for car in cars:
                if car.racer in self._analyses:
                    draw_mistakes(ui.canvas, view, car, self._mistakes(car.racer))
        result = self.result
        if result.cheers:
            draw_celebration(ui, board, result, self._age)

    def pause(self) -> None:
        for analysis in self._analyses.values():
            analysis.stop()

    def close(self) -> None:
        self.pause()
        self.exporter.close()

    def _mistakes(self, player: Racer) -> dict[int, float]:
        return self._analyses[player].findings().mistakes if self._manager.optimum else {}

    def _replay_about(self, player: Racer) -> Replay:
        return Replay(player.course, sorted(self._race.replay().racers, key=lambda racer: racer is not player))

    def _analyse(self, player: Racer) -> None:
        self._app.open_replay(self._replay_about(player))

    def _fix_mistakes(self, player: Racer) -> None:
        self._app.retry_mistakes(player, list(self._mistakes(player)))

    def _export(self, player: Racer) -> None:
        notes = Notes(self._mistakes(player), medal_of(self._manager, player), bool(player.tags))
        self.exporter.ask(self._replay_about(player), notes)

    def _copy_code(self, player: Racer) -> None:
        copy_code(self._app, player.course, player)

    def _for_one_of(self, players: list[Racer], act: Callable[[Racer], None]) -> Action | None:
        """An action about one player's drive. After a race between several people, it asks whose."""
        if not players:
            return None
        if len(self._race.players) == 1:
            return partial(act, players[0])
        answers = {player.name: Reply(partial(act, player), "This player's drive.") for player in players}
        return lambda: self._app.push(Question(self._app, "Whose drive?", answers))

    def _draw_buttons(self, ui: Ui, column: layout.Column) -> None:
        app = self._app
        course = self._race.course
        following = next_in_campaign(self._race.course)

        rivals, edit = column.bottom_cells(2)
        export, share = column.bottom_cells(2)
        analyse, retry = column.bottom_cells(2)
        again = column.bottom()
        day = self._manager.day
        line = self._manager.diary.line_to_share(day) if day else None
        if line:
            ui.button(column.bottom(), "Copy result", partial(copy_result, app, line), keys.letter("R"), primary=True)
        if following:
            onward = partial(app.open_course, following, replacing=True)
            ui.button(column.bottom(), f"Next: {following.name}", onward, keys.letter("G"), primary=True)
        label = "Practise" if line else "Race again"
        ui.button(again, label, self._restart, keys.letter("N"), primary=not (following or line))
        players = self._race.players
        with_mistakes = [player for player in players if self._mistakes(player)]
        exporting = None if self.exporter.is_busy else self._for_one_of(players, self._export)
        ui.button(analyse, "Analyse", self._for_one_of(players, self._analyse), keys.letter("L"))
        ui.button(retry, "Fix mistakes", self._for_one_of(with_mistakes, self._fix_mistakes), keys.letter("Y"))
        ui.button(export, self.exporter.label, exporting, keys.letter("P"))
        ui.button(share, "Copy code", self._for_one_of(players, self._copy_code), keys.letter("M"))
        ui.button(rivals, "Rivals", lambda: app.push(LineupDialog(app, course, self._restart)), keys.letter("T"))
        ui.button(edit, "Edit a copy", partial(app.open_editor, course) if app.can_edit(course) else None)


def draw_celebration(ui: Ui, board: Box, result: RaceResult, age: float) -> None:
    """A banner that drops in, and confetti. `age` is in seconds, and in the end only the banner is left."""
    canvas = ui.canvas
    headline, *others = result.cheers
    line = "  ".join(others)
    medal_room = 66 if result.medal else 0
    is_long = canvas.text_width(line, 16) > board.width - medal_room - 48
    size = 12 if is_long else 16
    width = max(canvas.text_width(headline, 26, bold=True), canvas.text_width(line, size)) + medal_room + 40
    width = min(width, board.width - 8)

    board = board._replace(top=board.top - ROOM_ABOVE_THE_BOARD, height=board.height + ROOM_ABOVE_THE_BOARD)
    strip, _ = board.inset(2).cut_top(_BANNER_HEIGHT)
    banner = strip.centered(width, _BANNER_HEIGHT)
    still_to_drop = 80 * max(0, 1 - age / _SECONDS_TO_DROP_IN)
    banner = banner._replace(top=banner.top - still_to_drop)

    with canvas.clipped(board):
        if age < _SECONDS_TO_CELEBRATE:
            scraps = 90 if result.medal == "Gold" else 45
            _draw_confetti(canvas, banner.center, scraps, age, seed=len(headline))
        canvas.rectangle(banner.inset(-2), theme.INK, 14)
        canvas.rectangle(banner, theme.WHITE, 12)
        if result.medal:
            draw_medal(canvas, (banner.left + 42, banner.center[1]), 26, result.medal, result.was_helped)
        _, words = banner.inset(16, 6).cut_left(medal_room)
        first, second = words.cut_top((28 if is_long else 32) if others else words.height)
        ui.label(first, headline, 26, align="center", bold=True)
        ui.paragraph(second._replace(height=32) if is_long else second, line, size, align="center")


def _draw_confetti(canvas: Canvas, source: Spot, scraps: int, age: float, seed: int) -> None:
    """Every frame draws the same random throws, so no scrap has to be remembered."""
    stream = RandomStream(seed)
    for index in range(scraps):
        speed = 120 + 330 * stream.fraction()
        direction = math.pi * (1.2 * stream.fraction() - 0.1)
        spin = stream.fraction() - 0.5
        speed_across = 1.3 * (speed * math.cos(direction))
        speed_down = 0.5 * (speed * math.sin(direction))
        x = source[0] + speed_across * age
        y = source[1] + speed_down * age + _GRAVITY * age**2 / 2
        canvas.figure(_SCRAPS[index % len(_SCRAPS)], (x, y), index + 7 * age * spin, 6)
