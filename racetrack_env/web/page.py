"""A replay as one HTML file, which needs nothing else."""

import html
import json
import string
from pathlib import Path

from racetrack_env.drawing import theme
from racetrack_env.drawing.board import rules_line
from racetrack_env.drawing.cars import car_figure
from racetrack_env.drawing.notes import MEDAL_COLORS
from racetrack_env.drawing.svg import SvgCanvas, paint
from racetrack_env.drawing.trails import draw_crash
from racetrack_env.errors import FileError
from racetrack_env.evaluation.medals import medal_for
from racetrack_env.kinds.registry import kind_of
from racetrack_env.replay import Replay
from racetrack_env.text import counted, printable
from racetrack_env.web.backdrops import Backdrop, backdrops_of
from racetrack_env.web.bundling import SCRIPTS, bundled
from racetrack_env.web.challenge import check_challenge
from racetrack_env.web.contents import had_help, name_of, race_fields
from racetrack_env.web.review import SECONDS_TO_THINK, Review, review_of
from solvers import Solution

_THEME = ("PAPER", "PANEL", "INK", "SOFT_INK", "FAINT_INK", "BLUE", "AMBER", "YELLOW", "VERMILION")
_LONGEST_TITLE = 100
_HOW_TO_DRIVE = "The car keeps its speed. Each move changes it by up to one square, each way."
_DOCUMENT = Path(__file__).with_name("document.html")


def page_of(
    replay: Replay, seconds: float = SECONDS_TO_THINK, solution: Solution | None = None, is_challenge: bool = False
) -> str:
    """Write a race as a web page.

    Args:
        replay: The race. Its first racer is the sender.
        seconds: How long the solver may think.
        solution: The solution that the replay is of, if it is of one. The solver is then not asked again.
        is_challenge: Whether the page asks its visitor to beat the sender, and hides every line until they have raced.

    Returns:
        The page's HTML.
    """
    course = replay.course
    kind = kind_of(replay.course)
    if not replay.racers:
        raise FileError("a web page cannot show a replay with no racer")
    if kind.web is None:
        raise FileError(f"a web page cannot show {kind.words.NOUN}")
    if is_challenge:
        check_challenge(replay)
    review = review_of(replay, seconds, solution)
    # Even the margin that a line needs would tell where it runs wide.
    views = backdrops_of(course, [] if is_challenge else review.racers)
    race = race_fields(replay, review, is_challenge)
    race |= {"course": kind.web.fields(course), "views": [[backdrop.fields for backdrop in view] for view in views]}
    colors = [paint(theme.YOUR_COLOR), race["nextSenderColor"], *(racer["color"] for racer in race["racers"])]
    course_title = " \u00b7 ".join(filter(None, ("Racetrack", course.name[:_LONGEST_TITLE])))
    race["aboutTheCourse"] = printable(_sentences(course_title, rules_line(course)))
    if is_challenge:
        sender = review.racers[0]
        title = f"Beat {name_of(sender)}'s {counted(sender.moves, 'move')}"
        summary = race["aboutTheCourse"]
    else:
        title = course_title
        summary = _sentences(rules_line(course), _medal_line(review))
    return filled(
        "page.html",
        title=title,
        summary=summary,
        task=f"{_HOW_TO_DRIVE} {kind.web.TASK}",
        markup={
            "figures": _figures(colors),
            "views": "".join(map(_view, views)),
            # With no "<" in it, nothing can end the element that holds it.
            "race": json.dumps(race, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
            "script": bundled(kind.web.SCRIPT, SCRIPTS / "player.js"),
        },
    )


def framed(page: str, title: str) -> str:
    """For a place in another page. Each frame has its own script, styles and keys, and cannot reach outside."""
    return (
        f'<iframe title="{as_text(title)}" sandbox="allow-scripts allow-downloads" allow="clipboard-write" '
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


def _sentences(*parts: str) -> str:
    return ". ".join(filter(None, parts))


def _medal_line(review: Review) -> str:
    sender = review.racers[0]
    if review.best == 0 or not sender.finished or sender.turn is not None:
        return ""
    medal = medal_for(sender.moves, review.optimum)
    if not medal:
        return ""
    with_help = ", with help" if had_help(sender) else ""
    return f"{medal} for {name_of(sender)}{with_help}"


def _figures(colors: list[str]) -> str:
    """A car and a crash in each colour, about the origin."""
    groups = []
    for name in dict.fromkeys(color[1:] for color in colors):
        red, green, blue = bytes.fromhex(name)
        car = SvgCanvas((0, 0))
        crash = SvgCanvas((0, 0))
        car.figure(car_figure((red, green, blue)), (0, 0), angle=0, size=13)
        draw_crash(crash, (0, 0), (red, green, blue))
        groups.append(f'<g id="car-{name}">{car.shapes()}</g><g id="crash-{name}">{crash.shapes()}</g>')
    return "".join(groups)


def _view(backdrops: list[Backdrop]) -> str:
    """Four layers: the ground, the trails, the signs, and the cars with their marks. The script fills two."""
    shown = " ".join(map(str, backdrops[0].shown))
    grounds = "".join(f"<g>{backdrop.ground}</g>" for backdrop in backdrops)
    signs = "".join(f"<g>{backdrop.signs}</g>" for backdrop in backdrops)
    return (
        f'<div class="view"><svg class="backdrop" viewBox="{shown}">{grounds}</svg><svg class="trails"></svg>'
        f'<svg class="backdrop" viewBox="{shown}">{signs}</svg><svg class="marks"></svg></div>'
    )
