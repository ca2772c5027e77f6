"""A replay as one HTML file, which needs nothing else."""

import html
import json
import string
from pathlib import Path
from typing import Any

from racetrack_env.drawing import theme
from racetrack_env.drawing.board import rules_line
from racetrack_env.drawing.cars import car_figure
from racetrack_env.drawing.notes import MEDAL_COLORS
from racetrack_env.drawing.svg import SvgCanvas, paint
from racetrack_env.drawing.trails import draw_crash
from racetrack_env.errors import FileError
from racetrack_env.evaluation.medals import medal_for
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import RIVAL, Replay
from racetrack_env.text import printable
from racetrack_env.web.backdrops import Backdrop, backdrops_of
from racetrack_env.web.bundling import SCRIPTS, bundled
from racetrack_env.web.contents import name_of, race_fields
from racetrack_env.web.review import SECONDS_TO_THINK, Review, review_of
from solvers import Solution

_THEME = ("PAPER", "PANEL", "INK", "SOFT_INK", "FAINT_INK", "BLUE", "AMBER", "YELLOW", "VERMILION")
_LONGEST_TITLE = 100
_DOCUMENT = Path(__file__).with_name("document.html")


def page_of(replay: Replay, seconds: float = SECONDS_TO_THINK, solution: Solution | None = None) -> str:
    """The page's HTML. The solver gets `seconds` to think, unless the replay is of this `solution`."""
    course = replay.course
    kind = kind_of(replay.course)
    if not replay.racers:
        raise FileError("a web page cannot show a replay with no racer")
    if kind.web is None:
        raise FileError(f"a web page cannot show {kind.words.NOUN}")
    review = review_of(replay, seconds, solution)
    views = backdrops_of(course, review.racers)
    race = race_fields(replay, review)
    race |= {"course": kind.web.fields(course), "views": [[backdrop.fields for backdrop in view] for view in views]}
    entrants = [*race["racers"], race["visitor"]] if race["visitor"] else race["racers"]
    return filled(
        "page.html",
        title=" \u00b7 ".join(filter(None, ("Racetrack", course.name[:_LONGEST_TITLE]))),
        summary=". ".join(filter(None, (rules_line(course), _medal_line(review)))),
        task=kind.web.TASK,
        markup={
            "figures": _figures(entrants),
            "views": "".join(map(_view, views)),
            # With no "<" in it, nothing can end the element that holds it.
            "race": json.dumps(race, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
            "script": bundled(kind.web.SCRIPT, SCRIPTS / "player.js"),
        },
    )


def framed(page: str, title: str) -> str:
    """For a place in another page. Each frame has its own script, styles and keys, and cannot reach outside."""
    return (
        f'<iframe title="{as_text(title)}" sandbox="allow-scripts" allow="clipboard-write" '
        f'style="width:100%;max-width:960px;height:580px;border:1px solid #ccc" srcdoc="{html.escape(page)}"></iframe>'
    )


def filled(template: str, markup: dict[str, str], **texts: str) -> str:
    """`texts` stay text, whatever they hold. A template is a body, with styles in the file of the same name."""
    path = Path(__file__).with_name(template)
    colors = {name: getattr(theme, name) for name in _THEME} | MEDAL_COLORS
    variables = "".join(f"--{name.lower().replace('_', '-')}:{paint(color)};" for name, color in colors.items())
    style = f":root{{{variables}}}\n{path.with_suffix('.css').read_text(encoding='utf-8')}"
    values = {name: as_text(text) for name, text in texts.items()} | markup
    body = string.Template(path.read_text(encoding="utf-8"))
    document = string.Template(_DOCUMENT.read_text(encoding="utf-8"))
    return document.substitute(values, style=style, body=body.substitute(values))


def as_text(text: str) -> str:
    return html.escape(printable(text))


def _medal_line(review: Review) -> str:
    sender = review.racers[0]
    if review.best == 0 or not sender.finished:
        return ""
    medal = medal_for(sender.moves, review.optimum)
    if not medal:
        return ""
    with_help = ", with help" if sender.tags - {RIVAL} else ""
    return f"{medal} for {name_of(sender)}{with_help}"


def _figures(entrants: list[dict[str, Any]]) -> str:
    """A car and a crash in each colour, about the origin."""
    groups = []
    for name in dict.fromkeys(entrant["color"][1:] for entrant in entrants):
        red, green, blue = bytes.fromhex(name)
        car = SvgCanvas((0, 0))
        crash = SvgCanvas((0, 0))
        car.figure(car_figure((red, green, blue)), (0, 0), angle=0, size=13)
        draw_crash(crash, (0, 0), (red, green, blue))
        groups.append(f'<g id="car-{name}">{car.shapes()}</g><g id="crash-{name}">{crash.shapes()}</g>')
    return "".join(groups)


def _view(backdrops: list[Backdrop]) -> str:
    shown = " ".join(map(str, backdrops[0].shown))
    groups = "".join(f"<g>{backdrop.shapes}</g>" for backdrop in backdrops)
    return f'<div class="view"><svg class="ground" viewBox="{shown}">{groups}</svg><svg class="marks"></svg></div>'
