"""A draft that is not yet a valid course, as a file."""

import re
from pathlib import Path

import msgspec

from game.logic.drafts import CircuitDraft, CityDraft
from racetrack_env import FileError
from racetrack_env.files.content import Content
from racetrack_env.files.documents import open_document, write_document
from racetrack_env.files.storage import PathLike, errors_naming, read_bytes
from solvers.circuits.grid import FINISH, GATES, MAX_SIDE, ROAD, START, WALL
from solvers.cities import MAX_COORDINATE

DRAFT_VERSION = 1


class _Fields(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    cities: CityDraft | None = None
    circuit: CircuitDraft | None = None


def save_draft(draft: CityDraft | CircuitDraft, path: Path) -> None:
    fields = _Fields(cities=draft) if isinstance(draft, CityDraft) else _Fields(circuit=draft)
    write_document(path, "draft", DRAFT_VERSION, fields, overwrite=True)


def draft_in(path: PathLike) -> CityDraft | CircuitDraft | None:
    """None if the file does not say that it is a draft."""
    with errors_naming(path):
        if (content := Content(read_bytes(path))).own_format != "draft":
            return None
        fields = open_document(content.json, "draft", DRAFT_VERSION, _Fields)
        if fields.cities and all(
            len(city) == 2 and max(map(abs, city)) <= MAX_COORDINATE for city in fields.cities.cities
        ):
            return fields.cities
        if fields.circuit and not 0 <= fields.circuit.slip < 1:
            raise FileError(f"slip must be from 0 to below 1, not {fields.circuit.slip}")
        if fields.circuit and _is_a_sheet(fields.circuit.grid):
            return fields.circuit
        raise FileError("the draft has neither cities in the plane nor a rectangle of cells")


def _is_a_sheet(rows: tuple[str, ...]) -> bool:
    row = re.compile(f"[{WALL}{ROAD}{START}{FINISH}{GATES}]{{1,{MAX_SIDE}}}")
    return len(set(map(len, rows))) == 1 and len(rows) <= MAX_SIDE and all(map(row.fullmatch, rows))
