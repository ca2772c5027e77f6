"""Our JSON files: each names its format and version, and is checked against a schema."""

import json
import re
from typing import Any, NamedTuple, TypeVar

import msgspec

from racetrack_env.errors import FileError, NewerFileError
from racetrack_env.files.storage import MAX_FILE_BYTES, PathLike, errors_naming, read_text, write_file
from solvers.arguments import brief

Schema = TypeVar("Schema")


class Limits(NamedTuple):
    bytes: int
    values: int
    containers: int


# Enough for the largest course and replay.
_ORDINARY = Limits(MAX_FILE_BYTES, 5_000_000, 1_000_000)
# For the formats that hold many courses or episodes.
COLLECTION = Limits(8 * MAX_FILE_BYTES, 50_000_000, 10_000_000)
_IS_A_COLLECTION = re.compile(r'[\s\[]*\{\s*"format":\s*"racetrack-(suite|results|dataset|records)"')


def past_the_limits(text: str) -> str | None:
    """Which limit some JSON is past, if any. Counting is quick, and parsing millions of values is not."""
    limits = COLLECTION if _IS_A_COLLECTION.match(text) else _ORDINARY
    if text.count(",") > limits.values:
        return f"more values than the limit of {limits.values:,}"
    if text.count("[") + text.count("{") > limits.containers:
        return f"more lists and objects than the limit of {limits.containers:,}"
    if len(text.encode(errors="replace")) > limits.bytes:
        return f"more than the limit of {limits.bytes // 2**20} MiB"
    return None


def read_collection(path: PathLike) -> Any:
    return parse_json(read_text(path, COLLECTION.bytes))


def readable_text(kind: str, version: int, body: Any) -> str:
    """The text of a document. One that is past the limits, so that we could not read it back, is refused."""
    text = document_text(kind, version, body)
    if excess := past_the_limits(text):
        raise FileError(f"this {kind} file would hold {excess}")
    return text


def write_document(path: PathLike, kind: str, version: int, body: Any, overwrite: bool) -> None:
    with errors_naming(path):
        write_file(path, readable_text(kind, version, body), overwrite)


def parse_json(text: str) -> Any:
    if excess := past_the_limits(text):
        raise FileError(f"the file holds {excess}")
    try:
        return json.loads(text, object_pairs_hook=_object_without_repeats)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").lower()
        if cause == "extra data":
            cause = "more follows the first value, as in JSON Lines; the file must hold one list or one object"
        raise FileError(f"not valid JSON: {cause}", line=error.lineno, column=error.colno) from None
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
    found = format_of(document)
    if found != kind:
        instead = f"; it says it is a {brief(found)} file" if found else ""
        raise FileError(f"this is not a racetrack {kind}{instead}")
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


def _holds_a_grid(value: Any) -> bool:
    """Whether an object holds a circuit's grid, at any depth."""
    return isinstance(value, dict) and ("grid" in value or any(map(_holds_a_grid, value.values())))


def _laid_out(value: Any, indent: str) -> str:
    """Outer objects, racers and grids get a line per item. Lists of numbers and small records stay on one line."""
    deeper = indent + "  "
    if isinstance(value, dict) and value and (len(indent) < 4 or "actions" in value or _holds_a_grid(value)):
        lines = (
            f"{deeper}{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, deeper)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], dict | str):
        return "[\n" + ",\n".join(deeper + _laid_out(item, deeper) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
