"""The one reader for courses. The kind of file is detected from its content, never from its name."""

import contextlib
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from racetrack_env.files.bundled import bundled_courses, file_or_bundled
from racetrack_env.files.codes import is_a_code, replay_from_code
from racetrack_env.files.content import Content
from racetrack_env.files.formats import arrays, json_tables, own
from racetrack_env.files.formats.grids import delimited, maps
from racetrack_env.files.formats.numbers import checked_scale
from racetrack_env.files.formats.pictures import images
from racetrack_env.files.formats.points import geojson, gpx, solomon, tables, tsplib
from racetrack_env.files.formats.workbooks import xlsx
from racetrack_env.files.options import READABLE_KINDS, Found, Options
from racetrack_env.files.storage import STANDARD_INPUT, PathLike, errors_naming, read_bytes
from racetrack_env.kinds.kind import KindCourse
from racetrack_env.kinds.registry import all_kinds, kind_of
from racetrack_env.tracks.legends import parse_legend
from solvers import Course
from solvers.arguments import number_in, one_of, whole_number_in
from solvers.circuits.rule_book import given_changes, takes_rules

Source = PathLike | NDArray[Any] | list[Any] | tuple[Any, ...]

_SIZE_LIMITS = (1e-9, 1e9)

# Each returns None for content that is not its own. The surer a format is of its content, the earlier it comes.
_FORMATS: tuple[Callable[[Content, Options], Found | None], ...] = (
    images.read,
    arrays.read,
    xlsx.read,
    own.read,
    geojson.read,
    gpx.read,
    tsplib.read,
    solomon.read,
    delimited.read,
    json_tables.read,
    maps.read,
)


@takes_rules({})
def load_course(
    source: Source,
    *,
    kind: str | None = None,
    legend: str | Mapping[str, Any] | None = None,
    cell: float | None = None,
    road_width: float | None = None,
    closed: bool = False,
    any_order: bool = False,
    tour: PathLike | None = None,
    index: int | None = None,
    columns: Sequence[int | str] | None = None,
    scale: float | str | None = None,
    round: bool = False,
    reverse: bool = False,
    **changes: Any,
) -> Course:
    """Read a file, `-` for standard input, a bundled course by name, a seeded course, a code, or an array.

    Seeded courses are `circuit:SEED`, `winding:SEED`, `tour:SEED` and `random:SEED`, or in full
    `random:SEED:CITIES:SIZE:DIMENSION`.

    Args:
        source: Any of those. docs/files.md and docs/tracks.md describe the files that can be read.
        kind: "cities" or "circuit", where the file could be either. As a circuit, points are a road's centre line.
        legend: What a grid's marks mean, as `"wall=0,road=1+4,start=2,finish=3"` or `{"wall": 0, "road": [1, 4], ...}`.
            For a picture, the marks are colours: `#rrggbb`.
        cell: The size of a cell: in pixels for a picture, and in the file's units for a centre line.
        road_width: Of the road along a centre line, in the file's units. Longitude and latitude become metres.
        closed: Return to the first city at the end.
        any_order: The cities between the first and the last may be visited in any order.
        tour: A TSPLIB tour, or a list of city numbers from 1: visit the cities in that order, and return.
        index: In a file with several courses, the one to take, counted from 0.
        columns: The coordinate columns, by header name or counted from 1.
        scale: Multiply every coordinate by this.
        round: Allow fractional coordinates, and round them, halves away from zero.
        reverse: Drive the course the other way.
        **changes: The other arguments change a circuit's rules, such as `slip=0.1`. docs/rules.md explains them.

    Returns:
        A course of cities, a tour or a circuit.

    Raises:
        FileError: If the source cannot be read, or is ambiguous. The message names the option that settles it.
    """
    checked_scale(scale)
    if isinstance(columns, str):
        columns = columns.split(",")
    options = Options(
        kind=None if kind is None else one_of(kind, "kind", READABLE_KINDS),
        legend=None if legend is None else parse_legend(legend),
        cell=None if cell is None else number_in(cell, "cell", *_SIZE_LIMITS),
        road_width=None if road_width is None else number_in(road_width, "road_width", *_SIZE_LIMITS),
        closed=bool(closed),
        tour=tour,
        index=None if index is None else whole_number_in(index, "index", 0),
        columns=columns or None,
        scale=scale,
        round=round,
        under_rules=lambda circuit: with_rules(circuit, **changes),
    )
    is_nameless = isinstance(source, np.ndarray | list | tuple) or is_a_code(source)
    with contextlib.nullcontext() if is_nameless else errors_naming(cast(PathLike, source)):
        course = found_in(source, options).course(options, name_of(source))
        if any_order:
            course = course.in_any_order()
        if reverse:
            course = course.reversed()
        return with_rules(course, **changes)


def is_seeded(source: object) -> bool:
    return isinstance(source, str) and any(kind.random_courses.SEEDED.fullmatch(source) for kind in all_kinds())


def with_rules(course: KindCourse, **changes: Any) -> KindCourse:
    """The course with those rules changed that are not None."""
    given = given_changes(changes)
    return kind_of(course).stored.with_rules(course, given) if given else course


def name_of(source: Source) -> str:
    """A file's name without its ending. Arrays, codes and standard input have none."""
    is_a_file = isinstance(source, str | os.PathLike) and source != STANDARD_INPUT and not is_a_code(source)
    return Path(cast(PathLike, source)).stem if is_a_file else ""


def found_in(source: Source, options: Options) -> Found:
    """What the first format that recognises a source finds in it."""
    if isinstance(source, np.ndarray | list | tuple):
        return arrays.array_in(source, options)
    if is_a_code(source):
        return own.Ready(replay_from_code(str(source)).course)
    for kind in all_kinds():
        if isinstance(source, str) and kind.random_courses.SEEDED.fullmatch(source):
            word, *numbers = source.split(":")
            return own.Ready(kind.random_courses.seeded_course(word, list(map(int, numbers))))
    content = Content(read_bytes(file_or_bundled(source, bundled_courses(), "course")))
    for read in _FORMATS:
        found = read(content, options)
        if found is not None:
            return found
    return tables.read(content, options)
