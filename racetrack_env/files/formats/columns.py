"""Deciding which rows of a table are cities, and which columns are their coordinates."""

import itertools
import re
import warnings
from collections import Counter
from collections.abc import Sequence

from racetrack_env.errors import FileError, FileWarning
from racetrack_env.files.formats.numbers import Row, is_number, parse_number
from solvers.arguments import brief
from solvers.cities import MAX_DIMENSION

_AXIS = re.compile(r"(?:pos(?:ition)?|coord(?:inate)?)?[ _.-]?([xyzw])[ _.-]?(\d|pos(?:ition)?|coord(?:inate)?)?")
_LABEL = re.compile(
    r"|#|n[or°]\.?|num(ber)?|idx?|index|order|seq(uence)?|rank|step|unnamed: \d+"
    r"|(city|node|point|stop|waypoint|town|place)[ _-]?(id|no|number|name)?|name|label"
)
_INDEX_OR_AXIS = ("i", "n", "row")  # as in i,j or N,E or row,col
_MISSING = re.compile(r"nan|n/?a|null|none|#[a-z].*[!?a]", re.IGNORECASE)
_GEOGRAPHIC = re.compile(r"lat(itude)?|lon(g(itude)?)?|lng")
_TOTAL = re.compile(r"((grand |sub)?totals?|summ?e?|average|mean):?", re.IGNORECASE)
_SETTLE = "name the coordinate columns, as in --columns"


def coordinate_rows(rows: list[Row], columns: Sequence[int | str] | None) -> list[Row]:
    """The coordinate cells of each city. `columns` holds header names, or numbers counted from 1."""
    preamble, cities = _split_preamble(rows)
    width = Counter(len(row.cells) for row in cities).most_common(1)[0][0]
    header = _header(preamble, width)
    chosen = _named_columns(columns, header, width) if columns else _guess_columns(cities, header, width)
    for row in cities:
        extra_numbers = not columns and len(row.cells) > width and any(map(is_number, row.cells[width:]))
        if len(row.cells) <= max(chosen) or extra_numbers:
            raise FileError(f"this row has {len(row.cells)} values, but most have {width}", line=row.line)
    if any(map(_TOTAL.fullmatch, cities[-1].cells)):
        raise FileError("the last row looks like a total, not a city; remove it, or rename it", line=cities[-1].line)
    return [Row([row.cells[column] for column in chosen], row.line) for row in cities]


