"""Our own course files, and the course of a replay."""

from dataclasses import dataclass

from racetrack_env.files.content import Content
from racetrack_env.files.course_json import COURSE_VERSION, CourseFields, course_from
from racetrack_env.files.documents import open_document
from racetrack_env.files.options import Found, Options
from racetrack_env.files.replays import replay_in
from racetrack_env.kinds.registry import kind_of
from solvers import Course


@dataclass(frozen=True)
class Ready:
    """A course that needs no interpreting."""

    whole: Course

    def course(self, options: Options, name: str) -> Course:
        return kind_of(self.whole).stored.with_options(self.whole, options, name)


def read(content: Content, options: Options) -> Found | None:
    if content.own_format == "replay":
        return Ready(replay_in(content.json).course)
    names_a_format = content.is_json and isinstance(content.json, dict) and {"format", "version"} <= content.json.keys()
    if content.own_format or names_a_format:
        return Ready(course_from(open_document(content.json, "course", COURSE_VERSION, CourseFields)))
    return None
