"""What a line of a task file holds."""

from typing import Annotated, Any, Literal

import msgspec

from racetrack_env.errors import FileError
from racetrack_env.files.course_json import CourseFields, course_from
from racetrack_env.files.documents import convert, open_document, parse_json
from solvers import Course, RacetrackError
from solvers.arguments import brief
from solvers.cities import MAX_DIMENSION

TASK_VERSION = 1


class Metadata(msgspec.Struct):
    """Every task has each of these, always of one type and never null, so any files can share one table's schema."""

    id: str
    level: int
    split: str
    asks_for: Literal["plan", "move"]
    prompt_version: int
    course: str
    """As JSON, because its fields depend on its kind."""
    dimension: Annotated[int, msgspec.Meta(ge=1, le=MAX_DIMENSION)]
    driven: str
    """The moves that took the car from the start to where the task begins. There are none before a plan."""
    optimum: Annotated[int, msgspec.Meta(ge=1)]
    """The fewest moves from there."""
    most_moves: Annotated[int, msgspec.Meta(ge=1)]
    """That an answer may have."""
    losses: list[Annotated[int, msgspec.Meta(ge=0)]]
    """For each action number, the moves that are lost by making it next."""


def task_from(question: str, answer: str, metadata: Metadata) -> dict[str, Any]:
    stored = {"format": "racetrack-task", "version": TASK_VERSION, **msgspec.to_builtins(metadata)}
    return {"question": question, "answer": answer, "metadata": stored}


def metadata_of(task: Any) -> Metadata:
    """From a task's line, or from the dict or the row of a table that it was read into."""
    if isinstance(task, str):
        task = parse_json(task.removeprefix("\ufeff"))
    try:
        stored = dict(task["metadata"])
    except (LookupError, TypeError, ValueError):
        raise FileError(f'a task is a line of a task file, with its "metadata", unlike {brief(task)}') from None
    # pandas gives lists and numbers back as numpy's.
    plain = {name: value.tolist() if hasattr(value, "tolist") else value for name, value in stored.items()}
    metadata = open_document(plain, "task", TASK_VERSION, Metadata)
    if len(metadata.losses) != 3**metadata.dimension or 0 not in metadata.losses:
        raise FileError('"losses" must have one number for each action, and 0 for the best')
    if metadata.asks_for == "plan" and metadata.most_moves < metadata.optimum:
        raise FileError('"most_moves" is less than "optimum", so no plan could score')
    return metadata


def course_of(metadata: Metadata) -> Course:
    try:
        course = course_from(convert(parse_json(metadata.course), CourseFields))
    except RacetrackError as error:
        raise FileError(f'the "course" of the task is damaged: {error}') from None
    if course.dimension != metadata.dimension:
        raise FileError(f'"dimension" is {metadata.dimension}, but the course is in {course.dimension}D')
    return course
