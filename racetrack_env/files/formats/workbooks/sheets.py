"""openpyxl, taken one step at a time: its `load_workbook` parses the texts and every sheet before it can be stopped.

No other module touches a private part of it.
"""

import functools
import io
import zipfile
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from racetrack_env.files.formats.workbooks.sizes import check_part


class VisibleSheet(NamedTuple):
    title: str
    part: str
    """Its name in the archive."""


class Workbook:
    def __init__(self, data: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        self._reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        self._reader.archive = _CheckedArchive(self.archive)
        self._reader.read_manifest()
        self._reader.read_workbook()
        self.visible_sheets = [
            VisibleSheet(sheet.name, link.target)
            for sheet, link in self._reader.parser.find_sheets()
            if sheet.state == "visible" and link.target in self._reader.valid_files and "chartsheet" not in link.Type
        ]

    def values(self, sheet: VisibleSheet) -> Iterator[tuple[Any, ...]]:
        """Row by row, for a sheet whose size has been checked."""
        texts = self._texts
        self._reader.wb._archive = self.archive
        worksheet = _UnmeasuredWorksheet(self._reader.wb, sheet.title, sheet.part, texts)
        worksheet.reset_dimensions()  # in case openpyxl has measured it after all
        yield from worksheet.iter_rows(values_only=True)

    @functools.cached_property
    def _texts(self) -> Any:
        apply_stylesheet(self._reader.archive, self._reader.wb)  # which tells dates from numbers
        self._reader.read_strings()
        return self._reader.shared_strings


class _CheckedArchive:
    """Measures each part that openpyxl asks for."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def open(self, name: str) -> IO[bytes]:
        check_part(self._archive, name)
        return self._archive.open(name)

    def read(self, name: str) -> bytes:
        with self.open(name) as part:
            return part.read()


class _UnmeasuredWorksheet(ReadOnlyWorksheet):  # type: ignore[misc]
    def _get_size(self) -> None:
        """Some programs state a wrong size, and where none is stated, openpyxl parses the whole sheet to look."""
