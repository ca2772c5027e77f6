"""A reply is read as it was meant, or not at all."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from racetrack_env import read_move, read_plan
from racetrack_env.language.answers import parse_answer
from solvers import ArgumentError, encode_action
from tests.outside_data import outside_file
from tests.racetrack_env.language.replies import AWKWARD_MOVES, AWKWARD_PLANS, PLAIN_MOVES, PLAIN_PLANS


def actions(moves):
    return [encode_action(move) for move in moves or ()]


def test_plain_forms_are_read():
    for reply, move in PLAIN_MOVES:
        assert read_move(reply, 2) == encode_action(move), reply
    for reply, plan in PLAIN_PLANS:
        assert read_plan(reply, 2) == actions(plan), reply


def test_no_awkward_reply_is_misread():
    for reply, move in AWKWARD_MOVES:
        assert read_move(reply, 2) in (None, move and encode_action(move)), reply
    for reply, plan in AWKWARD_PLANS:
        assert read_plan(reply, 2) in ([], actions(plan)), reply


def test_no_reply_from_outside_is_misread():
    for line in outside_file("replies.jsonl").read_text("utf-8").splitlines():
        case = json.loads(line)
        read = read_plan(case["reply"], 2) if case["plan"] else [read_move(case["reply"], 2)]
        assert read in ([], [None], actions(case["meant"])), line


def test_other_dimensions():
    assert read_move("Answer: -1", 1) == 0
    assert read_move("(1, 1, 1)", 3) == 26
    assert read_plan("Plan: 1, 1, 0, -1", 1) == [2, 2, 1, 0]
    assert read_plan("Plan: [1, 0, -1]", 1) == [2, 1, 0]
    assert read_plan("1. 1\n2. -1", 1) == [2, 0]
    assert read_plan("<answer>(1) x2 (-1)</answer>", 1) == [2, 2, 0]


@pytest.mark.parametrize("reply", ["Answer: - 1", "Answer: 1 - 1", "Answer: 1-1", "Answer: (1, 0)", "(1) -1", "Move 1"])
def test_on_a_line_a_number_is_not_always_a_move(reply):
    assert read_move(reply, 1) is None
    assert read_plan(reply, 1) == []


def test_a_reply_must_be_text():
    with pytest.raises(ArgumentError, match="a reply must be text"):
        read_move(["(1, 0)"], 2)


@st.composite
def answers(draw):
    """A text that follows the documented grammar, with its dimension and its moves."""
    dimension = draw(st.integers(1, 3))
    spellings = {-1: ["-1", "\u22121", "\u20111"], 0: ["0"], 1: ["1", "+1"]}
    space = st.sampled_from(["", " ", "\n", "\u00a0", "$"])
    items = []
    moves = []
    for _ in range(draw(st.integers(1, 4))):
        move = [draw(st.integers(-1, 1)) for _ in range(dimension)]
        numbers = ",".join(draw(space) + draw(st.sampled_from(spellings[change])) for change in move)
        item = draw(st.sampled_from(["({})", "[{}]"])).format(numbers) + draw(space)
        count = draw(st.sampled_from([1, 1, 2, 12]))
        if count > 1:
            item += draw(st.sampled_from(["x", "\u00d7", "*", "\\times"])) + draw(space) + str(count)
        items.append(item)
        moves += [move] * count
    return draw(st.sampled_from(["", " ", ", ", ";\n"])).join(items), dimension, moves


@settings(max_examples=60)
@given(answers())
def test_whatever_follows_the_grammar_is_read(answer):
    text, dimension, moves = answer
    assert parse_answer(text, dimension) == actions(moves)
    assert read_plan(f"Maybe (0)?\n<answer>{text}</answer>", dimension) == actions(moves)


@settings(max_examples=30)
@given(answers(), st.sampled_from(["(2)", "?", " or ", "..", "(", "^2", " brake "]))
def test_one_flaw_anywhere_leaves_no_answer(answer, flaw):
    text, dimension, _ = answer
    for place in range(len(text) + 1):
        flawed = text[:place] + flaw + text[place:]
        assert parse_answer(flawed, dimension) == [], flawed
        assert read_plan(f"<answer>{flawed}</answer>", dimension) == [], flawed


@pytest.mark.parametrize(
    ("opening", "closing"),
    [
        ("<think>", "</think>"),
        ("<seed:think>", "</seed:think>"),
        ("[THINK]", "[/THINK]"),
        ("\u25c1think\u25b7", "\u25c1/think\u25b7"),
        ("<|begin_of_thought|>", "<|end_of_thought|>"),
        ("<|channel|>analysis<|message|>", "<|end|><|start|>assistant<|channel|>final<|message|>"),
    ],
)
def test_a_reply_that_is_cut_off_has_no_answer(opening, closing):
    reply = f"{opening}Answer: (0, 1)? <answer>(1, 1)</answer> No.{closing}\n<answer>(1, 0) x12 (-1, 0)</answer>"
    assert len(read_plan(reply, 2)) == 13
    for length in range(len(reply)):
        assert read_plan(reply[:length], 2) == []
