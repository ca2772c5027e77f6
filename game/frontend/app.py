"""The window, the stack of screens, and the loop that draws only when something has changed."""

import math
import time
from collections.abc import Callable
from typing import Self

from game.frontend import keys
from game.frontend.navigation import Navigation
from game.frontend.ui import LINE_SPACING, Ui
from game.logic.progress import fair_play
from game.logic.progress.records import Records
from game.logic.rivals.opponents import Lineup, Opponent
from game.logic.rivals.solver_process import SolverProcess
from racetrack_env.drawing import theme
from racetrack_env.drawing.canvas import Spot
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.surface import SurfaceCanvas
from racetrack_env.drawing.window import open_window, start_display
from solvers import Course

SMALLEST_SIZE = (800, 600)
_USUAL_SIZE = (1280, 800)
_MOUSE_EVENTS = (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP, pygame.MOUSEWHEEL)
_SECONDS_BEFORE_A_TIP = 0.7
_SECONDS_TO_END_ANY_GLIDE = 10.0
_FRAMES_PER_SECOND = 60
_IDLE_POLLS_PER_SECOND = 40
_LONGEST_FRAME_SECONDS = 0.1
_LETTERS_READ_PER_SECOND = 15
_MOST_MESSAGE_LINES = 6


class Screen:
    """Draws, and declares its controls while it does. The rules are elsewhere."""

    is_dialog = False
    """A dialog is drawn over the screen below it."""

    def __init__(self, app: "App") -> None:
        self.app = app

    def draw(self, ui: Ui) -> None:
        raise NotImplementedError

    def update(self, seconds: float) -> bool:
        """Let time pass. Return whether anything moved."""
        return False

    def pause(self) -> None:
        """Another screen is about to cover this one."""

    def resume(self) -> None:
        """The screen is on top again."""

    def solved_course(self) -> Course | None:
        """The course that this screen shows how to drive, if any."""
        return None

    def asks_before(self, leave: Callable[[], object]) -> bool:
        """If closing now would lose something, open a question that may call `leave`, and return True."""
        return False

    def leave(self) -> None:
        """The screen is closing, perhaps with the window."""


def _size_for_the_desktop() -> tuple[int, int]:
    """The usual size, or less if that leaves no room for the window's frame."""
    desktop_width, desktop_height = pygame.display.get_desktop_sizes()[0]
    width = max(SMALLEST_SIZE[0], min(_USUAL_SIZE[0], desktop_width - 40))
    height = max(SMALLEST_SIZE[1], min(_USUAL_SIZE[1], desktop_height - 80))
    return width, height


