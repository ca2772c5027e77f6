import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from racetrack_env.drawing.export import export_replay
from racetrack_env.drawing.notes import NO_NOTES

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    """For one module at a time, because its event loop would get in the way of other tests."""
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium, on PATH or named by CHROMIUM")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET, chromium_sandbox=not is_root)


@pytest.fixture
def visit(browser):
    """Opens a file with no network. An error in the page, or any request for more, fails the test."""
    contexts = []
    faults = []

    def visit(path, size=(1100, 700), **options):
        width, height = size
        options = {"reduced_motion": "reduce", "offline": True, **options}
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def sent(tmp_path, visit):
    """Exports a replay, and opens the page."""

    def sent(replay, notes=NO_NOTES, **options):
        return visit(export_replay(replay, tmp_path / "race.html", overwrite=True, notes=notes), **options)

    return sent
