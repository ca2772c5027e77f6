"""Lists of cities in JSON that is not our own format: lists of lists, lists of objects, or named columns."""

import json
from typing import Any

from racetrack_env.errors import FileError
from racetrack_env.files.formats.numbers import Row
from solvers.cities import MAX_CITIES

_LIST_KEYS = ("cities", "points", "coordinates", "nodes", "waypoints", "data")
_SHAPES = 'expected a list of points, such as [[0, 0], [3, 4]] or [{"x": 0, "y": 0}], or an object with "cities"'


def json_rows(document: Any) -> tuple[list[Row], bool]:
    """The table that a document holds, and whether its first row is a header."""
    items = _items(document)
    if len(items) > MAX_CITIES + 1:
        raise FileError(f"the file has {len(items):,} cities; the limit is {MAX_CITIES:,}")
    if all(isinstance(item, dict) for item in items):
        names = list(items[0])[:100]
        return [Row(names), *(Row([_cell(item.get(name)) for name in names]) for item in items)], True
    if all(isinstance(item, list) for item in items):
        rows = [Row([_cell(value) for value in item[:100]]) for item in items]
        return rows, any(isinstance(value, str) for item in items for value in item[:100])
    raise FileError(_SHAPES)


def _items(document: Any) -> list[Any]:
    if isinstance(document, dict):
        columns = [list(value.values()) if isinstance(value, dict) else value for value in document.values()]
        if key := next((key for key in _LIST_KEYS if key in document), None):
            header = [document["columns"]] if key == "data" and "columns" in document else []
            document = [*header, *document[key]] if isinstance(document[key], list) else None
        elif "x" in map(str.lower, document) and all(isinstance(column, list) for column in columns):
            if len(set(map(len, columns))) > 1:
                raise FileError("the columns have different lengths")
            document = [dict(zip(document, values, strict=True)) for values in zip(*columns, strict=True)]
    if not isinstance(document, list) or not document:
        raise FileError(_SHAPES)
    return document


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        raise FileError(_SHAPES)
    return value.strip() if isinstance(value, str) else json.dumps(value)