class App(Navigation):
    def __init__(self, size: tuple[int, int] | None = None, solver: SolverProcess | None = None) -> None:
        start_display()
        self.window = open_window(size or _size_for_the_desktop())
        self.window.minimum_size = SMALLEST_SIZE
        pygame.key.set_repeat(350, 45)  # milliseconds before the first repeat, and between repeats
        self.solver = solver or SolverProcess()
        self._owns_solver = solver is None
        self.ui = Ui()
        self.screens = list[Screen]()
        self.message = ""
        self._message_until = 0.0
        self._message_screen: Screen | None = None
        """The screen over which the message was first drawn."""
        self._keys_down: set[keys.Key] = set()
        self._needs_drawing = True
        self._scale = 1.0
        self._pointed_button: int | None = None
        self._seconds_pointed = 0.0
        self.ui.open_help = self.open_help
        self.records = Records(self.tell)
        self.lineup = Lineup(opponents=tuple(self.records.preferences.opponents))
        self.gardners_rule = False
        """Whether new races on circuits are under it, until the game closes."""
        self.guests: tuple[Opponent, ...] = ()
        """Policies and replays that can be chosen as rivals until the game closes."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            while self.screens:
                self.screens.pop().leave()
        finally:
            self.window.destroy()
            if self._owns_solver:
                self.solver.close()

    @property
    def screen(self) -> Screen:
        return self.screens[-1]

    @property
    def is_calm(self) -> bool:
        """Whether the player has asked for reduced motion."""
        return self.records.preferences.reduced_motion

    def gliding(self, seconds: float) -> float:
        """The time by which cars and cameras move on. With reduced motion they arrive at once."""
        return _SECONDS_TO_END_ANY_GLIDE if self.is_calm else seconds

    def push(self, screen: Screen) -> None:
        if self.screens and not screen.is_dialog:
            self.screen.pause()
        self.screens.append(screen)
        self.ui.focus = None
        self._needs_drawing = True

    def pop(self) -> None:
        self.screens.pop().leave()
        if self.screens:
            self.screen.resume()
            if course := self.screen.solved_course():  # a race on it may have been begun from here
                fair_play.note_solution_seen_again(self.records, course)
        self.ui.focus = None
        self._needs_drawing = True

    def back(self) -> None:
        if not self.screen.asks_before(self.pop):
            self.pop()

    def replace(self, screen: Screen) -> None:
        self.screens.pop().leave()
        self.push(screen)

    def quit(self) -> None:
        while self.screens and not self.screen.asks_before(self.quit):
            self.screens.pop().leave()
        self._needs_drawing = True

    def copy(self, text: str, message: str) -> None:
        try:
            pygame.scrap.put_text(text)
        except pygame.error as error:
            message = f"The clipboard cannot be reached: {error}"
        self.tell(message)

    def tell(self, message: str) -> None:
        """Show a message for long enough to read it."""
        self.message = message
        self._message_screen = None
        self._message_until = time.monotonic() + 3 + len(message) / _LETTERS_READ_PER_SECOND
        self._needs_drawing = True

    def run(self) -> None:
        clock = pygame.time.Clock()
        busy = True
        while self.screens:
            seconds = clock.tick(_FRAMES_PER_SECOND if busy else _IDLE_POLLS_PER_SECOND) / 1000
            busy = self.frame(min(seconds, _LONGEST_FRAME_SECONDS))

    def frame(self, seconds: float) -> bool:
        """Take input, let time pass, and draw if need be. Return whether it drew."""
        for event in pygame.event.get():
            if self.screens:
                self._handle(event)
        if not self.screens:
            return False
        if self.message and time.monotonic() > self._message_until:
            self.message = ""
            self._needs_drawing = True
        self._needs_drawing |= self.solver.poll()
        self._needs_drawing |= self.screen.update(seconds)
        self._needs_drawing |= self._time_the_tip(seconds)
        if not self._needs_drawing:
            return False
        self._draw()
        self._needs_drawing = False
        self.window.flip()
        return True

    @property
    def _tip_is_due(self) -> bool:
        return self._seconds_pointed >= _SECONDS_BEFORE_A_TIP

    def _time_the_tip(self, seconds: float) -> bool:
        """Count how long one button has been pointed at. Return whether its tip appears or goes."""
        was_due = self._tip_is_due
        button = self.ui.pointed_button
        if button is not None and button == self._pointed_button:
            self._seconds_pointed += seconds
        else:
            self._seconds_pointed = 0.0
        self._pointed_button = button
        return was_due != self._tip_is_due

    def _handle(self, event: pygame.event.Event) -> None:
        # Controls are declared by drawing, so each key or click needs a drawing of what the last one did.
        if self._needs_drawing and event.type in (pygame.KEYDOWN, pygame.TEXTINPUT, pygame.MOUSEBUTTONDOWN):
            self.screen.update(0)
            self._draw()
        if event.type in (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN):
            self._seconds_pointed = -math.inf  # no tip for it until the pointer has been elsewhere
        if event.type == pygame.QUIT:
            self.quit()
        elif event.type in _MOUSE_EVENTS:
            self.ui.handle_mouse(event, self._spot_of(event))
        elif event.type == pygame.KEYDOWN:
            repeated = event.scancode in self._keys_down
            self._keys_down.add(event.scancode)
            if event.scancode == pygame.KSCAN_F1:
                self.open_help()
            elif event.mod & (pygame.KMOD_CTRL | pygame.KMOD_GUI) and not event.mod & pygame.KMOD_ALT:
                self.ui.handle_command(event.key)
            elif not event.mod & pygame.KMOD_LALT:
                self.ui.handle_key(event.scancode, bool(event.mod & pygame.KMOD_SHIFT), repeated)
        elif event.type == pygame.KEYUP:
            self._keys_down.discard(event.scancode)
        elif event.type == pygame.TEXTINPUT and self.ui.typing:
            self.ui.typing(event.text)
        elif event.type == pygame.DROPFILE:
            self.open_file(event.file)
        elif event.type == pygame.KEYMAPCHANGED:
            keys.layout.cache_clear()
        elif event.type == pygame.WINDOWLEAVE:
            self.ui.mouse = (-1, -1)
        self._needs_drawing = True

    def _spot_of(self, event: pygame.event.Event) -> Spot:
        """Where the mouse is, in the units that the screens draw in."""
        if event.type == pygame.MOUSEWHEEL:  # which has no position
            return self.ui.mouse
        density = self.window.get_surface().get_width() / self.window.size[0]
        to_canvas = density / self._scale
        x, y = event.pos
        return to_canvas * x, to_canvas * y

    def _draw(self) -> None:
        surface = self.window.get_surface()
        width, height = surface.get_size()
        # Everything grows with the window past its usual size, and with the density of the screen.
        density = width / self.window.size[0]
        growth = min(width / _USUAL_SIZE[0], height / _USUAL_SIZE[1])
        self._scale = max(density, growth)
        canvas = SurfaceCanvas(surface, self._scale)
        canvas.rectangle(canvas.box, theme.PANEL)
        self.ui.begin(canvas)

        # What lies under a dialog is drawn too, but without the focus.
        lowest = len(self.screens) - 1
        while lowest > 0 and self.screens[lowest].is_dialog:
            lowest -= 1
        *below, top = self.screens[lowest:]
        focus = self.ui.focus
        self.ui.focus = None
        for screen in below:
            screen.draw(self.ui)
        self.ui.focus = focus
        top.draw(self.ui)

        button = self._pointed_button
        if button is not None and button == self.ui.pointed_button and self._tip_is_due:
            self.ui.draw_tip(button)
        # A message may be told on the way to a screen. Once it has been shown over one, it goes when that does.
        self._message_screen = self._message_screen or top
        if self._message_screen is not top:
            self.message = ""
        if self.message:
            self._draw_message(canvas)

    def _draw_message(self, canvas: SurfaceCanvas) -> None:
        """Low on the board, clear of the panel."""
        width = min(510, round(canvas.text_width(self.message, 15)) + 8)
        lines = min(_MOST_MESSAGE_LINES, len(self.ui.wrapped(self.message, width, 15)))
        height = round(LINE_SPACING * 15 * lines) + 1
        _, board = canvas.box.cut_right(240)
        strip, _ = board.inset(0, 110).cut_bottom(height)
        box = strip.centered(width, height)
        canvas.rectangle(box.inset(-14, -9), theme.INK, 8)
        self.ui.paragraph(box, self.message, 15, theme.WHITE, "center")
