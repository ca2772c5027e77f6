"""Whether the words around a list of moves leave it standing. These checks can only refuse, and never find a move.

Each sentence after a list must open as an explanation does, and hold no doubt and no other move. A plan can also be
extended in endless ways ("the car then slows down"), so other words around one must be known to be harmless.
"""

import re

from racetrack_env.language.move_lists import action_of, vector_pattern


def _any_word(words: str) -> str:
    """A pattern for any of these words. An underscore joins the words of a phrase."""
    return rf"\b(?:{'|'.join(words.split())})\b".replace("_", " ")


_TRIAL = _any_word(
    "what_if suppose supposing options? alternative(?:ly)? candidates? try trying consider "
    "considering(?!_(?:the|my|our)_(?:current_)?(?:velocity|speed|position|distance))"
)
_HEDGE = f"{_TRIAL}|" + _any_word("if unless assume assuming otherwise maybe perhaps or either examples? such_as")
_NEGATION = _any_word("no not never cannot nope false wrong incorrect invalid illegal impossible bad") + r"|n't\b"
_CORRECTION = _any_word("correction corrected revised wait oops actually sorry mistake wrong") + r"|\bno[,.!]"
_SECOND_THOUGHT = _any_word(
    "but however instead rather better hmm+ opposite reversed? negated? swap(?:ped)? reconsider let_me let's "
    "then_again hits_(?:a|the)_wall so_(?:brake|coast) "
    "(?:would|will)_(?:fail|crash|miss|overshoot) fails crashes misses overshoots "
    "(?:which|that|this|it)(?:_is|'s)_too repeat\\w* (?:this|that|it|happens|each|all)_(?:twice|again|\\w+_times)"
)
_ANOTHER_ANSWER = r"\b(?:answer|boxed)(?::| ?=| is\b|\n|$)"
_AXES_SWAPPED = r"\ba?y, ?a?x\b|\brow, ?col"

_EXPLORING = re.compile(_TRIAL)
_HEDGES = re.compile(_HEDGE)
_CONDITION = re.compile(r"(?<!what )\bif\b")
_UNSURE = re.compile(rf"{_HEDGE}|{_NEGATION}|\bavoid\b|\?")
_CORRECTS = re.compile(_CORRECTION)
_RETRACTS = re.compile(f"{_HEDGE}|{_CORRECTION}|{_SECOND_THOUGHT}|{_ANOTHER_ANSWER}")
_DOUBTS = re.compile(rf"{_RETRACTS.pattern}|{_NEGATION}|{_AXES_SWAPPED}|\?|\.\.")
_CALLS_IT_A_PART = re.compile(
    _any_word("first_(?:city|gate|leg|part|half|phase|stage|segment) so_far afterwards the_same axis_only")
)

# Around a tagged answer.
_LEAD_TO_AN_EXAMPLE = re.compile(r"\b(?:e\.g|example|for instance|such as)\W{0,4}\Z")
_TAKES_BACK = re.compile(r"(?:^|[.!?] )(?:(?:hmm+|but|oh),? )?(?:wait\b|oops|correction|sorry|no[,.!])", re.MULTILINE)
_OPENS_WITH_A_REPEAT = re.compile(r"[x*] ?\d|twice|\w+ times")
_GOES_ON_DRIVING = re.compile(
    r"\A(?:[,;.] ?)?(?:and |then,? |followed by |-> )*[(\[]|\b(?:my (?:next )?(?:move|plan)|i choose)\b"
)

