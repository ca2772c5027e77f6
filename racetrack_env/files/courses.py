"""The one reader for courses. The kind of file is detected from its content, never from its name."""

from collections.abc import Sequence
from pathlib import Path

from racetrack_env.files.bundled import bundled_courses, file_or_bundled
from racetrack_env.files.columns import coordinate_rows
from racetrack_env.files.course_json import COURSE_VERSION, CourseFields, course_from
from racetrack_env.files.documents import open_document, parse_json
from racetrack_env.files.numbers import checked_scale, coordinates
from racetrack_env.files.rows import split_rows
from racetrack_env.files.storage import PathLike, errors_naming, read_text
from solvers import CityCourse, Course


def load_course(
    source: PathLike,
    *,
    closed: bool = False,
    columns: Sequence[int | str] | None = None,
    scale: float | str | None = None,
    round: bool = False,
) -> Course:
    factor = checked_scale(scale)
    with errors_naming(source):
        text = read_text(file_or_bundled(source, bundled_courses(), "course"))
        if text.lstrip().startswith("{"):
            course = course_from(open_document(parse_json(text), "course", COURSE_VERSION, CourseFields))
        else:
            rows = coordinate_rows(split_rows(text), columns)
            course = CityCourse(coordinates(rows, factor, round), Path(source).stem)
        return course.closed() if closed and isinstance(course, CityCourse) else course
