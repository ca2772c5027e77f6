"""What a notebook shows: a picture of a course or a solution, and for a replay, the web page's player too."""

import base64
import contextlib
import io

from racetrack_env.drawing.export import picture
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Replay, replay_of
from racetrack_env.text import printable
from racetrack_env.web.page import framed, page_of
from solvers import Course, RacetrackError, Solution, solve

_SIZE = (680, 500)
_LONGEST_TEXT = 300
_MOST_MOVES = 20_000
_SECONDS_TO_THINK = 3


def bundle(shown: Course | Solution | Replay) -> dict[str, str]:
    """Each form in which it can be shown, by MIME type."""
    text = printable(str(shown))
    contents = {"text/plain": text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}..."}
    if replay := _as_replay(shown):
        file = io.BytesIO()
        picture(replay, _SIZE).save(file, "PNG")
        contents["image/png"] = base64.b64encode(file.getvalue()).decode()
    if isinstance(shown, Replay) and shown.racers and shown.moves <= _MOST_MOVES and kind_of(shown.course).web:
        contents["text/html"] = framed(page_of(shown, _SECONDS_TO_THINK), f"A race on {shown.course.name}")
    return contents


def _as_replay(shown: Course | Solution | Replay) -> Replay | None:
    if isinstance(shown, Course):
        return Replay(shown)
    if isinstance(shown, Replay):
        return shown
    course = shown.course
    first = shown.trajectory[0]
    if course is None or shown.length > _MOST_MOVES:
        return None
    try:
        replay = replay_of(course, shown)
    except RacetrackError:  # it began in the middle of a race
        return None
    if not replay.racers[0].finished or any(first.velocity):
        return None
    return _made_direct(replay) if shown.optimal else replay


def _made_direct(optimal: Replay) -> Replay:
    """An equally fast run from the same start that is shorter on paper, if a short search finds one."""
    (racer,) = optimal.racers
    with contextlib.suppress(RacetrackError):
        solution = solve(optimal.course, _SECONDS_TO_THINK, start=racer.states[0], direct=True)
        if solution.optimal and solution.length == racer.moves:
            return replay_of(optimal.course, solution)
    return optimal