_OPENS_AN_EXPLANATION = re.compile(
    r"(?:[-*\u2022(] ?)?"
    + _any_word(
        "this that it the my our we i_(?:need|am|hope) new next velocity speed position explanation "
        "reason(?:ing)? rationale because since so by with after then accelerating braking coasting moving hope "
        "good_luck done total final note confidence"
    )
)
_HARMLESS_WORD = _any_word(
    "this that it which the a an my our i we me us its car plan route path sequence run race course is are be will has "
    "have should must need to of in on at with and so because since as all both from through exactly only just here "
    "starts? ends? ending finish(?:es|ed)? completes? reach(?:es|ed|ing)? visits? visited visiting arrives? stops? "
    "stopping lands? takes? uses? gives? giving gets? brings? leaves? comes? rest zero final last total optimal "
    "shortest fewest minimum minimal possible required velocity speed position city cities gates? target goal line "
    "order moves? steps? after_(?:this|these) done hope helps good_luck sure ok okay let_me_think"
)
_HARMLESS = re.compile(rf"{_HARMLESS_WORD}|[\s,.:;!()]")
# These speak of the plan as it stands, whatever their words: "This brakes just in time.", and a marked explanation.
_DESCRIPTION = re.compile(
    r"\b(?:this|that|which)(?: plan)? (?!(?:is|was|has|needs|requires|gets|goes|continues|precedes|leaves)\b)[a-z]+s\b"
    r"[^.!\n\d]*|\bexplanation:\D*"
)
_SIGN_OFF = re.compile(r"\s+let me know\b[a-z ,']*[.!]?\Z")

# Numbers that the words before them show to be something other than a move.
_STATE_WORD = _any_word(
    "velocity speed position city gate finish target step v p at from reach(?:es|ing)? towards? "
    "(?:lands?|stops?|rest)_on (?:takes?|brings?|moves?|gets?)_(?:me|us|it|the_car)_to"
)
_STATE_LEAD = rf"{_STATE_WORD}(?: (?:is|was|will|be|now|becomes?|of|to)\b| ?[=:]){{0,4}} ?"
_STATE = re.compile(rf"{_STATE_LEAD}(?:[(\[][-+\d, ]{{1,99}}[)\]]|[+-]?\d+)")
_LEADS_TO_A_STATE = re.compile(rf"{_STATE_LEAD}\s*$")
_STATE_NOUN = re.compile(r"velocit|position|speed(?! up)")
_LIST_OF_PLACES = re.compile(_any_word("route path"))
_NUMBER_OF_MOVES = re.compile(r"\b(\d{1,9}) (?:moves?|steps?)\b")
_HEADING_OF_A_PART = re.compile(r"\b(?:leg|phase|part|stage|segment) \w+\W{0,4}\Z")
_HEADING_OF_THE_PAST = re.compile(r"^(?:previous|last|earlier) \w+\W{0,4}\Z", re.MULTILINE)
_SENTENCE_END = re.compile(r"[.!?]\s+|(?<![:\n])\n+")
_WHOLE_SENTENCE = re.compile(r"(?:^|[.!)\]]|\bmoves)\Z")

# What may follow a list within its sentence.
_FULL_STOP = r"\n|\Z|[.!](?:\s|\Z)"
_REASON = r",? (?:which|because|since|so|giving|ending)\b"
_VERDICT = r" is (?:the|my) (?:best |optimal |next )?(?:move|choice)\b"
_PURPOSE = r",? (?:to|as|and the) [a-z]|(?: -+ | \()(?!too\b)[a-z]|(?:,| ->) (?:new )?(?:velocity|position)\b"
_AFTER_A_PLAN = re.compile(f"{_FULL_STOP}|{_REASON}")
_AFTER_A_MOVE = re.compile(f"{_FULL_STOP}|{_REASON}|{_VERDICT}")
_AFTER_A_LABELLED_MOVE = re.compile(f"{_AFTER_A_MOVE.pattern}|{_PURPOSE}")


def only_remarks_on_move(after: str, action: int, dimension: int, is_labelled: bool) -> bool:
    """Whether all the text after a move merely explains it."""
    after = _SIGN_OFF.sub("", after)
    ending = _AFTER_A_LABELLED_MOVE if is_labelled else _AFTER_A_MOVE
    if not ending.match(after) or _DOUBTS.search(after) or not _goes_on_explaining(after):
        return False

    def unless_the_same(vector: re.Match[str]) -> str:
        return "" if action_of(vector[0]) == action else vector[0]

    unexplained = re.sub(vector_pattern(dimension), unless_the_same, _without_known_numbers(after))
    return not any(character.isnumeric() for character in unexplained)


