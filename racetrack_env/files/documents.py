"""Our JSON files: each names its format and version, and is checked against a schema."""

import json
import re
from typing import Any, TypeVar

import msgspec

from racetrack_env.errors import FileError, NewerFileError
from solvers.arguments import brief

Schema = TypeVar("Schema")

# Enough for the largest course and replay. Counting is quick, and parsing millions of values is not.
_MOST_VALUES = 5_000_000
_MOST_CONTAINERS = 1_000_000


def parse_json(text: str) -> Any:
    if text.count(",") > _MOST_VALUES or text.count("[") + text.count("{") > _MOST_CONTAINERS:
        raise FileError("the file holds more values than the limits on courses and replays allow")
    try:
        return json.loads(text, object_pairs_hook=_object_without_repeats)
    except json.JSONDecodeError as error:
        raise FileError(
            f"not valid JSON: {error.msg.removesuffix(' at').lower()}", None, error.lineno, error.colno
        ) from None
    except RecursionError:
        raise FileError("the JSON is nested too deeply") from None
    except FileError:
        raise
    except ValueError:
        raise FileError("a number in the JSON has too many digits") from None


def _object_without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise FileError(f"the key {brief(key)} appears twice in one object")
        document[key] = value
    return document


def format_of(document: Any) -> str | None:
    """The kind of file that a document says it is: "course", "replay", and so on."""
    name = document.get("format") if isinstance(document, dict) else None
    return name.removeprefix("racetrack-") if isinstance(name, str) and name.startswith("racetrack-") else None


def open_document(document: Any, kind: str, version: int, schema: type[Schema]) -> Schema:
    """Check the format and version, then the rest against `schema`."""
    if (found := format_of(document)) != kind:
        raise FileError(f"this is not a racetrack {kind}" + (f"; it says it is a {brief(found)} file" if found else ""))
    stated = document.get("version")
    if type(stated) not in (int, float) or not stated >= 1:
        raise FileError(f'"version" must be a whole number from 1, not {brief(stated)}')
    if stated > version:
        raise NewerFileError(
            f"this {kind} file has format version {brief(stated)}, from a newer racetrack; "
            f"this one reads up to version {version}, so please upgrade"
        )
    return convert({key: value for key, value in document.items() if key not in ("format", "version")}, schema)


def convert(document: Any, schema: type[Schema]) -> Schema:
    try:
        return msgspec.convert(document, schema, strict=False)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise FileError(str(error).replace("`$.", "`")[:300]) from None


def document_text(kind: str, version: int, body: Any) -> str:
    document = {"format": f"racetrack-{kind}", "version": version, **msgspec.to_builtins(body)}
    # Half of a surrogate pair, from a file name in the wrong encoding, cannot be written as UTF-8.
    return re.sub("[\ud800-\udfff]", "\ufffd", _laid_out(document, "")) + "\n"


def _has_rows(value: Any) -> bool:
    return isinstance(value, dict) and ("grid" in value or any(map(_has_rows, value.values())))


def _laid_out(value: Any, indent: str) -> str:
    """Outer objects, racers and grids get a line per item. Lists of numbers and small records stay on one line."""
    deeper = indent + "  "
    if isinstance(value, dict) and value and (len(indent) < 4 or "actions" in value or _has_rows(value)):
        lines = (
            f"{deeper}{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, deeper)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], dict | str):
        return "[\n" + ",\n".join(deeper + _laid_out(item, deeper) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
