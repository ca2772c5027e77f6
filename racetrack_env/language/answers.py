"""The one answer format: moves between answer tags. docs/language-models.md states this grammar in full."""

import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from racetrack_env.text import point_text
from solvers import decode_action, encode_action

MOST_MOVES = 1_000_000
# Hyphens, dashes and minus signs, which look alike. Dropping one would turn -1 into 1.
MINUS_SIGNS = "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d"
COUNT = "[1-9][0-9]{0,5}(?![0-9])"

_TAGS_OF_REASONING = ("think", "thinking", "thought", "reasoning", "scratchpad", "analysis", "seed:think")
# Each mark that opens reasoning, with the one that closes it.
_REASONING_MARKS = {
    **{f"<{name}>": f"</{name}>" for name in _TAGS_OF_REASONING},
    "[think]": "[/think]",
    "\u25c1think\u25b7": "\u25c1/think\u25b7",
    "<|begin_of_thought|>": "<|end_of_thought|>",
    "<|channel|>analysis<|message|>": "<|channel|>final<|message|>",
}
_REASONING_MARK = re.compile(
    "|".join(map(re.escape, [*_REASONING_MARKS, *_REASONING_MARKS.values()])), re.IGNORECASE | re.ASCII
)
_ANSWER_TAG = re.compile(r"<(/?)answer>", re.IGNORECASE)
# As in "I will use <answer> tags", or in a copy of the prompt.
_MENTION = re.compile(r"<answer>[\s`]*+(?:(?:and|\.\.\.|\u2026)?[\s`]*+</answer>|tags?\b)", re.IGNORECASE)
_SPACE = r"[\s$]*+"
_SEPARATOR = re.compile(f"[,;]?{_SPACE}")
_LEADING_SPACE = re.compile(_SPACE)
_TO_PLAIN_NUMBERS = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-") | {"$": " "})


class Tagged(NamedTuple):
    """What a reply holds between answer tags."""

    answers: list[str]
    """The text of each answer. There is none if any tag lacks its partner."""
    before: str
    """What leads up to the last answer, from the tag before it."""
    afterwards: str
    """What follows the last tag."""


def answer_text(actions: Iterable[int], dimension: int) -> str:
    """Moves as they stand between the tags."""
    return " ".join(point_text(decode_action(action, dimension)) for action in actions)


def without_thoughts(reply: str) -> str:
    """What a reply says outside its reasoning. If the reasoning was cut off, it says nothing."""
    kept = []
    awaited = None  # the mark that closes the reasoning, while there is some
    position = 0
    for found in _REASONING_MARK.finditer(reply):
        mark = found[0].lower()
        if awaited is None and mark in _REASONING_MARKS:
            kept.append(reply[position : found.start()])
            awaited = _REASONING_MARKS[mark]
        elif awaited is None:  # a chat template opened the reasoning, before the reply began
            kept = []
        elif mark == awaited:
            awaited = None
        position = found.end()
    return "" if awaited else "\n".join([*kept, reply[position:]])


def find_tagged(text: str) -> Tagged | None:
    """The answers in a text, or None if it has no answer tag at all."""
    if not _ANSWER_TAG.search(text):
        return None
    # Text and tags alternate in these. A tag leaves "/" if it closes, and "" if it opens.
    parts = _ANSWER_TAG.split(_MENTION.sub(" ", text))
    tags = parts[1::2]
    are_paired = tags == ["", "/"] * (len(tags) // 2)
    if not tags or not are_paired:
        return Tagged([], before="", afterwards="")
    return Tagged(parts[2::4], before=parts[-5], afterwards=parts[-1])


def parse_answer(text: str, dimension: int, most_moves: int = MOST_MOVES) -> list[int]:
    """The actions of an answer. There are none unless all of it fits the grammar, within `most_moves`."""
    move_pattern = _move_pattern(dimension)
    actions: list[int] = []
    position = _end_of(_LEADING_SPACE, text, 0)
    while move := move_pattern.match(text, position):
        count = int(move["count"] or 1)
        if len(actions) + count > most_moves:
            break
        actions += [_action_of(move["round"] or move["square"])] * count
        if move.end() == len(text):
            return actions
        position = _end_of(_SEPARATOR, text, move.end())
    return []


@functools.cache
def _move_pattern(dimension: int) -> re.Pattern[str]:
    number = f"{_SPACE}(?:0|[-+{MINUS_SIGNS}]?1){_SPACE}"
    numbers = ",".join([number] * dimension)
    vector = rf"\((?P<round>{numbers})\)|\[(?P<square>{numbers})\]"
    repeat = rf"(?:[x\u00d7*]|\\times){_SPACE}(?P<count>{COUNT}){_SPACE}"
    return re.compile(f"(?:{vector}){_SPACE}(?:{repeat})?")


@functools.lru_cache(maxsize=64)
def _action_of(numbers: str) -> int:
    """A plan has the same few moves many times, and encoding them would take as long as driving them."""
    changes = numbers.translate(_TO_PLAIN_NUMBERS).split(",")
    return encode_action(int(change.strip()) for change in changes)


def _end_of(optional: re.Pattern[str], text: str, position: int) -> int:
    found = optional.match(text, position)
    return found.end() if found else position
