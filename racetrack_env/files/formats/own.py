"""Our own course files, and the course of a replay."""

from dataclasses import dataclass

from racetrack_env.files.content import Content
from racetrack_env.files.course_json import COURSE_VERSION, CourseFields, course_from, fields_of
from racetrack_env.files.documents import open_document
from racetrack_env.files.formats.numbers import Row
from racetrack_env.files.formats.points import Points
from racetrack_env.files.options import Found, Options
from racetrack_env.files.replays import replay_in
from solvers import Circuit, CityCourse


@dataclass(frozen=True)
class Ready:
    """A course that needs no interpreting."""

    whole: CityCourse | Circuit

    def course(self, options: Options, name: str) -> CityCourse | Circuit:
        if not isinstance(self.whole, CityCourse):
            options.allow_only("a circuit", kind="circuit")
            return self.whole
        options.allow_only("a course of cities", "closed", "tour", "columns", "scale", kind="cities")
        return Points([Row(list(map(str, city))) for city in self.whole.cities], self.whole.name).course(options, name)


def read(content: Content, options: Options) -> Found | None:
    if content.own_format == "replay":
        return Ready(course_from(fields_of(replay_in(content.json).course)))
    names_a_format = content.is_json and isinstance(content.json, dict) and {"format", "version"} <= content.json.keys()
    if content.own_format or names_a_format:
        return Ready(course_from(open_document(content.json, "course", COURSE_VERSION, CourseFields)))
    return None
