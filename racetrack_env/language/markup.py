"""Taking JSON, LaTeX and Markdown off a reply, so that one grammar can read what is left.

Only known markup goes. Anything else stays, and then stops a list of moves from being read.
"""

import json
import re
from typing import Any

from racetrack_env.language.answers import MINUS_SIGNS

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LOOK_ALIKES = _FULL_WIDTH | str.maketrans(
    dict.fromkeys(MINUS_SIGNS, "-") | {"\u00d7": "x", "\u2019": "'", "\u2192": "->", "\u2026": "...", "\u3002": "."}
)
_JSON_OBJECT = re.compile(r'\{\s*+"')
_KEY_OF_REASONING = re.compile(r"reason|explanation|thought|thinking|rationale|analysis|confidence")
_MATRIX = re.compile(r"\\begin\{[pb]matrix\}(?P<entries>[-+\d\s&\\]{1,99})\\end\{[pb]matrix\}")
_REWRITINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"\r\n?", "\n"),
        (r"(?:</s>|<\|(?:im_end|eot_id|endoftext|end|return)\|>|<end_of_turn>)\s*\Z", ""),
        (r"```(?:json|python|text|plaintext)\b", "\n"),
        (r"<(move|plan|action|acceleration|final_answer)>([^<]*+)</\1>", r"\n\1: \2\n"),
        (r"\\boxed\b", " boxed: "),
        (r"\\times(?![a-z])", " x "),
        (r"\\(?:to|rightarrow)\b|=>", " -> "),
        (r"\\langle(?![a-z])", "<"),
        (r"\\rangle(?![a-z])", ">"),
        (r"\\-", "-"),
        (r"\\(?:left|right|text|textbf|mathbf|mathrm|quad)\b|\\[,;! ()\[\]]", " "),
        # Markup around several moves may group them, so it stays where a repeat follows: "{(1, 0) (0, 1)} x2".
        (r"(?:[{$`]|\*\*)(\([^()]{1,99}\))(?:[}$`]|\*\*)", r" \1 "),
        (r"(?<=[)\]])(?:[}$`]|\*\*)(?= *(?:[x*] *\d|twice|\d+ times))", "|"),
        # A star before a number may repeat a move, and an apostrophe between letters belongs to a word.
        (r"[`$\"\u201c\u201d\u2705{}_#]|\*\*|\*(?! ?\d)|(?<![a-z])'|'(?![a-z])", " "),
        (r"[^\S\n]+", " "),
        (r" ?\n ?", "\n"),
        (r"\n{3,}", "\n\n"),
        (r" (?=[,:;]|\.(?!\d))", ""),
    ]
]


def plain_text(text: str, dimension: int) -> str:
    """In lower case, with single spaces and no markup. It is empty if it holds JSON that is broken or cut off."""
    try:
        text = _with_json_as_lines(text)
    except (ValueError, RecursionError):
        return ""
    text = text.lower().translate(_LOOK_ALIKES)
    text = _MATRIX.sub(_matrix_as_vector, text)
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)
    return _without_names_of_axes(text, dimension).strip()


def _matrix_as_vector(matrix: re.Match[str]) -> str:
    """One column or one row. Any other matrix stays as it is."""
    rows = matrix["entries"].split("\\\\")
    columns = matrix["entries"].split("&")
    if len(rows) > 1 and len(columns) > 1:
        return matrix[0]
    numbers = rows if len(rows) > 1 else columns
    return f"({', '.join(numbers)})"


def _with_json_as_lines(text: str) -> str:
    """Each field of an object becomes a sentence such as "move: [1, 0]."."""
    decoder = json.JSONDecoder(object_pairs_hook=tuple)  # a dict would hide a repeated key
    parts = []
    position = 0
    while opening := _JSON_OBJECT.search(text, position):
        parts.append(text[position : opening.start()])
        fields, position = decoder.raw_decode(text, opening.start())
        parts += [f"\n{field}." for field in _field_texts(fields)]
        parts.append("\n")
    return "".join([*parts, text[position:]])


def _field_texts(fields: tuple[tuple[str, Any], ...]) -> list[str]:
    return [f"{key}: {_value_text(value)}" for key, value in fields if not _KEY_OF_REASONING.match(key.lower())]


def _value_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(_field_texts(value))
    if isinstance(value, list):
        return f"[{', '.join(map(_value_text, value))}]"
    return str(value).removesuffix(".")


def _without_names_of_axes(text: str, dimension: int) -> str:
    """Turn "ax = 1, ay = 0" into "(1, 0)", but only if it names every axis, in their order."""
    if dimension > len("xyz"):
        return text
    between = r"[,;.]?\s?(?:and )?"
    named = between.join(rf"\b(?:[ad] ?)?{axis} ?[=:] ?([+-]?\d+(?:\.\d+)?)" for axis in "xyz"[:dimension])
    no_further_axis = rf"(?!\d|{between}(?:[ad] ?)?z ?[=:])"

    def as_vector(found: re.Match[str]) -> str:
        return f"({', '.join(found.groups())})"

    text = re.sub(rf"\( ?{named} ?\)", as_vector, text)
    return re.sub(named + no_further_axis, as_vector, text)
