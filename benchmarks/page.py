"""Frames of an exported web page in headless Chromium, on Monza, with no graphics card. Needs the test extra."""

import os
import shutil
import statistics
import tempfile
from pathlib import Path

from harness import OUTSIDE_DATA, show
from playwright.sync_api import sync_playwright

from racetrack_env import load_course, load_replay
from racetrack_env.drawing.export import export_replay
from racetrack_env.replay import replay_of
from solvers import solve

QUIET = "quic gpu background-networking component-update sync".split()  # noqa: SIM905
SCREENS = {
    "1280 x 800": {"viewport": {"width": 1280, "height": 800}},
    "phone": {"viewport": {"width": 390, "height": 750}, "device_scale_factor": 2},
}
# The times between frames for four seconds, while one of the keys is pressed every 200 ms.
FRAMES = """(keys) => new Promise((done) => {
  const times = [];
  const presses = setInterval(() => document.body.dispatchEvent(
    new KeyboardEvent("keydown", { code: `Key${keys.shift()}`, bubbles: true })), 200);
  requestAnimationFrame(function frame(now) {
    times.push(now);
    if (now - times[0] < 4000) return requestAnimationFrame(frame);
    clearInterval(presses);
    done(times.slice(1).map((time, index) => time - times[index]));
  });
})"""


def frames(page, button, keys=()):
    page.click(button)
    times = page.evaluate(FRAMES, list(keys))
    return [1000 / statistics.mean(times), max(times)]


monza = load_course(OUTSIDE_DATA / "wild" / "monza-widths.csv", kind="circuit", cell=2)
race, rows = replay_of(monza, solve(monza)), []
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    for replay in (load_replay("grand-tour"), load_replay("grand-prix"), race):
        path = export_replay(replay, Path(folder, "race.html"), overwrite=True)
        print(f"{replay.course.name}: {path.stat().st_size / 1000:.0f} kB")
    browser = playwright.chromium.launch(
        executable_path=shutil.which(os.environ.get("CHROMIUM", "chromium")),
        args=["--no-first-run", *(f"--disable-{name}" for name in QUIET)],
        chromium_sandbox=not (hasattr(os, "geteuid") and os.geteuid() == 0),
    )
    for screen, options in SCREENS.items():
        page = browser.new_page(offline=True, **options)
        page.goto(path.as_uri())
        rows.append([screen, "watching the whole course", *frames(page, "h1")])
        rows.append([screen, "watching close up", *frames(page, "#follow")])
        keys = ("ZAQXSWCDE"[action] for action in race.racers[0].actions)
        rows.append([screen, "racing", *frames(page, "#race", keys)])
        page.close()
show(rows, ["", "", "frames a second, of 60", "longest, ms"])
