import collections
import itertools
import math
import random

import pytest

from game.logic.coaching.reasons import reason_for
from game.logic.rivals import solver_jobs
from game.logic.rivals.driving import best_way_on
from game.logic.rivals.solver_process import JobContext
from racetrack_env import Racer, load_course
from solvers import Circuit, CityCourse, encode_action
from tests.circuit_brute_force import CRASHED, FINISHED, Track

ROW = CityCourse([(0, 0), (16, 0)])
CORNER = Circuit(["#" * 21 + "FFFFF", *["#" * 21 + "....."] * 12, "." * 26, "." * 26, "S" + "." * 25], crash="stop")
KEYS = "ZAQXSWCDE"  # by action


def reason_shown(course, actions):
    racer = Racer(course, "You", actions)
    context = JobContext(course)
    assert racer.moves - 1 in solver_jobs.losses_of(context, racer).mistakes
    return solver_jobs.best_line(context, racer, racer.moves - 1, is_a_mistake=True).reason


def names_in(reason):
    return [sentence.partition(":")[0].strip() for sentence in reason.split(".") if sentence]


@pytest.mark.parametrize(
    ("course", "before", "move", "names"),
    [
        (ROW, [], (0, 0), ["Stood still"]),
        (ROW, [7] * 4, (0, 0), ["Braked late"]),
        (ROW, [7] * 3, (-1, 0), ["Braked early"]),
        (ROW, [7] * 2, (0, 0), ["Could have gone faster"]),
        (ROW, [], (-1, 0), ["Set off the wrong way"]),
        (CityCourse([(0, 0), (5, 0), (16, 0)]), [7, 7], (1, 1), ["Missed the city"]),
        (load_course("oval"), [7] * 4, (1, 0), ["Braked late", "After it, the wall cannot be avoided"]),
        (CORNER, [7], (0, -1), ["This move hits the wall"]),
        (Circuit(["S" + "." * 13 + "F"]), [7, 7], (-1, 0), ["Braked needlessly"]),
    ],
)
def test_the_reason_for_a_mistake(course, before, move, names):
    assert names_in(reason_shown(course, [*before, encode_action(move)])) == names


def test_a_move_that_only_straightens_the_car_has_not_braked():
    reason = reason_shown(load_course("oval"), [KEYS.index(key) for key in "DDDEZQQWAWZZZAX"])
    assert reason == "Could have gone faster: every best move speeds up, and is longer than this one."


# What follows reads each reason as a player would: from the ends of the lines that are drawn.


SIDES = {"further left": (0, -1), "further right": (0, 1), "further down": (-1, -1), "further up": (-1, 1)}
SIDES |= {f"at a lower {name}": (axis, -1) for axis, name in enumerate("xyz")}
SIDES |= {f"at a higher {name}": (axis, 1) for axis, name in enumerate("xyz")}


class Line:
    """One move as it is drawn."""

    def __init__(self, tail, head):
        self.sides = [end - start for start, end in zip(tail, head, strict=True)]
        self.length = math.dist(tail, head)
        self.squares = max(map(abs, self.sides))

    def slower_than(self, other):
        return self.length < other.length - 0.499 and self.squares < other.squares

    def as_fast_as(self, other):
        return self.length > other.length - 1e-9 and self.squares >= other.squares

    def degrees_from(self, other):
        turn = math.degrees(math.atan2(*self.sides[::-1]) - math.atan2(*other.sides[::-1]))
        return round((turn + 180) % 360 - 180, 6)


def is_true_of_the_speed(name, last, made, best, ahead):
    later_pairs = list(itertools.pairwise(ahead))
    brakes_alone = made.slower_than(last) and all(one.as_fast_as(last) for one in best)
    return {
        "Braked late": made.as_fast_as(last) and all(one.slower_than(last) for one in best),
        "Braked early": brakes_alone and any(second.slower_than(first) for first, second in later_pairs),
        "Braked needlessly": brakes_alone and all(second.as_fast_as(first) for first, second in later_pairs),
        "Went too fast": last.slower_than(made) and all(one.slower_than(made) for one in best),
        "Could have gone faster": all(last.slower_than(one) and made.slower_than(one) for one in best),
        "Stood still": last.length == made.length == 0,
        "Set off the wrong way": last.length == 0
        and all(math.dist(one.sides, made.sides) > math.hypot(one.length, made.length) - 1e-9 for one in best),
    }[name]


def is_true_of_the_steering(name, last, made, best, ahead):
    bend = next(one.degrees_from(last) for one in ahead[:6] if one.length and abs(one.degrees_from(last)) >= 30)
    mine, *theirs = (math.copysign(1, bend) * one.degrees_from(last) for one in (made, *best))
    return {
        "Turned in too soon": mine >= 5 and max(theirs) <= 0,
        "Turned in too late": mine <= 0 and min(theirs) >= 5,
        "Turned too sharply": min(theirs) >= 5 and mine >= max(theirs) + 5,
        "Turned too little": 0 < mine <= min(theirs) - 5,
    }[name]


