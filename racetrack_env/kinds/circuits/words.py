"""A circuit in words."""

from racetrack_env.text import counted, point_text
from solvers import Circuit, Solution, State
from solvers.arguments import Point
from solvers.circuits.grid import FINISH, WALL
from solvers.circuits.rules import crossed_cells

NOUN = "a circuit"
TARGET = "gate"
LABEL = ""
_WAYS = ("x < 0", "x > 0", "y < 0", "y > 0")
_MOST_LISTED_CELLS = 20


def summary(course: Circuit) -> str:
    parts = [f"{course.width} x {course.height} circuit"]
    if len(course.targets) > 1:
        parts.append(counted(course.laps, "lap"))
    return ", ".join(parts + course.rules.in_brief())


def rules_in_brief(course: Circuit) -> str:
    laps = [counted(course.laps, "lap")] if course.laps > 1 else []
    return ", ".join(laps + course.rules.in_brief())


def solution_lines(course: Circuit, solution: Solution) -> list[str]:
    if not course.slip:
        return [str(solution)]
    if solution.expected_length is None:
        expected = "Time ran out before the expected length was known"
    else:
        crashes = f", counting a crash as {course.crash_cost:,} more" if course.crash == "end" else ""
        expected = f"{solution.expected_length:.6f} moves expected under the best policy{crashes}"
    return [f"{solution}, if the car never slips", expected]


def goal(course: Circuit, state: State) -> str:
    laps_done, target = divmod(state.visited, len(course.targets))
    mark = course.targets[target]
    lap = f"Lap {laps_done + 1} of {course.laps}. " if course.laps > 1 else ""
    name = "the finish" if mark == FINISH else f"gate {mark}"
    return f"{lap}Next: {name}"


def rules_in_full(course: Circuit, state: State) -> str:
    crash = {
        "end": "ends the race, unfinished",
        "stop": "leaves the car at rest on the last road cell",
        "restart": "puts the car at rest on a start cell, to begin the lap again",
    }[course.crash]
    rules = [
        "In the map, # is wall and so is everything outside. Every other cell is road: S is a start, F the finish, and "
        "a digit a gate. Positions are (x, y). Each column has its x above it, to be read from top to bottom, and "
        "each row has its y before it. A move runs straight from the centre of one cell to the centre of another, and "
        "meets in turn each cell whose inside it crosses. Touching only a corner does not count. "
        f"Meeting a wall {crash}. Meet {', then '.join(course.targets)}, at any speed, "
        f"for {counted(course.laps, 'lap')}. Any one cell of each will do, and out of its turn it is plain road."
    ]
    if course.rules.finish == "crossed":
        rules.append("The race ends the moment that you finish, even if the rest of that move would meet a wall.")
    rules += course.rules.in_full()
    if course.rules.forward_only:
        barred = (way for way, speed in zip(_WAYS, course.speed_range, strict=True) if speed == 0)
        rules.append(f"A velocity with {' or '.join(barred)} is clipped to 0 on that axis.")
    rows = [f"{course.height - 1 - index:>4} {row}" for index, row in enumerate(course.grid)]
    places = [f"{mark} is at {_cells_in_words(course.cells(mark))}" for mark in course.targets]
    return "\n".join([" ".join(rules), "", *_ruler(course.width), *rows, "", *places, "", goal(course, state)])


def _ruler(width: int) -> list[str]:
    """Each column's x, with a line for each of its digits."""
    digits = len(str(width - 1))
    numbers = [f"{x:0{digits}}" for x in range(width)]
    return ["     " + "".join(line) for line in zip(*numbers, strict=True)]


def _cells_in_words(cells: list[Point]) -> str:
    """A language model cannot count the columns of a map reliably, so the targets are given in numbers too."""
    listed = " ".join(map(point_text, cells[:_MOST_LISTED_CELLS]))
    left_out = len(cells) - _MOST_LISTED_CELLS
    return f"{listed} and {counted(left_out, 'more cell')}" if left_out > 0 else listed


def about_move(course: Circuit, before: State, after: State) -> str:
    marks = [course.targets[count % len(course.targets)] for count in range(before.visited, after.visited)]
    if not marks:
        return _about_passing_over(course, before, after)
    span = marks[0] if len(marks) == 1 else f"{marks[0]} to {marks[-1]}"
    return f"This move crosses {span.replace(FINISH, 'the line')}."


def _about_passing_over(course: Circuit, before: State, after: State) -> str:
    """What a move crosses that would have counted, if more than its landing did."""
    x, y = before.position
    crossed = {course.mark_at(x + across, y + up) for across, up, _ in crossed_cells(*after.velocity)}
    if FINISH in crossed and course.targets[before.visited % len(course.targets)] == FINISH:
        return "This move overshoots the finish: it must land on it."
    return "This move jumps a wall." if WALL in crossed else ""
