"""TSPLIB problems and tours, and VectorTSP instance files."""

import re
from collections import Counter

from racetrack_env.errors import FileError
from racetrack_env.files.formats.numbers import Row
from racetrack_env.files.formats.rows import numbered_lines
from solvers.arguments import brief
from solvers.cities import MAX_CITIES

_KEYWORD = re.compile(r"^\s*(\w+_SECTION\b|(EDGE_WEIGHT_TYPE|DIMENSION|TYPE)\s*:)", re.MULTILINE)
_TOO_MANY = f"the limit is {MAX_CITIES:,} cities"


def looks_like_tsplib(text: str) -> bool:
    return _KEYWORD.search(text[:20_000]) is not None


def _parts(text: str) -> tuple[dict[str, str], dict[str, list[Row]]]:
    """The `KEY: value` lines, and the rows of each section."""
    keys: dict[str, str] = {}
    sections: dict[str, list[Row]] = {}
    rows: list[Row] | None = None
    for number, line in numbered_lines(text):
        key, colon, value = (part.strip() for part in line.partition(":"))
        if key.upper() == "EOF":
            break
        if key.upper().endswith("_SECTION"):
            rows = sections.setdefault(key.upper(), [])
        elif colon:
            keys[key.upper()] = value
        elif rows is not None and not key.startswith("#"):
            rows.append(Row(key.split(maxsplit=2 * MAX_CITIES), number))
    return keys, sections


def read_problem(text: str) -> tuple[str, list[str], list[Row]]:
    """The name, the node numbers, and their coordinates."""
    keys, sections = _parts(text)
    metric, nodes = keys.get("EDGE_WEIGHT_TYPE", "").upper(), sections.get("NODE_COORD_SECTION")
    if "TOUR_SECTION" in sections and not nodes:
        raise FileError("this is a tour, with no coordinates; give the .tsp file, and this one as --tour")
    if metric.startswith("GEO"):
        raise FileError(f"the coordinates are geographic (EDGE_WEIGHT_TYPE {metric[:4]}), not points on a flat grid")
    if not nodes:
        matrix = metric == "EXPLICIT" or "EDGE_WEIGHT_SECTION" in sections
        raise FileError(
            f"the file has {'only a matrix of distances, and ' * matrix}no NODE_COORD_SECTION to race through"
        )
    if len(nodes) > MAX_CITIES:
        raise FileError(f"the file has {len(nodes):,} nodes; {_TOO_MANY}")
    width = Counter(len(node.cells) for node in nodes).most_common(1)[0][0]
    numbers: dict[str, None] = {}
    for node in nodes:
        if len(node.cells) != width or not 3 <= width <= 4 or not node.cells[0].isdecimal():
            raise FileError("expected a node number and its two or three coordinates", line=node.line)
        if (number := node.cells[0].lstrip("0")) in numbers:
            raise FileError(f"node {brief(node.cells[0])} appears twice", line=node.line)
        numbers[number] = None
    if keys.get("DIMENSION", str(len(nodes))).lstrip("0") != str(len(nodes)):
        raise FileError(f"DIMENSION says {brief(keys['DIMENSION'])}, but there are {len(nodes):,} nodes")
    return keys.get("NAME", ""), list(numbers), [Row(node.cells[1:], node.line) for node in nodes]


def read_tour(text: str, numbers: list[str]) -> list[int]:
    """The order of a TSPLIB tour, or of a bare list of node numbers, as indices into `numbers`."""
    if looks_like_tsplib(text):
        rows = _parts(text)[1].get("TOUR_SECTION")
    else:
        lines = [(number, line.partition("#")[0]) for number, line in numbered_lines(text)]
        rows = [Row(re.sub("[,;]", " ", line).split(maxsplit=2 * MAX_CITIES), number) for number, line in lines]
    if not rows:
        raise FileError("this is not a tour: it has no TOUR_SECTION")
    index_of = {number: index for index, number in enumerate(numbers)}
    order: dict[int, None] = {}
    for word, line in ((word, row.line) for row in rows for word in row.cells):
        index = index_of.get(word.lstrip("0"))
        if word == "-1" or (len(order) == len(numbers) and index == next(iter(order))):
            break
        if index is None or index in order:
            raise FileError(
                f"{brief(word)} {'is not a node of the course' if index is None else 'appears twice'}", line=line
            )
        order[index] = None
    if len(order) < len(numbers):
        raise FileError(f"the tour visits {len(order):,} of the course's {len(numbers):,} cities")
    return list(order)


def instance_rows(lines: list[Row], index: int) -> list[Row]:
    """One line of a VectorTSP file: x y x y ... A number in front, such as a count or a length, is skipped."""
    if index >= len(lines):
        raise FileError(f"there is no course {index:,}: the file has {len(lines):,}, counted from 0")
    cells, line = lines[index].cells, lines[index].line
    if len(cells) > 2 * MAX_CITIES + 1:
        raise FileError(f"this course has too many values; {_TOO_MANY}", line=line)
    odd_lines = sum(len(other.cells) % 2 for other in lines)
    if len(cells) < 2 or (0 < odd_lines < len(lines) and (2 * odd_lines > len(lines)) != len(cells) % 2):
        raise FileError(f"this line has {len(cells)} values, unlike the others; one may be missing", line=line)
    return [Row(cells[first : first + 2], line) for first in range(len(cells) % 2, len(cells), 2)]