class Walls:
    """By brute force: which moves hit a wall, and after which one must."""

    def __init__(self, circuit):
        self.track = Track(circuit.grid, circuit.laps, crash="end")
        self.can_finish = {FINISHED: True, CRASHED: False}

    def after(self, state, action):
        return self.track.results(tuple(state[:3]), (action // 3 - 1, action % 3 - 1))[0]

    def can_stop(self, state):
        """A car at rest can crawl to the finish."""
        if state not in self.can_finish:
            self.can_finish[state] = False  # so that going round in a circle does not count
            slowest_first = sorted(range(9), key=lambda action: speed_after(state, action))
            is_safe = not any(state[1]) or any(self.can_stop(self.after(state, action)) for action in slowest_first)
            self.can_finish[state] = is_safe
        return self.can_finish[state]


def speed_after(state, action):
    return math.hypot(state[1][0] + action // 3 - 1, state[1][1] + action % 3 - 1)


def check_position(oracle, racer, walls, counts):
    course = racer.course
    state = racer.state
    following = [course.move(state, action) for action in range(3**course.dimension)]
    moves_left = [oracle.moves_left(after) for after in following]
    best_actions = [action for action, left in enumerate(moves_left) if left == min(moves_left)]
    line = best_way_on(oracle, racer, most_moves=200)

    def drawn(tail, velocity):
        return Line(tail, [place + speed for place, speed in zip(tail, velocity, strict=True)])

    last = drawn(state.position, state.velocity)
    best = [drawn(state.position, following[action].velocity) for action in best_actions]
    until = min([line.moves, *(crash for crash in line.crashes() if crash >= racer.moves)])
    ahead = [drawn(line.states[step].position, line.states[step + 1].velocity) for step in range(racer.moves, until)]

    for action in set(range(len(following))) - set(best_actions):
        after = following[action]
        made = drawn(state.position, after.velocity)
        counts["mistakes"] += 1
        reason = reason_for(oracle, line, racer.moves, action, best_actions)
        for name in names_in(reason) or ["no reason"]:
            counts[name] += 1
            if name == "This move hits the wall":
                assert walls.after(state, action) == CRASHED
            elif name.startswith("After it"):
                assert walls.after(state, action) != CRASHED
                assert not walls.can_stop(walls.after(state, action))
                assert all(walls.can_stop(walls.after(state, one)) for one in best_actions)
            elif name.startswith("Missed"):
                assert all(following[one].visited > state.visited for one in best_actions)
                assert all(course.move(after, one).visited <= state.visited for one in range(len(following)))
            elif name == "Did not finish":
                assert course.is_finished(line.states[racer.moves + 1])
                assert not course.is_finished(after)
            elif name == "Left the best line":
                for side in reason.partition(" ends ")[2].partition(".")[0].split(" and "):
                    axis, sign = SIDES[side]
                    assert all(
                        sign * following[one].position[axis] > sign * after.position[axis] for one in best_actions
                    )
            elif name.startswith("Turned"):
                assert is_true_of_the_steering(name, last, made, best, ahead), (name, state, action)
            elif name != "no reason":
                assert is_true_of_the_speed(name, last, made, best, ahead), (name, state, action)
    counts["positions"] += 1


def checked_counts(names, drives):
    """Along drives that lose a move or two now and then, as a player's do."""
    counts = collections.Counter()
    stream = random.Random(0)
    for course in map(load_course, names):
        oracle = course.oracle()
        walls = Walls(course) if isinstance(course, Circuit) else None
        for _ in range(drives):
            racer = Racer(course, "You")
            while not racer.is_over:
                check_position(oracle, racer, walls, counts)
                costs = oracle.action_costs(racer.state).tolist()
                allowed = min(costs) + stream.choice((0, 0, 0, 2))
                racer.move(stream.choice([action for action, cost in enumerate(costs) if cost <= allowed]))
    return counts


def test_each_reason_is_true_of_the_lines_on_the_board():
    counts = checked_counts(["oval", "triangle"], drives=1)
    assert set(counts) >= {"Braked late", "Braked early", "Turned in too late", "Missed the city"}


@pytest.mark.slow
def test_each_reason_is_true_on_thousands_of_positions():
    names = ["oval", "kidney", "chicane", "triangle", "corner-trap", "zigzag", "elevator", "lift-off", "one-way"]
    counts = checked_counts(names, drives=8)
    assert counts["positions"] > 2000
    assert len(counts) - len(["positions", "mistakes", "no reason"]) >= 17
    assert counts["no reason"] < 0.05 * counts["mistakes"]
