"""A challenge: a page that hides every line until its visitor has raced the first racer of the replay."""

from racetrack_env.errors import FileError
from racetrack_env.replay import Replay


def why_no_challenge(replay: Replay) -> str | None:
    """What keeps this replay from being sent as a challenge, or None if nothing does."""
    sender = replay.racers[0]
    if replay.course.dimension != 2:
        return f"a challenge needs a 2D course, and this one is {replay.course.dimension}D"
    if not sender.finished:
        return "a challenge needs a finished race, and the first racer did not finish"
    if not sender.moves:
        return "a challenge needs a race of at least one move"
    return None


def check_challenge(replay: Replay) -> None:
    """Raise a `FileError` if this replay cannot be sent as a challenge."""
    if reason := why_no_challenge(replay):
        raise FileError(reason)
