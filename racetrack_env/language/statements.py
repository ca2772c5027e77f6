"""Finding the one list of moves that a reply without answer tags settles on.

A statement is a known label, such as "Answer:", and then a list. The last one counts, if nothing casts doubt on it.
"""

import enum
import re
from typing import NamedTuple

from racetrack_env.language import remarks
from racetrack_env.language.move_lists import list_at


class _Weight(enum.IntEnum):
    """How firmly a label commits to its moves. A statement overrules earlier ones of less weight."""

    MENTION = enum.auto()
    CHOICE = enum.auto()
    ANSWER = enum.auto()
    FINAL = enum.auto()


class _Statement(NamedTuple):
    weight: _Weight
    start: int
    """Of its label."""
    label_end: int
    end: int
    actions: list[int]


# Only these words may come before a label in its clause. "The wrong answer is" and "My last move:" are no labels.
_LEAD_WORD = (
    r"(?:(?:so|thus|therefore|hence|now|ok|okay|actually|wait|the|my|our|an?|here is|here's|here are|i|we|i'll|we'll|"
    r"let's|car|will|would|should|must|need to|think|believe|final|best|optimal|correct|corrected|revised|chosen|next|"
    r"full|complete|whole|shortest|remaining),? |(?:correction|decision|conclusion|answer|(?:move|step|turn) \d+): )"
)
_CLAUSE_START = r"(?:^(?:[-*>\u2022] |\d+[.)] )?|(?<=[.!?] ))"
_LEAD_IN = rf"(?:{_CLAUSE_START}{_LEAD_WORD}{{0,6}}?|(?<=[,;] ){_LEAD_WORD}{{1,6}}?)"
_LINK = r"(?:(?: is| are| will be| should be)\b:?|:| ?=|(?=\n| ?[(\[]| - [(\[])|(?<=answer) ->)"


def _label_pattern(**labels: str) -> re.Pattern[str]:
    """Each keyword is the name of a weight. A box is an answer wherever it stands."""
    named = "|".join(f"(?P<{weight}>{pattern})" for weight, pattern in labels.items())
    return re.compile(rf"(?:{_LEAD_IN}(?:{named})|\bboxed:)\s{{0,2}}", re.MULTILINE)


_MOVE = "(?:move|acceleration|action)"
_MOVE_LABEL = _label_pattern(
    FINAL=f"(?:final answer: the )?final answer{_LINK}",
    ANSWER=f"answer(?: to (?:this|the) (?:problem|question))?{_LINK}",
    CHOICE=rf"(?:best|optimal|chosen|my)(?: next)? {_MOVE}{_LINK}|(?:choose|pick|go with)\b:?",
    MENTION=rf"(?:(?:first )?{_MOVE}|plan|choice){_LINK}|(?:accelerate(?: by| with)?|apply|use)\b:?",
)
_PLAN_LABEL = _label_pattern(
    FINAL=f"final (?:answer|plan){_LINK}",
    ANSWER=f"(?:answer|plan){_LINK}",
    MENTION=f"(?:(?:sequence of )?{_MOVE}s|sequence|solution){_LINK}",
)
_SENTENCE_START = re.compile(r"\A|(?<=[^\d.][.!])\s+|(?<=\d[.!])\n+")


def stated_moves(text: str, dimension: int, whole_plan: bool) -> list[int]:
    """The actions that a plain text settles on. There are none if it could mean anything else."""
    statements = _statements(text, dimension, _PLAN_LABEL if whole_plan else _MOVE_LABEL)
    if not statements:
        statements = _unlabelled(text, dimension, whole_plan)
    if not statements:
        return []

    *earlier, last = statements
    before = text[: last.start]
    label = text[last.start : last.label_end]
    after = text[last.end :]
    if remarks.is_hedged(before, label) or not _overrules(last, earlier, text, whole_plan):
        return []
    if whole_plan:
        may_go_on_from_others = last.weight == _Weight.MENTION or "remaining" in label
        follows_other_moves = may_go_on_from_others and remarks.names_a_move(before, dimension)
        may_be_a_part = follows_other_moves or remarks.leads_to_a_part(before, dimension)
        stands = not may_be_a_part and remarks.only_remarks_on_plan(after, len(last.actions))
    else:
        is_labelled = bool(label)
        stands = len(last.actions) == 1 and remarks.only_remarks_on_move(after, last.actions[0], dimension, is_labelled)
    return last.actions if stands and not _may_be_reasoning(last, before, after) else []


def _statements(text: str, dimension: int, label_pattern: re.Pattern[str]) -> list[_Statement]:
    statements = []
    position = 0
    while label := label_pattern.search(text, position):
        position = label.end()
        if moves := list_at(text, position, dimension):
            weight = _Weight[label.lastgroup] if label.lastgroup else _Weight.ANSWER
            statements.append(_Statement(weight, label.start(), label.end(), moves.end, moves.actions))
            position = moves.end
    return statements


def _unlabelled(text: str, dimension: int, whole_plan: bool) -> list[_Statement]:
    """The first list that begins a sentence, if the text before it only leads up to it."""
    for sentence in _SENTENCE_START.finditer(text):
        start = sentence.end()
        if moves := list_at(text, start, dimension):
            if not remarks.only_introduces(text[:start], dimension, whole_plan):
                break
            return [_Statement(_Weight.MENTION, start, start, moves.end, moves.actions)]
    return []


def _overrules(last: _Statement, earlier: list[_Statement], text: str, whole_plan: bool) -> bool:
    """Whether every earlier statement says the same, weighs less, or was taken back."""
    # In a plan, two boxes with the same single move may well be two moves.
    can_be_restated = len(last.actions) > 1 or not whole_plan
    rivals = [one for one in earlier if one.weight >= last.weight]
    if can_be_restated:
        rivals = [one for one in rivals if one.actions != last.actions]
    if not rivals:
        return True
    is_outweighed = any(one.weight > last.weight for one in rivals)
    return not is_outweighed and remarks.corrects(text[rivals[-1].end : last.label_end])


def _may_be_reasoning(statement: _Statement, before: str, after: str) -> bool:
    """Whether a move that is not called the answer may be one of several that the reply was still trying out."""
    if statement.weight >= _Weight.ANSWER or not after.strip(".!"):
        return False
    return remarks.is_cut_off(after) or (statement.weight == _Weight.MENTION and remarks.is_exploring(before))
