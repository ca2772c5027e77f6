"""What a file holds, decoded only as far as a format asks."""

import functools
import re
from typing import Any

from racetrack_env.errors import FileError
from racetrack_env.files.documents import format_of, parse_json
from racetrack_env.files.storage import decoded_text

# `[(0, 0), (3, 4)]` and lines of `[3, 4]` also open with a bracket, but are lists of points.
_OPENS_AS_JSON = re.compile(r'\s*((?://.*\n\s*){0,50}\{|\[\s*[\[{\]"])')


class Content:
    def __init__(self, data: bytes) -> None:
        self.data = data

    @functools.cached_property
    def text(self) -> str:
        return decoded_text(self.data)

    @property
    def opens_as_json(self) -> bool:
        return _OPENS_AS_JSON.match(self.text) is not None

    @functools.cached_property
    def json(self) -> Any:
        return parse_json(self.text)

    @property
    def is_json(self) -> bool:
        try:
            return self.opens_as_json and self.json is not None
        except FileError:
            return False

    @property
    def own_format(self) -> str | None:
        """Which of our own files this is: "course", "replay", and so on."""
        return format_of(self.json) if self.is_json else None
