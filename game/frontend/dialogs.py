"""Small questions, asked over another screen."""

from collections.abc import Callable
from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.ui import Action, Ui
from game.logic.opponents import GHOST, MOST_PLAYERS, REGULARS, Opponent, choices_on, name_of
from racetrack_env.drawing import theme
from solvers import Course

_LONGEST_NAME = 40


class Dialog(Screen):
    is_dialog = True

    def close_and(self, action: Action) -> None:
        self.app.pop()
        action()


class Question(Dialog):
    """The first answer is the one that Enter gives. Escape cancels."""

    def __init__(self, app: App, text: str, answers: dict[str, Action]) -> None:
        super().__init__(app)
        self._text, self._answers = text, answers

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 560, 150))
        *cells, last = column.bottom_cells(len(self._answers) + 1)
        for index, (label, action) in enumerate(self._answers.items()):
            ui.button(cells[index], label, partial(self.close_and, action), primary=index == 0)
        ui.button(last, "Cancel", self.app.pop, keys.ESCAPE)
        ui.shortcut(keys.ENTER, ui.buttons[0][2])
        ui.paragraph(column.rest, self._text, 17)


class NameDialog(Dialog):
    def __init__(self, app: App, name: str, accept: Callable[[str], object]) -> None:
        super().__init__(app)
        self._name, self._accept, self._is_typed = name, accept, False

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 460, 170))
        ui.label(column.top(), "Save the course as", 19, bold=True)
        ui.text_field(column.top(38), self._name, self._change, selected=not self._is_typed)
        save, cancel = column.bottom_cells(2)
        accept = partial(self.close_and, partial(self._accept, self._name.strip())) if self._name.strip() else None
        ui.button(save, "Save", accept, keys.ENTER[0], primary=True)
        ui.button(cancel, "Cancel", self.app.pop, keys.ESCAPE)

    def _change(self, name: str) -> None:
        self._name, self._is_typed = name[:_LONGEST_NAME], True


class LineupDialog(Dialog):
    def __init__(self, app: App, course: Course, start: Action) -> None:
        super().__init__(app)
        self._choices = choices_on(course, app.guests)
        self._start, self._lineup = start, app.lineup

    def draw(self, ui: Ui) -> None:
        rows = (len(self._choices) + 2) // 3
        column = layout.Column(layout.dialog(ui, 500, 226 + 36 * rows))
        ui.label(column.top(24), "People at this keyboard", 17, bold=True)
        for count, cell in enumerate(column.top(gap=14).grid(MOST_PLAYERS, gap=layout.GAP), 1):
            ui.button(cell, str(count), partial(self._seat, count), selected=count == self._lineup.players)
            ui.shortcut(keys.letter(str(count)), partial(self._seat, count))
        ui.label(column.top(24), "Rivals", 17, bold=True)
        for choice, cell in zip(self._choices, column.top(36 * rows - 6).grid(3, rows, layout.GAP), strict=False):
            label = "Your best run" if choice == GHOST else name_of(choice)
            ui.button(cell, label, partial(self._toggle, choice), selected=choice in self._lineup.opponents)
        start, cancel = column.bottom_cells(2)
        ui.button(start, "Start the race", partial(self.close_and, self._accept), keys.ENTER[0], primary=True)
        ui.button(cancel, "Cancel", self.app.pop, keys.ESCAPE)
        note = "Rookie, Club and Pro make mistakes; Optimal makes none. To race a replay, open it and choose Race it."
        ui.paragraph(column.rest, note, 14, theme.SOFT_INK)

    def _seat(self, count: int) -> None:
        self._lineup = self._lineup._replace(players=count)

    def _toggle(self, choice: Opponent) -> None:
        self._lineup = self._lineup.toggled(choice)

    def _accept(self) -> None:
        self.app.lineup = self._lineup
        self.app.records.prefer(opponents=[name for name in REGULARS if name in self._lineup.opponents], wins=0)
        self._start()
