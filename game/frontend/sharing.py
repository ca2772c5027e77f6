"""Sending a race on: as a code, or as a file."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from game.frontend.app import App
from game.frontend.dialogs import NameDialog, Question, Reply
from game.frontend.ui import Action
from game.logic.progress import saves
from game.logic.progress.saves import open_folder
from game.logic.racing.race import is_unnamed_player
from game.logic.rivals.solver_process import Job, JobContext, SolverProcess
from game.logic.wording import sentence, without_folders
from racetrack_env import FileError, Racer, Replay
from racetrack_env.drawing.export import export_replay
from racetrack_env.drawing.notes import Notes
from racetrack_env.files.codes import code_of
from racetrack_env.web.challenge import why_no_challenge
from solvers import Course

_FORMATS = {
    "HTML": "One web page to race on. Your own finished race is a challenge, which hides its line at first.",
    "PNG": "A picture of the whole race.",
    "SVG": "The same, sharp at any size.",
    "GIF": "A film that plays anywhere.",
    "MP4": "A smaller film. It needs the video extra.",
}


def copy_code(app: App, course: Course, racer: Racer | None) -> None:
    try:
        code = code_of(course, racer)
    except FileError as error:
        app.tell(sentence(str(error)))
    else:
        app.copy(code, f"Copied. A friend can choose Paste a code to race {'your ghost' if racer else 'it'}.")


def copy_result(app: App, line: str) -> None:
    app.copy(line, "Copied. It gives nothing away.")


class _RunningExport(NamedTuple):
    process: SolverProcess
    job: Job[Path]


class Exporter:
    """A film takes seconds, so it gets a process of its own, and the analysis goes on meanwhile."""

    def __init__(self, app: App) -> None:
        self._app = app
        self._running: _RunningExport | None = None

    @property
    def is_busy(self) -> bool:
        return self._running is not None

    @property
    def label(self) -> str:
        return "Exporting…" if self.is_busy else "Export"

    def button(self, replay: Replay, notes: Notes) -> tuple[str, Action | None]:
        """The label and the action of the button that exports this replay."""
        return self.label, None if self.is_busy else partial(self.ask, replay, notes)

    def update(self) -> bool:
        """Return whether an export has ended."""
        if not self._running:
            return False
        process, job = self._running
        process.poll()
        if not job.done:
            return False
        self.close()
        if job.answer is None:
            self._app.tell(f"Not exported: {job.error}")
        else:
            folder = job.answer.parent
            answers = {"Open the folder": Reply(partial(self._show, folder), "Show the file in your file manager.")}
            self._app.push(Question(self._app, f"Saved as {job.answer.name}", answers, "Close"))
        return True

    def asks_before(self, leave: Action) -> bool:
        def abandon() -> None:
            self.close()
            leave()

        if self._running:
            answers = {"Leave anyway": Reply(abandon, "The file is not written.")}
            self._app.push(Question(self._app, "The export is not finished.", answers, "Wait"))
        return self._running is not None

    def close(self) -> None:
        if self._running:
            self._running.process.close()
            self._running = None

    def ask(self, replay: Replay, notes: Notes) -> None:
        answers = {name: Reply(partial(self._choose, replay, notes, name), tip) for name, tip in _FORMATS.items()}
        words = "Export a web page to race on (HTML), a picture (PNG, SVG) or a film (GIF, MP4)."
        self._app.push(Question(self._app, words, answers))

    def _choose(self, replay: Replay, notes: Notes, format_name: str) -> None:
        """A page challenges its visitor in the sender's name, so that is asked for."""
        sender, *others = replay.racers
        if format_name != "HTML" or not is_unnamed_player(sender):
            self._start(replay, notes, format_name)
            return

        def accept(name: str) -> None:
            if sender.name == "You":
                self._app.records.prefer(name=name)
            named = Replay(replay.course, [sender.copy(name), *others])
            self._start(named, notes._replace(is_challenge=why_no_challenge(named) is None), format_name)

        usual = self._app.records.preferences.name or "Sender"
        suggested = usual if sender.name == "You" else sender.name
        self._app.push(NameDialog(self._app, "Your name, as the page will show it", suggested, accept))

    def _start(self, replay: Replay, notes: Notes, name: str) -> None:
        process = SolverProcess(warms_up=False)
        path = saves.export_path(replay.course, notes.medal, f".{name.lower()}")
        job = process.ask(replay.course, _export, replay, notes, path)
        self._running = _RunningExport(process, job)

    def _show(self, folder: Path) -> None:
        if not open_folder(folder):
            self._app.copy(str(folder), "No file manager was found, so the folder's path is on the clipboard.")


def _export(_: JobContext, replay: Replay, notes: Notes, path: Path) -> Path:
    try:
        return export_replay(replay, path, notes=notes)
    except FileError as error:
        raise FileError(without_folders(error)) from None
