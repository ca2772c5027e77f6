"""Help that reaches a race from outside it.

A race can be left and continued, and meanwhile the game would gladly show its solution, or let the same moves be
tried in another race. So the records say, for each course, which race was driven last, or else that the solution has
been shown since. Only that race can go on to a solid medal. Studying a course and then beginning it anew is fair,
except on a daily course, which is meant to be driven at first sight.

A rival can give the way away too, to a player who lets it go ahead and then copies its moves.
"""

from itertools import pairwise

from game.logic.progress import saves
from game.logic.progress.daily import awaits_first_attempt
from game.logic.progress.records import SOLUTION_SEEN, Records
from game.logic.racing.race import ASSISTED, USED_UNDO
from racetrack_env.files.course_json import course_key
from racetrack_env.replay import Racer
from solvers import Course

# High enough that losing a move, and then happening on the rival's line for a while, is not taken for following.
_MOST_MOVES_COPIED = 3 / 4

WHY_HOLLOW = {
    ASSISTED: "You have been shown how to drive this course, so this race's medal will be hollow.",
    USED_UNDO: "You have driven this course in another race, so this race's medal will be hollow.",
}


def help_from_outside(records: Records, key: str, file_name: str) -> str | None:
    """The tag that the race in this file has earned, if any. Going back from another race counts as an undo."""
    latest = records.latest_race(key)
    if latest in (None, file_name):
        return None
    return ASSISTED if latest == SOLUTION_SEEN else USED_UNDO


def has_followed(player: Racer, rival: Racer) -> bool:
    """Whether most of the player's moves are ones that they had seen the rival make, from the same place and speed.

    A player who is level with a rival has not seen its move yet, so a tie is never following.
    """
    seen = set()
    copied = 0
    rivals_moves = pairwise(rival.states)
    for move in pairwise(player.states):
        if move in seen:
            copied += 1
        seen.add(next(rivals_moves, None))
    return copied > _MOST_MOVES_COPIED * player.moves


def what_would_be_spoiled(records: Records, course: Course) -> str | None:
    """What the player should hear before they are shown how to drive this course, if it would cost them a medal."""
    records.refresh()
    latest = records.latest_race(course_key(course))
    if latest == SOLUTION_SEEN:
        return None
    if awaits_first_attempt(records, course):
        return "This shows how to drive a daily course that you have not finished. That day's medal would be hollow."
    if _has_a_medal_at_stake(course, latest):
        return "This shows how to drive a course on which you have left a race. That race's medal would be hollow."
    return None


def note_solution_seen(records: Records, course: Course) -> None:
    records.note_latest_race(course_key(course), SOLUTION_SEEN)


def note_solution_seen_again(records: Records, course: Course) -> None:
    """As `note_solution_seen`, but a course that was never raced, such as a passing draft, stays out of the records."""
    if records.latest_race(course_key(course)) is not None:
        note_solution_seen(records, course)


def _has_a_medal_at_stake(course: Course, latest: str | None) -> bool:
    """Whether a race that was left on this course can still win a solid medal. `latest` is as in the records."""
    if latest is None:  # records before version 3 name no race
        saved = saves.races_to_continue([course]).get(course.name)
        if saved is None:
            return False
    else:
        saved = saves.race_named(latest)
        if saved is None:  # it may be under way, and not written yet
            return True
    race = saved.race
    return not race.is_in_turns and any(not player.tags and not player.is_over for player in race.players)
