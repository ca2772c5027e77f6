"""Frames of an exported web page in headless Chromium, on Monza, with no graphics card. Needs the test extra."""

import os
import shutil
import statistics
import tempfile
from pathlib import Path

from harness import MONZA, Effort, show
from playwright.sync_api import sync_playwright

from racetrack_env import load_course, load_replay
from racetrack_env.drawing.export import export_replay
from racetrack_env.replay import replay_of
from solvers import solve

QUIET = "quic gpu background-networking component-update sync".split()  # noqa: SIM905
SCREENS = {
    "1280 x 800": {"viewport": {"width": 1280, "height": 800}},
    "a phone": {"viewport": {"width": 390, "height": 750}, "device_scale_factor": 2},
}
# The times between frames for three seconds, while one of the keys is pressed every 200 ms.
FRAMES = """(keys) => new Promise((done) => {
  const times = [];
  const presses = setInterval(() => document.body.dispatchEvent(
    new KeyboardEvent("keydown", { code: `Key${keys.shift()}`, bubbles: true })), 200);
  requestAnimationFrame(function frame(now) {
    times.push(now);
    if (now - times[0] < 3000) return requestAnimationFrame(frame);
    clearInterval(presses);
    done(times.slice(1).map((time, index) => time - times[index]));
  });
})"""


def frames(page, button, keys=()):
    page.click(button)
    times = page.evaluate(FRAMES, list(keys))
    return [1000 / statistics.mean(times), max(times)]


effort = Effort(__doc__)
replays = {f"`{name}`": load_replay(name) for name in ("grand-tour", "grand-prix")}
if MONZA.exists() and not effort.is_quick:
    monza = load_course(MONZA, kind="circuit", cell=2)
    replays["Monza"] = replay_of(monza, solve(monza))
sizes = []
rows = []
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    for name, replay in replays.items():  # the last is the one that is timed
        path = export_replay(replay, Path(folder, "race.html"), overwrite=True)
        sizes.append([name, path.stat().st_size / 1000])
    browser = playwright.chromium.launch(
        executable_path=shutil.which(os.environ.get("CHROMIUM", "chromium")),
        args=["--no-first-run", *(f"--disable-{name}" for name in QUIET)],
        chromium_sandbox=not (hasattr(os, "geteuid") and os.geteuid() == 0),
    )
    for screen, options in effort.rows(SCREENS.items()):
        page = browser.new_page(offline=True, **options)
        page.goto(path.as_uri())
        rows.append([screen, "watching the whole course", *frames(page, "h1")])
        rows.append([screen, "watching close up", *frames(page, "#follow")])
        keys = ("ZAQXSWCDE"[action] for action in replay.racers[0].actions)
        rows.append([screen, "racing", *frames(page, "#race", keys)])
        page.close()
show(rows, ["screen", "activity", "frames a second, of 60", "longest frame, ms"])
show(sizes, ["the page of", "kB"])