def _split_preamble(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Titles and a header come first. A row that might be a mistyped city is never dropped as one."""
    shapes = Counter(tuple(map(is_number, row.cells)) for row in rows[::-1][:200] if any(map(is_number, row.cells)))
    if not shapes:
        raise FileError("found no coordinates; write one city to a line, such as 3,4", line=rows[-1].line)
    usual = shapes.most_common(1)[0][0]
    for index, row in itertools.islice(enumerate(rows), _past_titles(rows, usual), None):
        numeric = list(map(is_number, row.cells))
        is_count = len(usual) > 1 and list(row.cells) == [str(len(rows) - index - 1)]
        is_pandas_header = index == 0 and _is_pandas_header(rows)
        valued = [
            is_numeric or bool(_MISSING.fullmatch(cell)) for is_numeric, cell in zip(numeric, row.cells, strict=True)
        ]
        in_step = len(valued) == len(usual) and any(map(min, valued, usual))
        if not (is_count or is_pandas_header) and (in_step or 2 * sum(numeric) > len(numeric) or sum(numeric) > 1):
            return rows[:index], rows[index:]
    raise FileError("found no coordinates; write one city to a line, such as 3,4", line=rows[-1].line)


def _is_pandas_header(rows: list[Row]) -> bool:
    """`,0,1` above an index that counts from 0."""
    numbered = ["", *map(str, range(len(rows[0].cells) - 1))]
    return len(rows) > 2 and list(rows[0].cells) == numbered and [row.cells[0] for row in rows[1:3]] == ["0", "1"]


def _past_titles(rows: list[Row], usual: tuple[bool, ...]) -> int:
    """Above a header such as x,y, a title may hold a number."""
    for index, row in enumerate(itertools.takewhile(lambda row: tuple(map(is_number, row.cells)) != usual, rows[:20])):
        if any(_AXIS.fullmatch(cell.lower()) for cell in row.cells) and not any(map(is_number, row.cells)):
            return index
    return 0


def _header(preamble: list[Row], width: int) -> list[str] | None:
    for row in reversed(preamble):
        names = [re.sub(r"\s*[(\[].*", "", cell).lower() for cell in row.cells]
        has_axes = any(map(_AXIS.fullmatch, names))
        if len(names) == width - 1 and has_axes and not (_LABEL.fullmatch(names[0]) or names[0] in _INDEX_OR_AXIS):
            return ["", *names]  # R leaves its row names without a heading
        if len(names) == width or (len(names) > width and has_axes):
            if lost := [name for name in names[width:] if _AXIS.fullmatch(name)]:
                raise FileError(f"most rows have no value under {brief(lost[0])}", line=row.line)
            return names[:width]
    return None


def _named_columns(columns: Sequence[int | str], header: list[str] | None, width: int) -> list[int]:
    chosen = []
    for column in columns:
        name = str(column).strip().lower()
        if name in map(str, range(1, width + 1)):
            chosen.append(int(name) - 1)
        elif header and header.count(name) == 1:
            chosen.append(header.index(name))
        else:
            names = f" or the names {brief(header)}" if header else ""
            raise FileError(f"there is no single column {brief(column)}; use the numbers 1 to {width}{names}")
    return chosen


def _guess_columns(cities: list[Row], header: list[str] | None, width: int) -> list[int]:
    names = header or ["?"] * width
    if width > 2 * MAX_DIMENSION and not header:
        raise FileError(
            f"rows of {width} values look like one course to a line; choose a line with --index, counting from 0",
            line=cities[0].line,
        )
    if any(map(_GEOGRAPHIC.fullmatch, names)):
        raise FileError(f"latitude and longitude are not a flat grid; project them first, or {_SETTLE} 1,2")
    values = [[row.cells[column] for row in cities if len(row.cells) > column] for column in range(width)]
    axes = {column: match for column, name in enumerate(names) if (match := _AXIS.fullmatch(name))}
    # One number is enough: a typo in a column of coordinates must not turn it into a column of names.
    numeric = [
        column
        for column in range(width)
        if column in axes
        or (not _LABEL.fullmatch(names[column]) and any(re.match(r"\W?\.?\d", cell) for cell in values[column]))
    ]
    if len(cities) > 1 and all(map(_AXIS.fullmatch, map(str.lower, values[0]))) and values[0][1].lower() == "y":
        raise FileError("each row is an axis; write one city to a row instead", line=cities[0].line)
    if len(numeric) > (1 if axes else 2) and names[numeric[0]] in _INDEX_OR_AXIS and _counts_rows(values[numeric[0]]):
        del numeric[0]
    if not numeric:
        raise FileError(f"no column holds coordinates; {_SETTLE} 1,2", line=cities[0].line)
    if axes:
        return _axis_columns(axes, [names[column] for column in numeric if column not in axes])
    for column in dict.fromkeys((numeric[0], numeric[-1])):
        if len(numeric) > 1 and _counts_rows(values[column]):
            _doubt_index(column, numeric, len(cities), cities[0].line)
    if len(numeric) > 2 and (header or _rises(values[numeric[0]])):
        advice = f"if the first is an id, pass --columns {_listed(numeric[1:])}"
        warnings.warn(FileWarning(f"reading {len(numeric)} columns as coordinates; {advice}"), stacklevel=2)
    return numeric


def _axis_columns(axes: dict[int, re.Match[str]], other_numbers: list[str]) -> list[int]:
    order = sorted(axes, key=lambda column: ("xyzw".index(axes[column][1]), axes[column][2] or ""))
    if other_numbers or len({match[0] for match in axes.values()}) < len(axes):
        doubt = f"the column {brief(other_numbers[0])} may or may not be a coordinate" if other_numbers else ""
        raise FileError(f"{doubt or 'two columns have the same name'}; {_SETTLE} {_listed(order)}")
    return order


def _counts_rows(cells: list[str]) -> bool:
    if len(cells) < 2 or not all(map(is_number, cells)):
        return False
    numbers = sorted(map(parse_number, cells))
    in_order = numbers == list(map(parse_number, cells))
    counts = all(number == numbers[0] + step for step, number in enumerate(numbers))
    return counts and (numbers[0] in (0, 1) if in_order and len(cells) < 4 else in_order or len(cells) > 4)


def _rises(cells: list[str]) -> bool:
    numbers = list(map(parse_number, filter(is_number, cells)))
    return len(numbers) > 2 and all(before < after for before, after in itertools.pairwise(numbers))


def _doubt_index(column: int, numeric: list[int], rows: int, line: int | None) -> None:
    doubt = f"column {column + 1} counts the rows, so it may be an index or a coordinate"
    without = _listed([other for other in numeric if other != column])
    if len(numeric) > 2:
        raise FileError(f"{doubt}; pass --columns {without} or --columns {_listed(numeric)}", line=line)
    if rows > 2:  # two plain columns are the documented x,y form, so this only warns
        warnings.warn(FileWarning(f"{doubt}; reading it as a coordinate (else pass --columns {without})"), stacklevel=2)


def _listed(columns: Sequence[int]) -> str:
    return ",".join(str(column + 1) for column in columns)
