"""What a page's script is told about a race. scripts/types.js names each field."""

import itertools
from typing import Any, NamedTuple

from racetrack_env.drawing import theme
from racetrack_env.drawing.board import cars_of
from racetrack_env.drawing.notes import loss_color, loss_label
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.svg import paint
from racetrack_env.evaluation.medals import medal_limits
from racetrack_env.files import codes
from racetrack_env.policies.regret import harm_of, verdict
from racetrack_env.replay import RIVAL, Racer, Replay
from racetrack_env.text import counted, figure, printable
from racetrack_env.web.review import Review
from solvers.course import NO_LUCK

_LONGEST_NAME = 60
_SPARE_COLORS = (theme.VERMILION, theme.GREEN, theme.PURPLE, *theme.GUEST_COLORS[:3])
# On a page, "you" is the visitor.
_RENAMED = {"You": "Sender", "Your best": "Sender's best", "You (replay)": "Sender, earlier"}


class _Look(NamedTuple):
    color: theme.Color
    dashed: bool


def name_of(racer: Racer) -> str:
    return _RENAMED.get(racer.name) or printable(racer.name[:_LONGEST_NAME])


def had_help(racer: Racer) -> bool:
    return bool(racer.tags - {RIVAL})


def race_fields(replay: Replay, review: Review, is_challenge: bool) -> dict[str, Any]:
    course = replay.course
    sender = replay.racers[0]
    can_be_raced = course.dimension == 2 and not course.is_over(sender.states[0])
    looks = _looks(replay, review, can_be_raced)
    racers = [_entrant(racer, looks[index], review.mistakes.get(index)) for index, racer in enumerate(review.racers)]
    visitor = _entrant(sender.copy(moves=0), _Look(theme.YOUR_COLOR, dashed=False), mistakes=None) | {"name": "You"}
    return {
        "isChallenge": is_challenge,
        "racers": racers,
        "best": review.best,
        "visitor": visitor if can_be_raced else None,
        "medals": list(medal_limits(review.optimum).items()) if review.optimum is not None else [],
        "fewest": None if review.is_mean else review.optimum,
        "optimum": _optimum_in_words(review),
        "nextSenderColor": paint(_SPARE_COLORS[0]),
        "code": _code_format(sender),
    }


def _looks(replay: Replay, review: Review, can_be_raced: bool) -> list[_Look]:
    """The visitor and the solver have the colours that they have in the game, so any other car gives those up."""
    cars = cars_of(replay)
    reserved = {theme.SOLVER_COLOR, theme.YOUR_COLOR} if can_be_raced else {theme.SOLVER_COLOR}
    taken = {car.color for index, car in enumerate(cars) if index != review.best}
    spare = itertools.cycle([color for color in _SPARE_COLORS if color not in taken] or _SPARE_COLORS)
    looks = []
    for index in range(len(review.racers)):  # the review may add the solver's racer after those of the replay
        if index == review.best:
            looks.append(_Look(theme.SOLVER_COLOR, dashed=index > 0))
        else:
            car = cars[index]
            looks.append(_Look(next(spare) if car.color in reserved else car.color, car.dashed))
    return looks


def _entrant(racer: Racer, look: _Look, mistakes: dict[int, float] | None) -> dict[str, Any]:
    return {
        "name": name_of(racer),
        "color": paint(look.color),
        "dashed": look.dashed,
        "remark": _remark(racer),
        "position": racer.states[0].position,
        "facing": scenery_of(racer.course).way_on(racer.states[0]).tolist(),
        "visited": racer.states[0].visited,
        "actions": racer.actions,
        "luck": {step: luck._asdict() for step, luck in enumerate(racer.luck) if luck != NO_LUCK},
        "mistakes": [_mistake(step, lost) for step, lost in (mistakes or {}).items()],
        "verdict": _verdict(racer, mistakes),
    }


def _remark(racer: Racer) -> str:
    """What a challenger should know of its race, to follow its name in a sentence."""
    remarks = []
    if had_help(racer):
        remarks.append("had help")
    if racer.turn is not None:
        remarks.append("raced under Gardner's rule, where other cars can block the way")
    return " and ".join(remarks)


def _verdict(racer: Racer, mistakes: dict[int, float] | None) -> str:
    if mistakes is None:
        return "Mistakes were not analysed."
    luck = ", in expectation" if mistakes and racer.course.has_chance else ""
    ending = "" if racer.is_over else ", and did not finish"
    rule = "" if racer.turn is None else " among the moves that other cars left free"
    return f"{name_of(racer)} {verdict(mistakes)}{rule}{luck}{ending}."


def _mistake(step: int, lost: float) -> dict[str, Any]:
    color = paint(theme.faded(loss_color(lost), 0.35))
    return {"step": step, "label": loss_label(lost), "color": color, "words": f"Move {step + 1:,} {harm_of(lost)}."}


def _optimum_in_words(review: Review) -> str:
    course = review.racers[0].course
    if review.optimum is None:
        return "No optimum is proven for this course."
    if review.is_mean:
        return f"The best policy needs {figure(review.optimum)} moves on average."
    is_the_only_start = course.starts == (review.racers[0].states[0],)
    scope = "" if is_the_only_start else " from this start"
    return f"The proven optimum{scope} is {counted(review.optimum, 'move')}."


def _code_format(sender: Racer) -> dict[str, Any] | None:
    course = sender.course
    start = sender.states[0]
    if course.dimension != 2 or start not in course.starts:
        return None
    opening = codes.code_opening(course)
    if len(opening) > codes.LONGEST_CODE:
        return None
    return {
        "opening": opening,
        "start": course.starts.index(start),
        "letters": codes.MOVE_LETTERS,
        "slipped": codes.SLIPPED,
        "undo": codes.TAG_LETTERS["undo"],
        "assisted": codes.TAG_LETTERS["assisted"],
        "longest": codes.LONGEST_CODE,
    }
