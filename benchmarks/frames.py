"""The game at 1280 x 800, on 1,000 cities and on Monza. Opens a window, or takes SDL_VIDEODRIVER=dummy."""

import functools
import os
import statistics
import tempfile
import time

from harness import OUTSIDE_DATA, seconds, show

from game.frontend import keys
from game.frontend.game import Game
from racetrack_env import Racer, load_course, random_course
from racetrack_env.drawing.quiet_pygame import pygame
from solvers import solve


def frame_times(app, count, before=lambda _: None):
    times = []
    for frame in range(count):
        before(frame)
        pygame.event.post(pygame.event.Event(pygame.MOUSEMOTION, pos=(300 + frame % 50, 300)))
        times.append(1000 * seconds(app.frame, 1 / 60))
        time.sleep(max(0, 1 / 60 - times[-1] / 1000))
    return [statistics.median(times), statistics.quantiles(times, n=100)[98], max(times)]


def race(app, course, moves_made, rows):
    actions = solve(course).trajectory.actions()
    app.open_course(course, players=[Racer(course, "You", actions[:moves_made])])
    screen = app.screen

    def drive(frame):
        if frame % 12 == 0:
            action = actions[screen.race.round]
            key = keys.PAD[action // 3 - 1, action % 3 - 1][0]
            for kind in (pygame.KEYDOWN, pygame.KEYUP):
                pygame.event.post(pygame.event.Event(kind, scancode=key, key=0, mod=0))

    app.frame(0)
    times = {"racing while the solver starts and thinks": frame_times(app, 240, drive)}
    while screen.manager.awaited:
        app.frame(0)
    times["racing close up"] = frame_times(app, 300, drive)
    screen.camera.show_all()
    times["racing with the whole course in view"] = frame_times(app, 300, drive)
    zooming = functools.partial(screen.camera.zoom, about=screen.camera.views[0].spot(course.start.position))
    times["zooming in and out"] = frame_times(app, 300, lambda frame: zooming(0.1 if frame < 150 else -0.1))
    app.open_replay(screen.race.replay())
    app.screen.playback.moment = moves_made * 8 // 9
    times["watching the replay"] = frame_times(app, 300)
    rows += [[course.name, name, *figures] for name, figures in times.items()]
    app.pop()
    app.pop()


def measure(app):
    rows = []
    race(app, random_course(0, n_cities=1000, size=100), 9000, rows)
    if (monza := OUTSIDE_DATA / "wild" / "monza-widths.csv").exists():
        race(app, load_course(monza, kind="circuit", cell=2), 120, rows)
    show(rows, ["", "ms a frame; 16.7 is 60 a second", "median", "99th percentile", "longest"])

    app.open_course(load_course("grand-tour"))
    frame_times(app, 120)
    pygame.time.set_timer(pygame.QUIT, 5000, 1)
    used = time.process_time()
    elapsed = seconds(app.run)
    print(f"\nIdle: {(time.process_time() - used) / elapsed:.1%} of one core")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["RACETRACK_DATA_DIR"], Game((1280, 800)) as app:
        measure(app)