def only_remarks_on_plan(after: str, length: int) -> bool:
    """Whether all the text after a plan of this many moves merely comments on it, and adds none."""
    after = _SIGN_OFF.sub("", after)
    if not _AFTER_A_PLAN.match(after) or _DOUBTS.search(after) or _CALLS_IT_A_PART.search(after) or is_cut_off(after):
        return False
    agrees_on_length = all(int(stated) == length for stated in _NUMBER_OF_MOVES.findall(after))
    undescribed = _DESCRIPTION.sub(" ", _without_known_numbers(after))
    return agrees_on_length and _goes_on_explaining(after) and _is_harmless(undescribed)


def only_introduces(before: str, dimension: int, whole_plan: bool) -> bool:
    """Whether a list with no label can be taken for the answer after this text."""
    unexplained = _without_known_numbers(before)
    if _STATE_NOUN.search(unexplained):
        return False
    if whole_plan:
        return _is_harmless(unexplained) and not _LIST_OF_PLACES.search(unexplained)
    return not (names_a_move(before, dimension) or _UNSURE.search(before))


def leads_to_an_example(before: str) -> bool:
    """Whether a tagged answer after this text only shows the format."""
    return bool(_LEAD_TO_AN_EXAMPLE.search(before))


def changes_the_answer(after: str, dimension: int) -> bool:
    """Whether the text after a tagged answer takes it back, adds to it, or has second thoughts and a move for them."""
    if _TAKES_BACK.search(after) or _OPENS_WITH_A_REPEAT.match(after):
        return True
    may_give_a_move = _RETRACTS.search(after) or _GOES_ON_DRIVING.search(after)
    return bool(may_give_a_move) and names_a_move(after, dimension)


def names_a_move(text: str, dimension: int) -> bool:
    """Whether a text holds an acceleration that is not said to be a velocity, a position or the like."""
    return bool(re.search(rf"(?<![\d.]){vector_pattern(dimension)}", _without_known_numbers(text)))


def is_hedged(before: str, label: str) -> bool:
    """Whether the sentence that a text ends in makes the label after it a mere possibility, or no move at all."""
    if _HEADING_OF_THE_PAST.search(before):
        return True
    sentence = _last_sentence(before)
    if label.startswith("so "):  # in "If I coast I crash, so my answer is", the condition has ended
        sentence = _CONDITION.sub("", sentence)
    last_clause = sentence.rpartition(",")[2]
    return bool(_HEDGES.search(sentence) or _UNSURE.search(last_clause) or _LEADS_TO_A_STATE.search(last_clause))


def leads_to_a_part(before: str, dimension: int) -> bool:
    """Whether what follows this text is one leg of a plan, or goes on from moves earlier in its sentence."""
    return bool(_HEADING_OF_A_PART.search(before)) or names_a_move(_last_sentence(before), dimension)


def is_exploring(text: str) -> bool:
    return bool(_EXPLORING.search(text))


def is_cut_off(after: str) -> bool:
    return not _WHOLE_SENTENCE.search(after)


def corrects(between: str) -> bool:
    """Whether the text between two answers takes the first one back."""
    return bool(_CORRECTS.search(between))


def _goes_on_explaining(after: str) -> bool:
    _, *later_sentences = _SENTENCE_END.split(after)
    return all(_OPENS_AN_EXPLANATION.match(sentence) for sentence in later_sentences)


def _last_sentence(text: str) -> str:
    return _SENTENCE_END.split(text)[-1]


def _without_known_numbers(text: str) -> str:
    return _STATE.sub(" ", _NUMBER_OF_MOVES.sub(" ", text))


def _is_harmless(text: str) -> bool:
    return not _HARMLESS.sub("", text)
