"""A course, perhaps with one drive, as a line of text that survives a chat. docs/sharing.md has the format."""

import base64
import json
import os
import re
import string
import zlib

from racetrack_env import gardners_rule
from racetrack_env.errors import FileError, NewerFileError
from racetrack_env.files.bundled import bundled_courses
from racetrack_env.files.course_json import (
    COURSE_VERSION,
    CourseFields,
    course_from,
    course_key,
    fields_of,
    later_fields_in,
    renamed,
)
from racetrack_env.files.documents import open_document, parse_json, read_collection
from racetrack_env.kinds.registry import all_kinds
from racetrack_env.replay import Racer, Replay
from solvers import Course, Luck, RacetrackError

CODE_VERSION = 2
LONGEST_CODE = 100_000
GHOST_NAME = "Friend"
TAG_LETTERS = {"undo": "u", "assisted": "a", "played on": "p"}
_GARDNERS_RULE = "g"
MOVE_LETTERS = string.ascii_letters + "01"
SLIPPED = 27
"""What a slip adds to an action, before that becomes a letter."""
_MOST_UNPACKED_BYTES = 6 * 2**20
# Chats take underscores and tildes for formatting.
_BASE_64 = b"+-"
_OPENING = re.compile(r"RT(\d{1,4})\.")
_CODE = re.compile(
    r"(?P<body>RT[12]\.(?P<course>[NJ][A-Za-z0-9+-]+)\.(?P<tags>[a-z]*)(?P<start>\d{0,7})\.(?P<moves>[A-Za-z0-9+-]*)\.)"
    r"(?P<checksum>[0-9a-f]{8})"
)
_EITHER_END = re.compile(
    r"(?<![A-Za-z0-9/\\])RT\d{1,4}\.\s*[NJ](?:\s*[A-Za-z0-9+-]){5}|\.[uapg]*\d*\.[A-Za-z0-9+-]*\.[0-9a-f]{8}\s*$"
)
# A move's letter, perhaps with the start cell that a crash led to, and the actions that were blocked.
# Any other character matches with no letter.
_MOVE = re.compile(r"([A-Za-z01])(?:-(\d{1,7})-)?(?:\+([a-zA]{1,27})\+)?|.")
_DAMAGED = "the code is damaged or cut short; copy all of it again"


def looks_like_a_code(text: object) -> bool:
    """Either end of one is enough, so that a damaged code is not taken for the name of a file."""
    return isinstance(text, str) and _EITHER_END.search(text) is not None


def is_a_code(source: object) -> bool:
    """Whether an argument that could name a file is a code. A file of that name comes first."""
    return looks_like_a_code(source) and not os.path.lexists(str(source))


def code_of(course: Course, racer: Racer | None = None) -> str:
    """The code of a course, with this racer's drive if there is one."""
    drive = "." if racer is None else _drive_text(course, racer)
    was_in_traffic = racer is not None and racer.turn is not None
    body = f"{code_opening(course, was_in_traffic)}{drive}."
    code = body + _checksum(body)
    if len(code) > LONGEST_CODE:
        raise FileError(f"the code would be over {LONGEST_CODE:,} characters long; send the file instead")
    return code


def _drive_text(course: Course, racer: Racer) -> str:
    start = racer.states[0]
    if course.dimension > 3 or start not in course.starts:
        raise FileError("a code holds only drives from the start line, in up to 3 dimensions; send the replay's file")
    tags = "".join(letter for tag, letter in TAG_LETTERS.items() if tag in racer.tags)
    if racer.turn is not None:
        tags += _GARDNERS_RULE
    moves = []
    for step, (action, luck) in enumerate(zip(racer.actions, racer.luck, strict=True)):
        moves.append(MOVE_LETTERS[action + SLIPPED if luck.slipped else action])
        if luck.restart:
            moves.append(f"-{luck.restart}-")
        if blocked := racer.blocked.get(step):
            moves.append(f"+{''.join(MOVE_LETTERS[other] for other in sorted(blocked))}+")
    return f"{tags}{course.starts.index(start)}.{''.join(moves)}"


def _checksum(body: str) -> str:
    return f"{zlib.crc32(body.encode()):08x}"


