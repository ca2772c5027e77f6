"""Circuit maps, in the dialects that the RL literature uses, or as a bare grid."""

import re
import warnings
from typing import NamedTuple

from racetrack_env.errors import FileError, FileWarning
from racetrack_env.files.content import Content
from racetrack_env.files.options import Found, Options
from solvers import Circuit
from solvers.arguments import brief
from solvers.circuits.grid import FINISH, GATES, MAX_SIDE, ROAD, START, WALL

_CELLS = {
    **dict.fromkeys("#xX@", WALL),
    **dict.fromkeys(". ", ROAD),
    **dict.fromkeys("sS", START),
    **dict.fromkeys("fFgG", FINISH),
    **{gate: gate for gate in GATES},
}
_UNMODELLED_CELLS = {"o": "oil or another slippery cell", "p": "a pothole"}
_NUMBER = r"(\d{1,20})"
_ROWS_THEN_COLUMNS = re.compile(
    rf"\s*(?:dim\s*:\s*{_NUMBER}[ \t]+{_NUMBER}|{_NUMBER}[ \t]*,[ \t]*{_NUMBER})[ \t]*\n", re.I
)
_WIDTH_THEN_HEIGHT = re.compile(rf"\s*{_NUMBER}[ \t]*\n[ \t]*{_NUMBER}[ \t]*\n")
_END_OF_SETTINGS = re.compile(r"^---+[ \t]*\n", re.MULTILINE)
_LOOK_AHEAD = 20_000


class _Header(NamedTuple):
    end: int = 0
    width: int | None = None
    height: int | None = None
    settings: str = ""


def _header(text: str) -> _Header:
    text = text[:_LOOK_AHEAD]
    if match := _ROWS_THEN_COLUMNS.match(text):
        height, width = (int(number) for number in match.groups() if number)
        return _Header(match.end(), width, height)
    if match := _WIDTH_THEN_HEIGHT.match(text):
        return _Header(match.end(), int(match[1]), int(match[2]))
    if match := _END_OF_SETTINGS.search(text):
        return _Header(match.end(), settings=text[: match.start()])
    return _Header()


def looks_like_map(text: str) -> bool:
    """Most of its lines are made of walls and road, and not of numbers."""
    if re.match(r"\s*dim\s*:", text[:_LOOK_AHEAD], re.IGNORECASE):
        return True
    end = _header(text).end
    lines = [line for line in text[end : end + _LOOK_AHEAD].split("\n") if line.strip()]
    if any(
        re.fullmatch(r"[^#@]*\d\s*[,;\t]\s*-?\d[^#@]*|[-\d.]*\d( +[-\d.]*\d)+ *", line[:200]) for line in lines[-2:]
    ):
        return False
    cells = "#xX@.sSfFgG" + "".join(_UNMODELLED_CELLS) * bool(end)
    drawn = sum(2 * sum(map(line.count, cells)) > len(line.replace(" ", "")) for line in lines)
    return 2 * drawn > len(lines)


def read(content: Content, options: Options) -> Found | None:
    return _Map(content.text) if looks_like_map(content.text) else None


class _Map(NamedTuple):
    text: str

    def course(self, options: Options, name: str) -> Circuit:
        options.allow_only("a circuit")
        return read_map(self.text, name)


def read_map(text: str, name: str) -> Circuit:
    header = _header(text)
    if re.match(r"\s*dim\s*:", text, re.IGNORECASE) and header.width is None:
        raise FileError("expected a header such as `dim: 12 35`, with the rows and the columns", line=1)
    if max(header.width or 0, header.height or 0) > MAX_SIDE:
        raise FileError(
            f"the header promises {header.width:,} x {header.height:,} cells; the limit is {MAX_SIDE} x {MAX_SIDE}",
            line=1,
        )
    first_line, body = text.count("\n", 0, header.end) + 1, text[header.end :]
    # Editors strip trailing blanks. Where a blank is road, they are put back from the known width.
    blank_is_road = ROAD not in body
    if not (blank_is_road and header.height):
        first_line += body.count("\n", 0, len(body) - len(body.lstrip()))
        body = re.sub(r"\A\s*\n", "", body)
    rows = [row.rstrip() for row in body.rstrip().split("\n", 2 * MAX_SIDE + 2)]
    if len(rows) > 1 and not any(rows[1::2]) and len(rows) != header.height and not blank_is_road:
        raise FileError("every second line is empty; remove those lines", line=first_line + 1)
    if len(rows) > (header.height or MAX_SIDE):
        promise = f"the header says {header.height}" if header.height else f"the limit is {MAX_SIDE}"
        raise FileError(f"one row too many: {promise}", line=first_line + (header.height or MAX_SIDE))
    if header.height and len(rows) < header.height:
        blank_rows = text.count("\n", len(text.rstrip())) if blank_is_road else 0
        if len(rows) + blank_rows < header.height:
            raise FileError(
                f"the map ends after {len(rows)} rows; the header says {header.height}", line=first_line + len(rows) - 1
            )
        rows += [""] * (header.height - len(rows))
    width = header.width or min(MAX_SIDE, max(map(len, rows)) if blank_is_road else len(rows[0]))
    grid = [_row(row, width, blank_is_road, first_line + index) for index, row in enumerate(rows)]
    return Circuit(grid, name, slip=_slip(header.settings))


def _row(row: str, width: int, blank_is_road: bool, line: int) -> str:
    for column, character in enumerate(row[:width], 1):
        if character not in _CELLS or (character == " " and not blank_is_road):
            feature = _UNMODELLED_CELLS.get(character.lower())
            cause = f"marks {feature}, which we do not model" if feature else "is not a wall, road, start or finish"
            raise FileError(f"{character!r} {cause}", None, line, column)
    if len(row) > width or (len(row) < width and not blank_is_road):
        expected = f"the limit is {MAX_SIDE}" if len(row) > width == MAX_SIDE else f"the map is {width} wide"
        raise FileError(f"this row has {len(row):,} cells, and {expected}", None, line, min(len(row), width) + 1)
    return "".join(_CELLS[character] for character in row.ljust(width))


def _slip(settings: str) -> float:
    """The slip that zmdp's `key value` lines ask for."""
    values: dict[str, float] = {}
    for number, line in enumerate(settings.split("\n"), 1):
        if words := line.partition("#")[0].split():
            try:
                (values[words[0]],) = map(float, words[1:])
            except ValueError:
                raise FileError(f"expected a name and a number, not {brief(line)}", line=number) from None
    slip = values.pop("errorProbability", 0.0)
    if values.pop("useErrorIsWind", 0):
        slip = 0.0
        warnings.warn(
            FileWarning("the map asks for wind, which we do not model; it is read with no wind and no slip"),
            stacklevel=2,
        )
    if values.pop("discount", 1) != 1:
        warnings.warn(
            FileWarning("the map asks for a discount, which we do not model; all moves count alike"), stacklevel=2
        )
    # These two only steer zmdp's own search.
    if unknown := set(values) - {"useMaxCost", "maxCost"}:
        warnings.warn(FileWarning(f"we do not model {brief(sorted(unknown))}, so that is left out"), stacklevel=2)
    return slip
