import io
import re
import sys
import zipfile

import openpyxl
import pytest
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from racetrack_env import FileError, FileWarning
from tests.racetrack_env.files.samples import BEND, DIGITS, in_marks, suggested_legend


def workbook(*sheets, corner=(1, 1), states=()):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Part {index + 1}")
        sheet.sheet_state = states[index] if states else "visible"
        for row, cells in enumerate(rows, corner[0]):
            for column, value in enumerate(cells, corner[1]):
                sheet.cell(row, column, value)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_sheet(change, book=None, part="sheet2.xml"):
    with (
        zipfile.ZipFile(io.BytesIO(book or workbook([[1, 2]]))) as whole,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        for name in whole.namelist():
            copy.writestr(name, change(whole.read(name)) if name.endswith(part) else whole.read(name))
    return file.getvalue()


CELL = "<c><v>1</v></c>"


def sheet_of(width, height, cell=CELL, dimension="", prefix="", encoding="utf-8", book=None):
    """It ends in a broken tag, so a reader that parses all of it calls it damaged."""
    rows = f"<row>{cell * width}</row>" * height
    xml = f'<worksheet xmlns="{SHEET_MAIN_NS}">{dimension}<sheetData>{rows}<<'
    if prefix:
        xml = re.sub(r"<(/?)", rf"<\1{prefix}:", xml).replace("xmlns", f"xmlns:{prefix}")
    return with_sheet(lambda _: xml.encode(encoding), book)


def with_texts(texts, book):
    """Excel keeps texts in a part of their own, where openpyxl writes them into the sheet."""
    declared = f'<Override PartName="/xl/texts.xml" ContentType="{SHARED_STRINGS}"/></Types>'.encode()
    file = io.BytesIO(
        with_sheet(
            lambda xml: xml.replace(b"</Types>", declared),
            book,
            "[Content_Types].xml",
        )
    )
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/texts.xml", f'<sst xmlns="{SHEET_MAIN_NS}">{texts}</sst>')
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


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_hidden_sheets_are_neither_read_nor_counted(load, state):
    book = workbook([[9, 9]], [[1, 2], [5, 7]], [[8, 8]], states=(state, "visible", state))
    assert load(book).cities == ((1, 2), (5, 7))
    assert load(sheet_of(20_000, 1, book=book)).cities == ((1, 2), (5, 7))


LONG_ROW = "a row of the sheet has more than Excel's own limit of 16,384 cells"
TEXT_CELL = '<c t="s"><v>0</v></c>'
PAST_A_LIMIT = {
    "a long row": (lambda: sheet_of(16_385, 1), LONG_ROW),
    "a size that lies": (lambda: sheet_of(16_385, 1, dimension='<dimension ref="A1:B2"/>'), LONG_ROW),
    "a prefix": (lambda: sheet_of(16_385, 1, prefix="x"), LONG_ROW),
    "utf-16": (lambda: sheet_of(16_385, 1, encoding="utf-16"), LONG_ROW),
    "texts in the row": (lambda: sheet_of(16_385, 1, '<c t="inlineStr"><is><t>a</t></is></c>'), LONG_ROW),
    "empty cells": (lambda: sheet_of(300_000, 1, "<c/>"), LONG_ROW),
    "too many values": (lambda: sheet_of(2049, 2048), "more than the limit of 2,048 x 2,048 cells"),
    "a wide grid": (lambda: sheet_of(2049, 30), "the grid is 2,049 x 30 cells"),
    "a tall grid": (lambda: sheet_of(30, 2049), "the grid is 30 x 2,049 cells"),
    "a long list": (lambda: sheet_of(2, 100_300), "more rows than the limit of 100,000 cities"),
    "many texts": (lambda: with_texts("<si/>" * 2_000_001, workbook([[1, 2]])), "limit of 2,000,000 XML tags"),
    "a long text": (lambda: with_texts(" " * 2**26, workbook([[1, 2]])), "unpacks to 64 MiB; the limit"),
    "one text many times": (
        lambda: with_texts(f"<si><t>{'a' * 30_000}</t></si>", sheet_of(2000, 9, TEXT_CELL)),
        "more text than the limit of 64 MiB",
    ),
    "many styles": (lambda: with_sheet(lambda _: b"<xf/>" * 2_000_001, part="styles.xml"), "2,000,000 XML tags"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_a_workbook_past_a_limit_is_refused_before_it_is_parsed(load, case):
    make, message = PAST_A_LIMIT[case]
    with pytest.raises(FileError, match=message):
        load(make())


def test_a_stated_size_that_is_too_large_does_no_harm(load):
    book = with_sheet(lambda xml: xml.replace(b'ref="A1:B1"', b'ref="A1:XFD1048576"'))
    assert load(book).cities == ((1, 2),)


def test_a_list_may_be_longer_than_a_grid(load):
    rows = [[step, step * step % 97, *[0] * 15] for step in range(2100)]
    assert load(workbook(rows), columns="1,2").cities[-1] == (2099, 2099**2 % 97)


def test_without_the_extra_the_message_names_it(load, monkeypatch):
    content = workbook([[1, 2]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(FileError, match=r"\.\[xlsx\]"):
        load(content)


@pytest.mark.parametrize("gone", ["reader.excel.ExcelReader.read_strings", "worksheet._read_only.ReadOnlyWorksheet"])
def test_an_openpyxl_without_a_private_part_is_blamed_and_not_the_file(load, monkeypatch, gone):
    content = workbook([[1, 2]])
    monkeypatch.delattr(f"openpyxl.{gone}")
    monkeypatch.delitem(sys.modules, "racetrack_env.files.formats.workbooks.sheets", raising=False)
    with pytest.raises(FileError, match=r"cannot be read with openpyxl \d.*save the sheet as CSV"):
        load(content)
