"""The grammar of a list of moves in plain text, such as "1. (1, 0) x2\\n2. (0, -1)". It reads what `markup` leaves."""

import functools
import re
from typing import NamedTuple

from racetrack_env.language.answers import COUNT, MOST_MOVES
from solvers import encode_action

_NUMBER = r"[+-]?[01](?:\.0)?(?!\d|\.\d)"
_MARK = (
    r"(?P<bullet>[-*\u2022] )?"
    r"(?:(?:move|step|turn) (?P<step>[0-9]{1,6})(?:[.:)]| -)?\s|(?P<number>[0-9]{1,6})[.:)]\s)?"
    r"(?P<label>(?:move|action|acceleration): )?"
)
_VERB = r"(?:(?:accelerate(?: by| with)?|apply|(?:an |the )?acceleration(?: of)?|a ?=|\(ax, ?ay\) ?=) ?)?"
# In "(1, 0) twice (0, 1)", the word could belong to either move.
_REPEAT = rf"(?: ?[x*] ?(?P<count>{COUNT})(?!\.\d)| (?:(?P<times>{COUNT}) times|(?P<twice>twice))(?! ?[-+(\[<\d]))?"
_JOINT = re.compile(r"\s?->\s?|[,;.]?\s?(?:and then|and|then|followed by),?\s|[,;]?\s{0,2}")
_OPENING = re.compile(r"\[\s?")
_CLOSING = re.compile(r"\s?\]")


class MoveList(NamedTuple):
    actions: list[int]
    end: int
    """Where the grammar stopped. The caller must judge whether the writer's list stops there too."""


class _Style(NamedTuple):
    """How an item is written. A list keeps to one style, so an item in another is no part of it."""

    has_bullet: bool
    has_number: bool
    has_label: bool
    has_brackets: bool


@functools.cache
def vector_pattern(dimension: int) -> str:
    """An acceleration, in brackets or bare."""
    numbers = r"(?:\s?[,;]\s?|\s)".join([_NUMBER] * dimension)
    in_brackets = rf"\(\s?{numbers}\s?\)|\[\s?{numbers}\s?\]|< ?{numbers} ?>"
    if dimension == 1:
        return f"(?:{in_brackets}|{_NUMBER})"
    # Without brackets, one more number in the same row would make it a vector of another dimension.
    with_commas = ", ?".join([_NUMBER] * dimension) + r"(?!, ?[+-]?\d)"
    packed = ",".join([_NUMBER] * dimension) + r"(?!,[+-]?\d)"
    with_spaces = " ".join([_NUMBER] * dimension) + r"(?! [+-]?\d)"
    return f"(?:{in_brackets}|{with_commas}|{packed}|{with_spaces})"


def action_of(vector: str) -> int:
    """The action number of a text that `vector_pattern` matched."""
    return encode_action(float(number) for number in re.findall(_NUMBER, vector))


def list_at(text: str, start: int, dimension: int) -> MoveList | None:
    """The list of moves that begins exactly here, if one does. It may stand in square brackets."""
    if moves := _items_at(text, start, dimension):
        return moves
    opening = _OPENING.match(text, start)
    moves = _items_at(text, opening.end(), dimension) if opening else None
    closing = _CLOSING.match(text, moves.end) if moves else None
    return MoveList(moves.actions, closing.end()) if moves and closing else None


def _items_at(text: str, start: int, dimension: int) -> MoveList | None:
    items = _run_of_items(text, start, dimension)
    if not items or sum(map(_count_of, items)) > MOST_MOVES:
        return None
    style = _style_of(items[0])
    if style.has_bullet and not style.has_brackets and len(items) == 1:  # the dash of "- 1, 0" may be a sign
        return None
    if style.has_number and len(items) > 1 and _number_of(items[0]) > 1:  # the end of a longer list, or counts
        return None
    actions = []
    for item in items:
        actions += [action_of(item["vector"])] * _count_of(item)
    return MoveList(actions, items[-1].end())


def _run_of_items(text: str, start: int, dimension: int) -> list[re.Match[str]]:
    item_pattern = _item_pattern(dimension)
    first = item_pattern.match(text, start)
    if first is None:
        return []
    items = [first]
    joint_kinds = set()
    while joint := _JOINT.match(text, items[-1].end()):
        item = item_pattern.match(text, joint.end())
        if item is None or not _continues(items[-1], joint[0], item):
            break
        # Among other joints, an arrow leads from a move to its result, and an empty line ends the list.
        joint_kinds.add(("->" in joint[0], "\n\n" in joint[0]))
        if len(joint_kinds) > 1:
            break
        items.append(item)
    return items


def _continues(before: re.Match[str], joint: str, item: re.Match[str]) -> bool:
    style = _style_of(item)
    if style != _style_of(before):
        return False
    if joint == " and " and _count_of(before) == 1 and (item["twice"] or item["times"]):  # it may repeat them both
        return False
    if style.has_number:
        return _number_of(item) == _number_of(before) + 1
    if style.has_bullet:
        return "\n" in joint
    return style.has_brackets or joint != ""


@functools.cache
def _item_pattern(dimension: int) -> re.Pattern[str]:
    return re.compile(f"{_MARK}{_VERB}(?P<vector>{vector_pattern(dimension)}){_REPEAT}")


def _style_of(item: re.Match[str]) -> _Style:
    return _Style(
        has_bullet=bool(item["bullet"]),
        has_number=bool(item["step"] or item["number"]),
        has_label=bool(item["label"]),
        has_brackets=item["vector"][0] in "([<",
    )


def _number_of(item: re.Match[str]) -> int:
    return int(item["step"] or item["number"])


def _count_of(item: re.Match[str]) -> int:
    return 2 if item["twice"] else int(item["count"] or item["times"] or 1)
