"""Small tracks of our own, and ways to write them as other people do."""

import re
import shlex

import pytest

from racetrack_env import FileError

BEND = ("##....F", "#.....F", "......F", "....###", "....###", "#...###", "#SSS###")
LOOP = (
    "################",
    "#..............#",
    "#..............#",
    "#..##########..#",
    "#..##########..#",
    "#.....FS.......#",
    "#.....FS.......#",
    "################",
)
DIGITS = "wall=0,road=1,start=2,finish=3"


def in_marks(grid, wall, road, start, finish):
    marks = {"#": wall, ".": road, "S": start, "F": finish}
    return [[marks.get(mark, mark) for mark in row] for row in grid]


def as_text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def suggested_legend(read):
    """What a shell makes of the option that the refusal ends with."""
    with pytest.raises(FileError, match="--legend") as refusal:
        read()
    return shlex.split(re.search(r"--legend (.*)$", str(refusal.value))[1])[0]
