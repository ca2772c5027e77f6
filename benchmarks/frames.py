"""The game at 1280 x 800, on 1,000 cities and on Monza. Opens a window, or takes SDL_VIDEODRIVER=dummy."""

import functools
import os
import statistics
import tempfile
import time

from harness import MONZA, Effort, seconds, show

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
    return [statistics.median(times), statistics.quantiles(times, n=100, method="inclusive")[98], max(times)]


def race(app, course, moves_made, count):
    """For each activity, the times of `count` frames."""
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
    times = {"racing while the solver starts and thinks": frame_times(app, count, drive)}
    while screen.manager.awaited:
        app.frame(0)
        time.sleep(1 / 60)
    times["racing close up"] = frame_times(app, count, drive)
    screen.camera.show_all()
    times["racing with the whole course in view"] = frame_times(app, count, drive)
    zooming = functools.partial(screen.camera.zoom, about=screen.camera.views[0].spot(course.start.position))
    times["zooming in and out"] = frame_times(app, count, lambda frame: zooming(0.1 if frame < count // 2 else -0.1))
    app.open_replay(screen.race.replay())
    app.screen.playback.moment = moves_made * 8 // 9
    times["watching the replay"] = frame_times(app, count)
    app.pop()
    app.pop()
    return times


def show_frames(app, effort):
    races = {"1,000 cities": (random_course(0, n_cities=1000, size=100), 9000)}
    if MONZA.exists():
        races["Monza"] = (load_course(MONZA, kind="circuit", cell=2), 120)
    rows = []
    for name, (course, moves_made) in effort.rows(races.items()):
        times = race(app, course, moves_made, count=20 * effort.repeats(10))
        rows += [[name, activity, *figures] for activity, figures in times.items()]
    show(rows, ["course", "activity", "median, ms", "99th percentile", "longest"])


def show_idling(app, effort):
    app.open_course(load_course("grand-tour"))
    frame_times(app, 120)
    pygame.time.set_timer(pygame.QUIT, 1000 * effort.repeats(4), 1)
    used = time.process_time()
    elapsed = seconds(app.run)
    show([["waiting for a move", f"{(time.process_time() - used) / elapsed:.1%}"]], ["activity", "share of one core"])


if __name__ == "__main__":
    effort = Effort(__doc__)
    with tempfile.TemporaryDirectory() as os.environ["RACETRACK_DATA_DIR"], Game((1280, 800)) as app:
        app.records.preferences.warns_before_help = False  # it would ask before it shows a replay
        show_frames(app, effort)
        show_idling(app, effort)
