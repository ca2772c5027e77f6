"""Keeping users' text harmless where we write it, and small wordings that several places share."""

import re
import unicodedata
from collections.abc import Iterable

_HIDDEN_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_HIDDEN_CHARACTERS = {*map(chr, range(0x202A, 0x202F)), *map(chr, range(0x2066, 0x206A)), "\ufffe", "\uffff"}


def printable(text: str) -> str:
    """Show control and direction-changing characters as escapes, so that a terminal or picture cannot obey them."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in _HIDDEN_CATEGORIES or character in _HIDDEN_CHARACTERS
        else character
        for character in text
    )


def file_name_part(text: str) -> str:
    """Letters, digits and hyphens only: safe inside a file name on any system."""
    return re.sub(r"[\W_]+", "-", text.lower())[:40].strip("-") or "course"


def figure(count: float) -> str:
    """A number of moves, which with chance need not be whole."""
    return f"{count:,.0f}" if count == int(count) else f"{count:,.2f}"


def counted(count: float, noun: str, plural: str | None = None) -> str:
    return f"{figure(count)} {noun if count == 1 else plural or noun + 's'}"


def spreadsheet_text(text: str) -> str:
    """A cell that a spreadsheet will not take for a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def point_text(point: Iterable[int]) -> str:
    return f"({', '.join(map(str, point))})"
