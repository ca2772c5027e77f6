"""Random courses, from a seed that can be shared."""

from functools import partial

from game.frontend import keys, layout
from game.frontend.app import App, Screen
from game.frontend.ui import Ui
from game.logic.racing.seeds import SHAPES, SeedChoice
from racetrack_env.drawing import theme
from racetrack_env.drawing.board import draw_board, fitted_views
from racetrack_env.drawing.scenery import scenery_of


class SeedScreen(Screen):
    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._choice = SeedChoice()

    def draw(self, ui: Ui) -> None:
        choice = self._choice
        footer = f"Share it: racetrack play {choice.code}    Type digits for another seed"
        board, panel = layout.board_and_panel(layout.frame(ui, "Random course", self.app.pop, footer=footer))
        for view in fitted_views(scenery_of(choice.course).landmarks, board):
            draw_board(ui.canvas, view, choice.course, [], None)
        column = layout.Column(panel)
        shape_cells = column.top(102, 14).grid(2, 3, layout.GAP)
        for shape, cell in zip(SHAPES, shape_cells, strict=False):
            ui.button(
                cell, shape, partial(choice.choose, shape), selected=shape == choice.shape, tip="The sort of course."
            )

        ui.label(column.top(18, 2), "Seed", 14, theme.SOFT_INK)
        ui.text_field(column.top(36), choice.digits, lambda _: None, selected=not choice.is_typed)
        ui.typing = None  # digits are taken by their keys, which need no Shift on any layout
        for digit in "0123456789":
            ui.shortcut((keys.letter(digit), keys.letter(f"KP_{digit}")), partial(choice.type, digit))
        ui.shortcut(keys.BACKSPACE, choice.erase, repeats=True)
        ui.button(column.top(), "Another course", choice.shuffle, keys.letter("N"))
        ui.button(column.bottom(40), "Race", partial(self.app.open_course, choice.course), keys.ENTER[0], primary=True)
