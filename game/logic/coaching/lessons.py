"""What a newcomer is taught: the tutorial's lessons, and a word before each unusual sort of course."""

from collections.abc import Callable
from typing import NamedTuple

from game.logic.coaching.coach import stopping_point
from game.logic.progress.records import Records
from racetrack_env.replay import Racer
from solvers import Circuit, CityCourse, Course, TourCourse
from solvers.arguments import Point

_HALL = [
    "...................",
    ".S.................",
    "...................",
    "...................",
    "###############....",
    "###############....",
    "###############....",
    "###############....",
    "###############....",
    "###############FFFF",
]

_INTRODUCTIONS = {
    "line": "A course on a line. Up and down is the only way to drive; each move is drawn one step further right.",
    "space": "A course in space, seen from above and from the side. Set z first, with R, F or V, and then move.",
    "wet": "A wet circuit. Now and then the car slips and keeps its speed, whatever you chose. Leave a margin.",
}


class Lesson(NamedTuple):
    """A course, when its point is learned, what to say until then, and what to say after."""

    course: Course
    is_learned: Callable[[Racer], bool]
    say: Callable[[Racer], str]
    praise: Callable[[Racer], str]
    goal: str = ""
    """In place of the course's own, if the task is another."""
    in_view: tuple[Point, ...] = ()
    """The corners of the part of the course that is shown, if not all of it is."""


def _momentum(car: Racer) -> str:
    if not car.moves:
        return "The blue car is yours, and the nine rings are where it can go. Click the ring to its right."
    if car.state.velocity[0] <= 0:
        return "The middle ring repeats your last move, and the others change it by one. Speed up to the right."
    if car.state.velocity[0] == 1:
        return (
            "Your car keeps its speed: the middle ring repeats your last move. Take a ring on the right to go faster."
        )
    return "Two squares a move now, and the rings have moved on ahead of you. Speed up once more."


def _passing(car: Racer) -> str:
    x, y = car.state.position
    if x > 7 or y > 4:
        return "That went past city 2 without crossing its centre. Undo (U) a move or two, or turn back."
    return "Visit city 2: land on it, or draw a move exactly through its centre. A ring turns yellow if it does."


def _braking(car: Racer) -> str:
    stop, aside = stopping_point(car)
    if stop > 12:
        return "Too fast: you will slide past city 2. Brake and come back, or Undo (U)."
    if aside:
        return f"The square, where braking would stop you, is off the line. Steer {'down' if aside > 0 else 'up'}."
    if stop == 12:
        return "The square is on the city: brake now, with a ring on the left, on every move until you stand still."
    return "A race ends at rest on the last city. Speed up, and watch the square: braking now would stop you there."


def _walls(car: Racer) -> str:
    if car.crashes():
        return "A crash! Here it only stops you; on most circuits it restarts the lap. Brake before the corner."
    return "On a circuit, cross the chequered line at any speed. A cross marks a move that would hit a wall."


def _any_order(car: Racer) -> str:
    if car.state.visited == car.course.n_targets - 1:
        return "All visited. Now come back and stop on the flag."
    return "Cities without numbers count in any order. Visit them all, then stop on the flag. Choose a way that flows."


def _stopped(car: Racer) -> str:
    if car.moves == 7:
        return "Stopped in 7. That is perfect: it cannot be done in fewer."
    return f"Stopped in {car.moves}. The fewer moves, the better: this one can be done in 7."


LESSONS = (
    Lesson(
        # The last city is far out of sight, since its flag would set another task.
        CityCourse([(0, 0), (200, 0)], "Momentum"),
        lambda car: car.state.velocity[0] >= 3,
        _momentum,
        lambda _: "That is momentum: each move is the last one, changed by at most one square each way.",
        goal="Reach speed 3",
        in_view=((-1, -1), (14, 1)),
    ),
    Lesson(
        CityCourse([(0, 0), (7, 4), (14, 5)], "Visiting a city"),
        lambda car: car.state.visited >= 2,
        _passing,
        lambda _: "Visited. Cities count only in order, and only through their very centre. You need not stop on them.",
    ),
    Lesson(
        CityCourse([(0, 0), (12, 0)], "Braking"),
        lambda car: car.finished,
        _braking,
        _stopped,
    ),
    Lesson(
        Circuit(_HALL, "Walls", crash="stop"),
        lambda car: car.finished,
        _walls,
        lambda _: "Finished. On a lap, cross the numbered gates in order, and then the line.",
    ),
    Lesson(
        TourCourse([(0, 0), (8, 5), (8, 0), (1, 5), (0, 0)], "Choosing a way"),
        lambda car: car.finished,
        _any_order,
        lambda _: "That is the whole game. Beat your rivals, up to a solver that is proven never to waste a move.",
    ),
)


def lesson_to_go_on_with(records: Records) -> int:
    """The one after the last that was learned or skipped. After the very last, the tutorial begins again."""
    return records.preferences.next_lesson % len(LESSONS)


def note_lesson_passed(records: Records, number: int) -> None:
    if number + 1 < len(LESSONS):
        records.prefer(next_lesson=number + 1)
    else:
        records.prefer(next_lesson=0, tutorial_done=True)


class Introduction(NamedTuple):
    sort: str
    """The name under which the records remember that it was shown."""
    words: str


def introduction(course: Course, introduced: list[str]) -> Introduction | None:
    """What to say before this course, unless it is of a usual sort or one that has been introduced."""
    can_slip = course.draw_luck(lambda: 0.0).slipped
    sort = "wet" if can_slip else {1: "line", 3: "space"}.get(course.dimension)
    if sort is None or sort in introduced:
        return None
    return Introduction(sort, _INTRODUCTIONS[sort])
