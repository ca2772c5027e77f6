"""Opening a window, or saying that there is nowhere to open one."""

import os
import sys

from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.errors import NoDisplayError

_INVISIBLE_DRIVERS = ("offscreen", "dummy", "evdev")


def start_display() -> None:
    """Start video alone: audio is slow to start, and noisy where there is none."""
    asked_for = os.environ.get("SDL_VIDEODRIVER")
    has_server = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform == "linux" and not (asked_for or has_server):
        raise NoDisplayError("there is no display to open a window on")
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
    try:
        pygame.display.init()
    except pygame.error as error:
        raise NoDisplayError(f"there is no display to open a window on ({error})") from None
    if not asked_for and pygame.display.get_driver() in _INVISIBLE_DRIVERS:
        pygame.display.quit()
        raise NoDisplayError("there is no display to open a window on")


def open_window(size: tuple[int, int]) -> pygame.Window:
    start_display()
    if pygame.display.get_driver() == "x11":  # else each frame goes through OpenGL, which is slow without a GPU
        os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
    return pygame.Window("Racetrack", size, resizable=True, allow_high_dpi=True)
