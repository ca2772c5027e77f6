import io
import sys
import zipfile

import openpyxl
import pytest

from racetrack_env import FileError, FileWarning
from tests.racetrack_env.files.samples import BEND, DIGITS, in_marks, suggested_legend


def workbook(*sheets, corner=(1, 1)):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Part {index + 1}")
        for row, cells in enumerate(rows, corner[0]):
            for column, value in enumerate(cells, corner[1]):
                sheet.cell(row, column, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_sheet(change):
    with (
        zipfile.ZipFile(io.BytesIO(workbook([[1, 2]]))) as whole,
        zipfile.ZipFile(file := io.BytesIO(), "w", 8) as copy,
    ):
        for name in whole.namelist():
            copy.writestr(name, change(whole.read(name)) if name.endswith("sheet2.xml") else whole.read(name))
    return file.getvalue()


@pytest.mark.parametrize("corner", [(1, 1), (3, 2)])
def test_a_grid_anywhere_on_a_sheet(load, corner):
    digits = workbook([["My track"], [], *in_marks(BEND, 0, 1, 2, 3)], corner=corner)
    assert load(digits, legend=suggested_legend(lambda: load(digits))).grid == BEND
    assert load(workbook(in_marks(BEND, "X", None, "S", "F"), corner=corner)).grid == BEND
    assert (
        load(workbook(in_marks(BEND, None, 1, 2, 3), corner=corner), legend=DIGITS.replace("0", "blank")).grid == BEND
    )


@pytest.mark.parametrize("corner", [(1, 1), (3, 2)])
def test_a_list_of_cities(load, corner):
    rows = [["Trip"], ["name", "y", "x"], ["Köln", 0, 7.125], [], ["Sète", 4.0, "-3"]]
    assert load(workbook(rows, corner=corner), scale=8).cities == ((57, 0), (-24, 32))


def test_other_sheets_get_a_note(load):
    with pytest.warns(FileWarning, match="the sheet 'Part 1', and not the 1 after it"):
        assert load(workbook([[1, 2], [5, 7]], [[3, 4]])).cities == ((1, 2), (5, 7))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: workbook([]), "holds no values"),
        (lambda: workbook([["x", "y"], [1, 2], [3, "=A2+1"], [7, 7]]), "line 3: this row has 1 values"),
        (lambda: workbook([[1, 2]])[:-30], "damaged"),
        (lambda: with_sheet(lambda xml: xml[:-40]), "damaged"),
        (lambda: with_sheet(lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "damaged"),
        (lambda: with_sheet(lambda xml: xml + b" " * 2**28), "unpacks to 256 MiB; the limit"),
    ],
)
def test_what_cannot_be_read_is_named(load, make, message):
    with pytest.raises(FileError, match=message):
        load(make())


def test_without_the_extra_the_message_names_it(load, monkeypatch):
    content = workbook([[1, 2]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(FileError, match=r"\.\[xlsx\]"):
        load(content)
