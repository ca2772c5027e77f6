"""The one reader for courses. The kind of file is detected from its content, never from its name."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from racetrack_env.errors import FileError
from racetrack_env.files.bundled import bundled_courses, file_or_bundled
from racetrack_env.files.course_json import COURSE_VERSION, CourseFields, course_from
from racetrack_env.files.documents import format_of, open_document, parse_json
from racetrack_env.files.formats import maps, tsplib
from racetrack_env.files.formats.columns import coordinate_rows
from racetrack_env.files.formats.json_cities import json_rows
from racetrack_env.files.formats.numbers import Row, checked_scale, coordinates, is_number
from racetrack_env.files.formats.rows import split_rows
from racetrack_env.files.replays import replay_in
from racetrack_env.files.storage import STANDARD_INPUT, PathLike, errors_naming, read_text
from racetrack_env.random_circuits import random_circuit
from racetrack_env.random_courses import random_course
from solvers import ArgumentError, Circuit, CityCourse, Course
from solvers.arguments import whole_number_in

_SEEDED = re.compile(r"random:\d{1,30}(?::\d{1,9}){0,3}|circuit:\d{1,30}")


class _Cities(NamedTuple):
    """Cities as the file spells them, before scaling and ordering."""

    rows: list[Row]
    name: str = ""
    node_numbers: list[str] | None = None
    closed: bool = False


def load_course(
    source: PathLike,
    *,
    closed: bool = False,
    tour: PathLike | None = None,
    index: int | None = None,
    columns: Sequence[int | str] | None = None,
    scale: float | str | None = None,
    round: bool = False,
    slip: float | None = None,
    crash: str | None = None,
    laps: int | None = None,
    max_speed: int | None = None,
) -> Course:
    """Read a file, `-` for standard input, a bundled course by name, or a seeded course.

    Seeded courses are `circuit:SEED` and `random:SEED`, or in full `random:SEED:CITIES:SIZE:DIMENSION`.

    Args:
        closed: Return to the first city at the end.
        tour: A TSPLIB tour, or a list of city numbers from 1: visit the cities in that order, and return.
        index: In a file with one course to a line, the line to take, counted from 0.
        columns: The coordinate columns, by header name or counted from 1.
        scale: Multiply every coordinate by this.
        round: Allow fractional coordinates, and round them, halves away from zero.
        slip, crash, laps, max_speed: Change a circuit's rules.
    """
    factor = checked_scale(scale)
    index = None if index is None else whole_number_in(index, "index", 0)
    columns = columns.split(",") if isinstance(columns, str) else columns
    rules = {"slip": slip, "crash": crash, "laps": laps, "max_speed": max_speed}
    with errors_naming(source):
        found = _read(source, index, columns)
        if isinstance(found, Circuit):
            if closed or tour or columns or index is not None or scale is not None:
                raise FileError("this is a circuit; closed, tour, index, columns and scale are for cities")
            return with_rules(found, **rules)
        if any(value is not None for value in rules.values()):
            raise FileError("this is a course of cities; slip, crash, laps and a maximum speed are for circuits")
        if isinstance(found, CityCourse):
            found = _Cities([Row(list(map(str, city))) for city in found.cities], found.name)
        cities = coordinates(found.rows, factor, round)
        if tour is not None:
            with errors_naming(tour):
                numbers = found.node_numbers or [str(number + 1) for number in range(len(cities))]
                cities = [cities[city] for city in tsplib.read_tour(read_text(tour), numbers)]
        course = CityCourse(cities, found.name or _name_of(source))
        return course.closed() if closed or found.closed or tour is not None else course


def is_seeded(source: object) -> bool:
    return isinstance(source, str) and _SEEDED.fullmatch(source) is not None


def with_rules(circuit: Circuit, **rules: Any) -> Circuit:
    """The circuit with those rules changed that are not None."""
    changes = {name: value for name, value in rules.items() if value is not None}
    return circuit.replace(**changes) if changes else circuit


def _name_of(source: PathLike) -> str:
    return "" if source == STANDARD_INPUT else Path(source).stem


def _read(source: PathLike, index: int | None, columns: Sequence[int | str] | None) -> Any:
    if is_seeded(source):
        kind, seed, *shape = str(source).split(":")
        arguments = dict(zip(("n_cities", "size", "dimension"), map(int, shape), strict=False))
        return random_course(int(seed), **arguments) if kind == "random" else random_circuit(int(seed))
    text = read_text(file_or_bundled(source, bundled_courses(), "course"))
    if index is not None:
        if text.lstrip().startswith(("{", "[")) or tsplib.looks_like_tsplib(text) or maps.looks_like_map(text):
            raise ArgumentError("an index chooses a line in a file with one course to a line, and this is not one")
        return _Cities(tsplib.instance_rows([row for row in split_rows(text) if is_number(row.cells[0])], index))
    if _is_json(text):
        return _from_json(parse_json(text), columns)
    if tsplib.looks_like_tsplib(text):
        name, numbers, rows = tsplib.read_problem(text)
        return _Cities(rows, name, numbers)
    if maps.looks_like_map(text):
        return maps.read_map(text, _name_of(source))
    return _Cities(coordinate_rows(split_rows(text), columns))


def _is_json(text: str) -> bool:
    """`[(0, 0), (3, 4)]` and lines of `[3, 4]` also open with a bracket, but are lists of points."""
    return re.match(r"\s*((?://.*\n\s*){0,50}\{|\[\s*[\[{\]])", text) is not None


def _from_json(document: Any, columns: Sequence[int | str] | None) -> Any:
    if format_of(document) == "replay":
        return replay_in(document).course
    if format_of(document) or (isinstance(document, dict) and "version" in document and "format" in document):
        return course_from(open_document(document, "course", COURSE_VERSION, CourseFields))
    rows, may_have_names = json_rows(document)
    extras = document if isinstance(document, dict) else {}
    name = extras["name"] if isinstance(extras.get("name"), str) else ""
    # Plain lists of numbers are points as they stand: JSON has no habit of index columns.
    rows = coordinate_rows(rows, columns) if may_have_names or columns else rows
    return _Cities(rows, name, closed=extras.get("closed") is True)
