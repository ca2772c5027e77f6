"""Record the README's film: the real game with a scripted, short-sighted player, and then its analysis."""

import os
import tempfile
import time
from pathlib import Path

from PIL import Image

from game.frontend import keys
from game.frontend.game import Game
from game.logic.rivals.opponents import Lineup
from racetrack_env import Racer, load_course
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.policies.built_in import drive, greedy_policy

FILM = Path(__file__).resolve().parents[1] / "docs" / "images" / "race.gif"
SIZE, SECONDS_PER_FRAME = (880, 600), 0.07


def record(app):
    frames, durations = [], []

    def film(count, hold=0.0):
        for _ in range(count):
            app.frame(SECONDS_PER_FRAME)
            frames.append(Image.frombytes("RGB", SIZE, pygame.image.tobytes(app.window.get_surface(), "RGB")))
            durations.append(1000 * SECONDS_PER_FRAME)
        durations[-1] += 1000 * hold

    def press(key):
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            pygame.event.post(pygame.event.Event(kind, scancode=key, key=0, mod=0))

    def let_the_solver_answer():
        for _ in range(40):
            app.frame(0)
            time.sleep(0.05)

    course = load_course("kidney")
    actions = drive(Racer(course, ""), greedy_policy(course)).actions
    app.lineup = Lineup(opponents=("rookie", "optimal"))
    app.open_course(course)
    app.frame(0)
    app.frame(0)
    while app.screen.manager.awaited:
        let_the_solver_answer()
    film(1, hold=0.8)
    for action in actions:
        press(keys.PAD[action // 3 - 1, action % 3 - 1][0])
        film(3)
    film(3)
    let_the_solver_answer()
    film(30, hold=1.5)
    for key in (keys.letter("L"), pygame.KSCAN_HOME, pygame.KSCAN_DOWN):
        press(key)
        let_the_solver_answer()
    film(1, hold=4)
    samples = Image.new("RGB", (3 * SIZE[0], SIZE[1]))
    for place, frame in enumerate((frames[len(frames) // 2], frames[-2], frames[-1])):
        samples.paste(frame, (place * SIZE[0], 0))
    palette = samples.quantize(200, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(FILM, save_all=True, append_images=others, duration=durations, loop=0)


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    with tempfile.TemporaryDirectory() as os.environ["RACETRACK_DATA_DIR"], Game(SIZE) as app:
        record(app)
