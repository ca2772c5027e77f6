"""Excel's `.xlsx`, holding a grid or a list of points. This needs the `xlsx` extra."""

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from racetrack_env.errors import FileError, FileWarning, import_extra
from racetrack_env.files.content import Content
from racetrack_env.files.formats.arrays import MOST_VALUES
from racetrack_env.files.formats.grids.in_tables import grid_in
from racetrack_env.files.formats.grids.marks import MarkGrid, check_grid_size
from racetrack_env.files.formats.numbers import Row, number_text
from racetrack_env.files.formats.points.tables import points_in
from racetrack_env.files.formats.workbooks.sizes import EXCEL_ROWS, TOO_MANY_CELLS, SheetSize, checked_sheet_size
from racetrack_env.files.options import Found, Options
from racetrack_env.files.storage import MAX_FILE_BYTES
from solvers.arguments import brief
from solvers.circuits.grid import MAX_SIDE
from solvers.cities import MAX_DIMENSION

MOST_UNPACKED_BYTES = 256 * 2**20
_FIRST_ROWS = 10
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "this is a binary Excel workbook; save it as .xlsx or CSV",
    "content.xml": "this is an OpenDocument file; save the spreadsheet as .xlsx or CSV",
    "doc.kml": "this is a KMZ map; save the line as GPX or GeoJSON",
    ".npy": "this is an .npz archive of arrays; save the one with the course with numpy.save",
}


class _FilledSheet(NamedTuple):
    title: str
    rows: list[Row]
    """Those that hold something."""
    sheets_after: int


def read(content: Content, options: Options) -> Found | None:
    if not content.data.startswith(b"PK\x03\x04"):
        return None
    _check_archive(content.data)
    sheet = _first_sheet_with_values(content.data, options)
    if sheet.sheets_after:
        note = f"reading the sheet {brief(sheet.title)}, and not the {sheet.sheets_after} after it"
        warnings.warn(FileWarning(note), stacklevel=2)
    rows = _without_left_margin(sheet.rows)
    grid = _grid_in(rows, options)
    return points_in(rows, options) if grid is None else grid


def _without_left_margin(rows: list[Row]) -> list[Row]:
    margin = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
    return [Row(row.cells[margin:], row.line) for row in rows]


def _grid_in(rows: list[Row], options: Options) -> MarkGrid | None:
    """A sheet does not store empty rows, or the empty cells at the end of a row, which in a grid may be marks."""
    width = max(len(row.cells) for row in rows)
    lines = range(rows[0].line or 0, (rows[-1].line or 0) + 1)
    if width * len(lines) > 2 * MOST_VALUES:
        return None
    by_line = {row.line: row.cells for row in rows}
    padded = []
    for line in lines:
        cells = list(by_line.get(line, ()))
        padded.append(Row(cells + [""] * (width - len(cells)), line))
    return grid_in(padded, options)


def _check_archive(data: bytes) -> None:
    try:
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise FileError("this is a damaged spreadsheet or zip archive") from None
    names = [entry.filename for entry in entries]
    if not any(name.startswith("xl/") and name.endswith(".xml") for name in names) or "xl/workbook.bin" in names:
        for ending, cause in _OTHER_ARCHIVES.items():
            if any(name.endswith(ending) for name in names):
                raise FileError(cause)
        raise FileError("this is a zip archive, but no spreadsheet; unpack it first")
    # zipfile never unpacks more than an entry declares.
    size = sum(entry.file_size for entry in entries)
    if size > MOST_UNPACKED_BYTES:
        raise FileError(
            f"the workbook unpacks to {size // 2**20:,} MiB; the limit is {MOST_UNPACKED_BYTES // 2**20} MiB"
        )


def _first_sheet_with_values(data: bytes, options: Options) -> _FilledSheet:
    import_extra("openpyxl", "xlsx")
    try:
        from racetrack_env.files.formats.workbooks.sheets import Workbook

        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = Workbook(data)
            for index, sheet in enumerate(book.visible_sheets):
                size = checked_sheet_size(book.archive, sheet.part)
                unread = _rows(book.values(sheet))
                if first_rows := list(itertools.islice(unread, _FIRST_ROWS)):
                    _refuse_a_large_grid(first_rows, size, options)
                    sheets_after = len(book.visible_sheets) - index - 1
                    return _FilledSheet(sheet.title, [*first_rows, *unread], sheets_after)
    except (FileError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets every kind of error through
        _refuse_an_unfit_openpyxl()
        raise FileError(f"this is a damaged spreadsheet: {str(error)[:100] or type(error).__name__}") from None
    raise FileError(
        "the workbook holds no values; colours of cells, and formulas that were never worked out, are not read"
    )


def _refuse_an_unfit_openpyxl() -> None:
    """We use private parts of it. If a sound workbook cannot be read either, the user's file is not to blame."""
    openpyxl = import_extra("openpyxl", "xlsx")
    sound = openpyxl.Workbook()
    sound.active.append(["x", 1])
    file = io.BytesIO()
    sound.save(file)
    try:
        from racetrack_env.files.formats.workbooks.sheets import Workbook

        book = Workbook(file.getvalue())
        list(book.values(book.visible_sheets[0]))
    except (ImportError, AttributeError, TypeError):
        raise FileError(
            f"workbooks cannot be read with openpyxl {openpyxl.__version__}; "
            'save the sheet as CSV, or run pip install "openpyxl==3.1.*"'
        ) from None


def _refuse_a_large_grid(first_rows: list[Row], size: SheetSize, options: Options) -> None:
    """A list of points may be longer than a grid, so the first rows must tell which this is."""
    if max(size.rows, size.most_in_a_row) <= MAX_SIDE or size.most_in_a_row <= 2 * MAX_DIMENSION:
        return
    first_rows = _without_left_margin(first_rows)
    corner = _grid_in([Row(row.cells[:MAX_SIDE], row.line) for row in first_rows], options)
    if corner is not None:
        height, width = corner.cells.shape
        further_columns = max(0, len(first_rows[-1].cells) - MAX_SIDE)
        check_grid_size(width + further_columns, height + size.rows - len(first_rows))


def _rows(values: Iterable[tuple[Any, ...]]) -> Iterator[Row]:
    """The rows that hold something.

    They are measured again here, since a short file may hold cells that lie far apart, or one long text many times.
    """
    count = characters = 0
    for line, row in enumerate(values, 1):
        count += len(row)
        characters += sum(len(value) for value in row if isinstance(value, str))
        if count > 2 * MOST_VALUES or line > EXCEL_ROWS:
            raise FileError(TOO_MANY_CELLS)
        if characters > MAX_FILE_BYTES:
            raise FileError(f"the sheet holds more text than the limit of {MAX_FILE_BYTES // 2**20} MiB")
        cells = ["" if value is None else number_text(value).strip() for value in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(cells, line)
