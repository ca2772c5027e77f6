"""What opens over another screen: small questions, and the help."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.ui import Action, Ui
from game.logic.coaching.coach import AIDS
from game.logic.racing.gardners_race import allows_the_rule, can_give_way
from game.logic.rivals.opponents import GHOST, MOST_PLAYERS, REGULARS, Opponent, about, choices_on, name_of
from game.logic.wording import GARDNERS_RULE, tip_for
from racetrack_env.drawing import theme
from solvers import Course

_LONGEST_NAME = 40


_TOPICS = {
    "Moving": "Your car keeps its speed. Each move may change it by one square on each axis: the rings show where you "
    "can land. The fewest moves win.",
    "Cities": "Cross the very centre of each, in the order of their numbers, or in any order if they have none. End at "
    "rest on the flag.",
    "Circuits": "Cross the gates in order, and then the chequered line at any speed. A cross marks a move into a wall. "
    "Any other rules are named above the board.",
    "Medals": "Gold is the proven optimum, silver about 10% more and bronze 25%. Undo, a hint, the "
    "solver's aids, copying a rival, or a look at the solution while a race is left unfinished, make a medal hollow.",
}
_SETTINGS = {"Reduced motion": "reduced_motion", "Warn of hollow medals": "warns_before_help"}


class Reply(NamedTuple):
    """One of the answers that a question offers."""

    action: Action
    tip: str


class Dialog(Screen):
    is_dialog = True

    def close_and(self, action: Action) -> None:
        self.app.pop()
        action()


class Question(Dialog):
    """The first answer is the one that Enter gives. Escape gives the way out, which does nothing."""

    def __init__(self, app: App, text: str, answers: Mapping[str, Reply], way_out: str = "Cancel") -> None:
        super().__init__(app)
        self._text = text
        self._answers = answers
        self._way_out = way_out

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 580, 160))
        *cells, last = column.bottom_cells(len(self._answers) + 1)
        for index, (label, (action, tip)) in enumerate(self._answers.items()):
            ui.button(cells[index], label, partial(self.close_and, action), primary=index == 0, tip=tip)
        ui.button(last, self._way_out, self.app.pop, keys.ESCAPE, tip="Close this, and change nothing.")
        ui.shortcut(keys.ENTER, ui.buttons[0].action)
        ui.paragraph(column.rest, self._text, 17)


class AidsDialog(Dialog):
    def __init__(self, app: App, aids: set[str], toggle: Callable[[str], object]) -> None:
        super().__init__(app)
        self._aids = aids
        self._toggle = toggle

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 600, 290))
        ui.label(column.top(), "Aids", 19, bold=True)
        for number, aid in enumerate(AIDS, 1):
            button, words = column.top(38).cut_left(140, 14)
            toggle = partial(self._toggle, aid)
            ui.button(button, aid.capitalize(), toggle, keys.letter(str(number)), selected=aid in self._aids)
            ui.paragraph(words, tip_for(aid.capitalize()), 14, theme.SOFT_INK)
        ui.button(column.bottom(), "Close", self.app.pop, keys.ESCAPE, primary=True)
        ui.shortcut(keys.ENTER, self.app.pop)


class NameDialog(Dialog):
    def __init__(self, app: App, title: str, name: str, accept: Callable[[str], object]) -> None:
        super().__init__(app)
        self._title = title
        self._name = name
        self._accept = accept
        self._is_typed = False

    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 460, 170))
        ui.label(column.top(), self._title, 19, bold=True)
        ui.text_field(column.top(38), self._name, self._change, selected=not self._is_typed)
        save, cancel = column.bottom_cells(2)
        name = self._name.strip()
        accept = partial(self.close_and, partial(self._accept, name)) if name else None
        ui.button(save, "Save", accept, keys.ENTER[0], primary=True)
        ui.button(cancel, "Cancel", self.app.pop, keys.ESCAPE)

    def _change(self, name: str) -> None:
        self._name = name[:_LONGEST_NAME]
        self._is_typed = True


class LineupDialog(Dialog):
    def __init__(self, app: App, course: Course, start: Action) -> None:
        super().__init__(app)
        self._choices = choices_on(course, app.guests)
        self._start = start
        self._lineup = app.lineup
        self._offers_the_rule = allows_the_rule(course)
        self._gardners_rule = app.gardners_rule

    def draw(self, ui: Ui) -> None:
        rows = math.ceil(len(self._choices) / 3)
        column = layout.Column(layout.dialog(ui, 500, 226 + 36 * rows + (50 if self._offers_the_rule else 0)))
        ui.label(column.top(24), "People at this keyboard", 17, bold=True)
        seats = column.top(gap=14).grid(MOST_PLAYERS, gap=layout.GAP)
        for count, cell in enumerate(seats, 1):
            ui.button(
                cell,
                str(count),
                partial(self._seat, count),
                selected=count == self._lineup.players,
                tip="How many people take turns.",
            )
            ui.shortcut(keys.letter(str(count)), partial(self._seat, count))
        ui.label(column.top(24), "Rivals", 17, bold=True)
        for choice, cell in zip(self._choices, column.top_grid(3, rows), strict=False):
            label = "Your best run" if choice == GHOST else name_of(choice)
            can_race = can_give_way(choice) or not (self._offers_the_rule and self._gardners_rule)
            toggle = partial(self._toggle, choice) if can_race else None
            tip = about(choice) if can_race else f"This one cannot give way, and so cannot race under {GARDNERS_RULE}."
            ui.button(cell, label, toggle, selected=can_race and choice in self._lineup.opponents, tip=tip)
        if self._offers_the_rule:
            button, words = column.top(44).inset(0, 3).cut_left(150, 12)
            ui.button(button, GARDNERS_RULE, self._toggle_the_rule, keys.letter("G"), selected=self._gardners_rule)
            ui.paragraph(words, tip_for(GARDNERS_RULE), 14, theme.SOFT_INK)
        start, cancel = column.bottom_cells(2)
        ui.button(start, "Start the race", partial(self.close_and, self._accept), keys.ENTER[0], primary=True)
        ui.button(cancel, "Cancel", self.app.pop, keys.ESCAPE)
        note = "Rookie, Club and Pro are cautious; Optimal is perfect. To race a replay, open it and choose Race it."
        ui.paragraph(column.rest, note, 14, theme.SOFT_INK)

    def _seat(self, count: int) -> None:
        self._lineup = self._lineup._replace(players=count)

    def _toggle(self, choice: Opponent) -> None:
        self._lineup = self._lineup.toggled(choice)

    def _toggle_the_rule(self) -> None:
        self._gardners_rule = not self._gardners_rule

    def _accept(self) -> None:
        self.app.gardners_rule = self._gardners_rule
        self.app.lineup = self._lineup
        regulars = [name for name in REGULARS if name in self._lineup.opponents]
        if regulars != self.app.records.preferences.opponents:
            self.app.records.prefer(opponents=regulars, wins=0, losses=0)
        self._start()


class HelpDialog(Dialog):
    def draw(self, ui: Ui) -> None:
        column = layout.Column(layout.dialog(ui, 700, 440))
        ui.label(column.top(32), "How to play", 22, bold=True)
        *cells, close = column.bottom_cells(3)
        for cell, (label, name) in zip(cells, _SETTINGS.items(), strict=True):
            is_on = getattr(self.app.records.preferences, name)
            ui.button(cell, label, partial(self.app.records.prefer, **{name: not is_on}), selected=is_on)
        ui.button(close, "Close", self.app.pop, keys.ESCAPE, primary=True)
        ui.shortcut(keys.ENTER, self.app.pop)
        for topic, words in (*_TOPICS.items(), ("Keys", _keys_in_words())):
            heading, body = column.rest.cut_left(80, 8)
            ui.label(heading._replace(height=20), topic, 15, theme.BLUE, bold=True)
            height = ui.paragraph(body, words, 15)
            column.top(height, gap=14)


def _keys_in_words() -> str:
    def named(letters: str) -> str:
        return " ".join(keys.label(keys.letter(letter)) for letter in letters)

    return (
        f"Move with {named('QWEASDZXC')}, the keypad, or the arrows and Enter. Zoom with the wheel or {named('IO')}, "
        "and pan with a drag or Shift and the arrows. Buttons show their keys, and Tab reaches them all. Rest on a "
        "button to see what it does."
    )
