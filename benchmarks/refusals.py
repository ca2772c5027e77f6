"""What it costs `racetrack solve` to refuse a file that is past a limit: each in a new process, start-up included."""

import functools
import io
import struct
import tempfile
import zipfile
import zlib
from pathlib import Path

import numpy as np
import openpyxl
from harness import Effort, in_new_process, show
from openpyxl.utils import get_column_letter
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from PIL import Image

from racetrack_env import load_course
from solvers import solve

REFUSE = """
import time
started = time.perf_counter()
import contextlib, io
from racetrack_cli.main import main
with contextlib.redirect_stderr(io.StringIO()) as said:
    status = main({command!r})
assert status == 1 and {words!r} in said.getvalue(), said.getvalue()
print(time.perf_counter() - started)
"""
CELL = "<c><v>1</v></c>"


def workbook(rows, stated=None, texts=""):
    openpyxl.Workbook().save(empty := io.BytesIO())
    dimension = f'<dimension ref="{stated}"/>' if stated else ""
    sheet = f'<worksheet xmlns="{SHEET_MAIN_NS}">{dimension}<sheetData>{rows}</sheetData></worksheet>'
    declared = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
    with zipfile.ZipFile(empty) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", declared)
    parts["xl/worksheets/sheet1.xml"] = sheet
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{SHEET_MAIN_NS}">{texts}</sst>'
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return file.getvalue()


@functools.cache
def grid_rows(width, height):
    """As Excel writes them, with each cell's address."""
    cells = "".join(f'<c r="{get_column_letter(column + 1)}?"><v>{column // 99 % 2}</v></c>' for column in range(width))
    return "".join(f'<row r="?">{cells}</row>'.replace("?", str(row + 1)) for row in range(height))


def with_texts(count, length):
    return workbook(grid_rows(2, 2), texts=f"<si><t>{'a' * length}</t></si>" * count)


def png(width, height):
    """Black, at one bit to a pixel. Pillow would need gigabytes to write a tall one."""
    header = struct.pack(">IIBBBBB", width, height, 1, 0, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(bytes(height * (1 + (width + 7) // 8))), b"IEND")
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def picture(kind, width, height):
    Image.new("1", (width, height)).save(file := io.BytesIO(), kind)
    return file.getvalue()


def ring(side):
    """A quarter of its side wide, and cut by a wall between the start and the finish."""
    y, x = np.mgrid[:side, :side] - side // 2
    is_road = (np.hypot(x, y) < side // 2 - 1) & (np.hypot(x, y) > side // 4)
    marks = np.where(is_road, b".", b"#")
    for column, mark in ((-1, b"F"), (0, b"#"), (1, b"S")):
        marks[is_road & (x == column) & (y > 0)] = mark
    return b"\n".join(row.tobytes() for row in marks)


# What makes each file, words of its refusal, and any options.
FILES = {
    "an empty file": (lambda: b"", "empty"),
    "a workbook with one row of 9 million cells": (lambda: workbook(f"<row>{CELL * 9_000_000}</row>"), "limit"),
    "a sheet of 2,049 x 2,048": (lambda: workbook(grid_rows(2049, 2048), "A1:BZU2048"), "limit"),
    "the same with no stated size": (lambda: workbook(grid_rows(2049, 2048)), "limit"),
    "the same, stated as 2 x 2": (lambda: workbook(grid_rows(2049, 2048), "A1:B2"), "limit"),
    "a sheet of 1,000 x 3,000": (lambda: workbook(grid_rows(1000, 3000)), "limit"),
    "a sheet of 2 x 1,000,000": (lambda: workbook(grid_rows(2, 1_000_000)), "limit"),
    "a workbook with 3 million texts": (
        lambda: with_texts(3_000_000, 1),
        "limit",
    ),
    "a workbook with a text of 200 MB": (
        lambda: with_texts(1, 200_000_000),
        "limit",
    ),
    "a PNG of 39,999,999 x 1": (lambda: png(39_999_999, 1), "limit"),
    "a PNG of 1 x 39,999,999": (lambda: png(1, 39_999_999), "limit"),
    "a blank PNG of 65,535 x 610, within the limits": (lambda: png(65_535, 610), "none for a start"),
    "a BMP of 39,999,999 x 1": (lambda: picture("BMP", 39_999_999, 1), "limit"),
    "a TIFF of 39,999,999 x 1": (lambda: picture("TIFF", 39_999_999, 1), "limit"),
    "a GIF of 8,000 x 8,000": (lambda: picture("GIF", 8000, 8000), "limit"),
    "a JPEG of 8,000 x 8,000": (lambda: picture("JPEG", 8000, 8000), "limit"),
    "a WebP of 8,000 x 8,000": (lambda: picture("WEBP", 8000, 8000), "limit"),
    "a 2,048 x 2,048 ring, under `--memory-limit 100`": (lambda: ring(2048), "memory", "--memory-limit", "100"),
}

effort = Effort(__doc__)
solve(load_course("oval"))  # so that no row pays for compiling
costs = {}
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "file"
    for name, (make, words, *options) in effort.rows(FILES.items()):
        path.write_bytes(make())
        costs[name] = in_new_process(REFUSE.format(command=["solve", str(path), *options], words=words))
baseline, _ = costs["an empty file"]
rows = [[name, elapsed, elapsed / baseline, peak] for name, (elapsed, peak) in costs.items()]
show(rows, ["file", "s", "times an empty file", "peak MB"])