def code_opening(course: Course, under_gardners_rule: bool = False) -> str:
    """The part that all codes on this course share. A bundled or generated course is only named."""
    if source := _source_of(course):
        letter = "N"
        content = f"{source} {course.name}".encode(errors="replace")
    else:
        text = json.dumps(fields_of(course), separators=(",", ":"))
        letter = "J"
        content = zlib.compress(text.encode(), 9, -zlib.MAX_WBITS)
    # The lowest version that holds it, so that an earlier release reads what it can and asks to be upgraded otherwise.
    version = 2 if under_gardners_rule or later_fields_in(fields_of(course)) else 1
    return f"RT{version}.{letter}{base64.b64encode(content, _BASE_64).decode().rstrip('=')}."


def replay_from_code(text: str) -> Replay:
    """Line breaks, and words around the code, do no harm. A code for a course alone has no racer."""
    if len(text) > 2 * LONGEST_CODE:
        raise FileError(f"the code is too long; the limit is {LONGEST_CODE:,} characters")
    text = re.sub(r"[\s\u00ad\u200b]", "", text)
    opening = _OPENING.search(text)
    if not opening:
        raise FileError("this is not a racetrack code; those begin with RT1. or RT2.")
    match = _CODE.search(text)
    if not match and int(opening[1]) > CODE_VERSION:
        raise NewerFileError("this code is from a newer racetrack, so please upgrade")
    if not match or _checksum(match["body"]) != match["checksum"]:
        raise FileError(_DAMAGED)
    if len(match[0]) > LONGEST_CODE:
        raise FileError(f"the code is too long; the limit is {LONGEST_CODE:,} characters")
    try:
        course = _course_in(match["course"])
        if not match["start"]:
            return Replay(course)
        return Replay(course, [_racer_in(course, match["tags"], match["start"], match["moves"])])
    except RacetrackError as error:
        raise FileError(f"the code holds no valid race: {getattr(error, 'cause', error)}") from None
    except (ValueError, zlib.error):
        raise FileError(_DAMAGED) from None


def _source_of(course: Course) -> str | None:
    """The name under which a bundled or generated course is this same race, if there is one."""
    digits = re.sub(r"[^0-9]", "", course.name)[:30]
    for source in (course.name.lower().replace(" ", "-"), f"circuit:{digits}"):
        named = _named(source)
        if named and course_key(named) == course_key(course):
            return source
    return None


def _named(source: str) -> Course | None:
    """The bundled or generated course of this name. It is never a file of the user's."""
    if path := bundled_courses().get(source):
        return course_from(open_document(read_collection(path), "course", COURSE_VERSION, CourseFields))
    for kind in all_kinds():
        if kind.random_courses.SEEDED.fullmatch(source):
            word, *numbers = source.split(":")
            return kind.random_courses.seeded_course(word, list(map(int, numbers)))
    return None


def _course_in(part: str) -> Course:
    """After an N comes the course's source and its name; after a J, its compressed JSON."""
    content = base64.b64decode(part[1:] + "==", _BASE_64)
    if part[0] == "N":
        source, _, name = content.decode().partition(" ")
        course = _named(source)
        if not course:
            raise FileError("it names a course that this version does not have")
        return renamed(course, name)
    unpacker = zlib.decompressobj(-zlib.MAX_WBITS)
    text = unpacker.decompress(content, _MOST_UNPACKED_BYTES).decode()
    fields = parse_json(text) if unpacker.eof else None
    if not isinstance(fields, dict):
        raise FileError("its course is too large, or is not a course")
    return course_from(fields)


def _racer_in(course: Course, letters: str, start: str, moves: str) -> Racer:
    if int(start) >= len(course.starts):
        raise FileError("the course has no such start")
    tags = [tag for tag, letter in TAG_LETTERS.items() if letter in letters]
    racer = Racer(course, GHOST_NAME, start=course.starts[int(start)], tags=tags)
    if _GARDNERS_RULE in letters:
        racer.turn = 0
    for letter, restart, blocked in _MOVE.findall(moves):
        if not letter or (blocked and racer.turn is None):
            raise FileError(f"move {racer.moves + 1} cannot be read")
        if blocked:
            racer.blocked[racer.moves] = frozenset(map(MOVE_LETTERS.index, blocked))
        slipped, action = divmod(MOVE_LETTERS.index(letter), SLIPPED)
        racer.move(action, Luck(bool(slipped), int(restart or 0)))
    gardners_rule.check_drive(racer)
    return racer
