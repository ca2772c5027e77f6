"""Excel's `.xlsx`, holding a grid or a list of points. This needs the `xlsx` extra."""

import io
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any

from racetrack_env.errors import FileError, FileWarning, import_extra
from racetrack_env.files.content import Content
from racetrack_env.files.formats.arrays import MOST_VALUES
from racetrack_env.files.formats.grids import grid_in
from racetrack_env.files.formats.numbers import Row, number_text
from racetrack_env.files.formats.tables import points_in
from racetrack_env.files.options import Found, Options
from solvers.arguments import brief

MOST_UNPACKED_BYTES = 256 * 2**20
_MOST_ROWS = 2**20
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "this is a binary Excel workbook; save it as .xlsx or CSV",
    "content.xml": "this is an OpenDocument file; save the spreadsheet as .xlsx or CSV",
    "doc.kml": "this is a KMZ map; save the line as GPX or GeoJSON",
    ".npy": "this is an .npz archive of arrays; save the one with the course with numpy.save",
}


def read(content: Content, options: Options) -> Found | None:
    if not content.data.startswith(b"PK\x03\x04"):
        return None
    _check_archive(content.data)
    title, rows, others = _first_sheet_with_values(content.data)
    if others:
        warnings.warn(FileWarning(f"reading the sheet {brief(title)}, and not the {others} after it"), stacklevel=2)
    # A sheet does not store the empty cells at the end of a row, which in a grid may be marks.
    margin = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
    rows = [Row(row.cells[margin:], row.line) for row in rows]
    width, by_line = max(len(row.cells) for row in rows), {row.line: row.cells for row in rows}
    lines = range(rows[0].line or 0, (rows[-1].line or 0) + 1)
    if width * len(lines) <= 2 * MOST_VALUES:
        padded = [Row([*by_line.get(line, ()), *[""] * (width - len(by_line.get(line, ())))], line) for line in lines]
        if (grid := grid_in(padded, options)) is not None:
            return grid
    return points_in(rows, options)


def _check_archive(data: bytes) -> None:
    try:
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise FileError("this is a damaged spreadsheet or zip archive") from None
    names = [entry.filename for entry in entries]
    if not any(name.startswith("xl/") and name.endswith(".xml") for name in names) or "xl/workbook.bin" in names:
        causes = (cause for ending, cause in _OTHER_ARCHIVES.items() if any(name.endswith(ending) for name in names))
        raise FileError(next(causes, "this is a zip archive, but no spreadsheet; unpack it first"))
    # zipfile never unpacks more than an entry declares.
    if (size := sum(entry.file_size for entry in entries)) > MOST_UNPACKED_BYTES:
        raise FileError(
            f"the workbook unpacks to {size // 2**20:,} MiB; the limit is {MOST_UNPACKED_BYTES // 2**20} MiB"
        )


def _first_sheet_with_values(data: bytes) -> tuple[str, list[Row], int]:
    """Its title, its rows that hold something, and the number of sheets after it."""
    openpyxl = import_extra("openpyxl", "xlsx")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for index, sheet in enumerate(sheets):
                sheet.reset_dimensions()  # some programs write wrong ones
                if rows := _rows(sheet.iter_rows(values_only=True)):
                    return sheet.title, rows, len(sheets) - index - 1
    except (FileError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets every kind of error through
        raise FileError(f"this is a damaged spreadsheet: {str(error)[:100] or type(error).__name__}") from None
    raise FileError(
        "the workbook holds no values; colours of cells, and formulas that were never worked out, are not read"
    )


def _rows(values: Iterable[tuple[Any, ...]]) -> list[Row]:
    rows, count = [], 0
    for line, row in enumerate(values, 1):
        count += len(row)
        if count > 2 * MOST_VALUES or line > _MOST_ROWS:
            raise FileError(f"the sheet has far more than the limit of {MOST_VALUES:,} cells")
        cells = ["" if value is None else number_text(value).strip() for value in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(cells, line))
    return rows
