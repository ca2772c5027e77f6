"""Reading the moves in a reply: all of them, or none."""

from racetrack_env.language import remarks
from racetrack_env.language.answers import Tagged, find_tagged, parse_answer, without_thoughts
from racetrack_env.language.markup import plain_text
from racetrack_env.language.statements import stated_moves
from solvers import ArgumentError
from solvers.arguments import brief, whole_number_in


def read_move(reply: str, dimension: int) -> int | None:
    """Find the move that a reply settles on.

    Args:
        reply: Text with an answer such as "<answer>(1, 0)</answer>", or a plain form such as "Answer: (1, 0)".
        dimension: The number of axes of the course.

    Returns:
        The action. None if the reply has no move or an impossible one, or if it could mean two things.
    """
    actions = _read(reply, dimension, whole_plan=False)
    return actions[0] if len(actions) == 1 else None


def read_plan(reply: str, dimension: int) -> list[int]:
    """Find the list of moves that a reply settles on.

    Args:
        reply: Text with an answer such as "<answer>(1, 0) x2</answer>", or a plain form such as "Plan: (1, 0) (0, 1)".
        dimension: The number of axes of the course.

    Returns:
        The actions, in order. The list is empty unless the whole plan can be read, and in only one way.
    """
    return _read(reply, dimension, whole_plan=True)


def checked_reply(reply: object) -> str:
    if not isinstance(reply, str):
        raise ArgumentError(f"a reply must be text, not {brief(reply)}")
    return reply


def _read(reply: str, dimension: int, whole_plan: bool) -> list[int]:
    dimension = whole_number_in(dimension, "dimension", 1)
    text = without_thoughts(checked_reply(reply))
    if tagged := find_tagged(text):
        return _read_tagged(tagged, dimension, whole_plan)
    return stated_moves(plain_text(text, dimension), dimension, whole_plan)


def _read_tagged(tagged: Tagged, dimension: int, whole_plan: bool) -> list[int]:
    """An answer may be given twice, but a plan's two equal moves in tags of their own are not that."""
    answers = {answer.strip() for answer in tagged.answers}
    if len(answers) != 1:
        return []
    answer = answers.pop()
    actions = parse_answer(answer, dimension) or stated_moves(plain_text(answer, dimension), dimension, whole_plan)

    before = plain_text(tagged.before, dimension)
    after = plain_text(tagged.afterwards, dimension)
    if remarks.leads_to_an_example(before) or remarks.changes_the_answer(after, dimension):
        return []
    is_repeated = whole_plan and len(tagged.answers) > 1
    may_be_one_of_several = is_repeated and (len(actions) == 1 or remarks.leads_to_a_part(before, dimension))
    return [] if may_be_one_of_several else actions
