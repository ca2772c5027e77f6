"""The least length on paper among the fastest runs, by trying every run. Shares no code with the project."""

import copy
import itertools
import math
import operator

from tests import brute_force, tour_brute_force
from tests.circuit_brute_force import ACCELERATIONS, CRASHED, FINISHED, cells_met


def through_cities(cities, any_order=False, state=None):
    """The fewest moves, and the least paper in so many."""
    rules = tour_brute_force if any_order else brute_force
    cities = tuple(map(tuple, cities))
    moves = rules.shortest(cities, state)
    lines = [tuple((coordinate,) for coordinate in axis) for axis in zip(*cities, strict=True)]

    def hopeful_changes(here, axis, left):
        after = rules._line_moves(lines[axis], ((here[0][axis],), (here[1][axis],), here[2]))
        return [change for change in after if rules._line_can_finish(lines[axis], after[change], left)]

    paper = {state or rules.start_of(cities): 0.0}
    for left in reversed(range(moves)):
        following = {}
        for here, so_far in paper.items():
            for acceleration in itertools.product(*(hopeful_changes(here, axis, left) for axis in range(len(lines)))):
                after = rules.move(cities, here, acceleration)
                following[after] = min(following.get(after, math.inf), so_far + math.dist(here[0], after[0]))
        paper = following
    return moves, min(length for here, length in paper.items() if rules.is_finished(cities, here))


def to_a_goal(start, goal):
    """The same from one pair of position and velocity to another."""
    paper = {start: 0.0}
    moves = 0
    while goal not in paper:
        following = {}
        for (position, velocity), so_far in paper.items():
            for faster in itertools.product(*((speed - 1, speed, speed + 1) for speed in velocity)):
                after = (tuple(map(operator.add, position, faster)), faster)
                following[after] = min(following.get(after, math.inf), so_far + math.hypot(*faster))
        paper = following
        moves += 1
    return moves, paper[goal]


def round_a_track(track, starts=None):
    """The same on a `Track` whose crashes end the race. The last line ends on the cell that finishes it."""
    paper = dict.fromkeys(starts or track.starts, 0.0)
    seen = set(paper)
    for moves in itertools.count(1):
        following = {}
        for here, so_far in paper.items():
            for acceleration in ACCELERATIONS:
                (after,) = track.results(here, acceleration)
                if after != CRASHED and after not in seen:
                    end = _finishing_cell(track, here, acceleration) if after == FINISHED else after[0]
                    following[after] = min(following.get(after, math.inf), so_far + math.dist(here[0], end))
        if FINISHED in following:
            return moves, following[FINISHED]
        if not following:
            return None
        seen |= set(following)
        paper = following
    raise AssertionError


def moves_and_crashes(track, start):
    """The fewest moves with the best of luck, and the fewest crashes in so many."""
    strict = copy.copy(track)
    strict.crash = "end"
    crashes = {start: 0}
    seen = {start, CRASHED}
    moves = 0
    while FINISHED not in crashes:
        following = {}
        for (here, so_far), acceleration in itertools.product(crashes.items(), ACCELERATIONS):
            count = so_far + (strict.results(here, acceleration) == [CRASHED])
            for after in set(track.results(here, acceleration)) - seen:
                following[after] = min(following.get(after, math.inf), count)
        seen |= set(following)
        crashes = following
        moves += 1
    return moves, crashes[FINISHED]


def _finishing_cell(track, state, acceleration):
    here, velocity, visited = state
    path = cells_met(here, track.new_velocity(velocity, acceleration))[1:]
    if track.finish == "landing":
        return path[-1]
    for cell in path:
        visited += track.marks.get(cell) == track.targets[visited]
        if visited == len(track.targets):
            return cell
    raise AssertionError
