"""The rules for circuits, and plain search and value iteration over them. Shares no code with the project."""

import functools
import itertools
import math
from fractions import Fraction

ACCELERATIONS = list(itertools.product((-1, 0, 1), repeat=2))
FINISHED, CRASHED = "finished", "crashed"


@functools.cache
def cells_met(tail, velocity):
    """Cut the move at every grid line, and take the cell that the middle of each piece lies in."""
    cuts = {Fraction(0), Fraction(1)}
    for speed in velocity:
        cuts |= {Fraction(2 * line + 1, 2 * abs(speed)) for line in range(abs(speed))}
    middles = [(first + last) / 2 for first, last in itertools.pairwise(sorted(cuts))]
    return [
        tuple(round(place + share * speed) for place, speed in zip(tail, velocity, strict=True)) for share in middles
    ]


class Track:
    def __init__(self, grid, laps=1, slip=0.0, crash="restart", max_speed=None):
        self.marks = {(x, y): mark for y, row in enumerate(reversed(grid)) for x, mark in enumerate(row)}
        self.lap = [*sorted({mark for mark in self.marks.values() if mark.isdigit()}), "F"]
        self.starts = [(cell, (0, 0), 0) for cell in sorted(self.marks) if self.marks[cell] == "S"]
        self.targets, self.slip, self.crash, self.cap = self.lap * laps, slip, crash, max_speed or math.inf

    def results(self, state, acceleration):
        """The equally likely results of a move that does not slip."""
        here, velocity, visited = state
        velocity = tuple(max(-self.cap, min(self.cap, v + a)) for v, a in zip(velocity, acceleration, strict=True))
        for cell in cells_met(here, velocity)[1:]:
            if self.marks.get(cell, "#") == "#":
                lap_start = visited // len(self.lap) * len(self.lap)
                restarts = [(start, (0, 0), lap_start) for start, *_ in self.starts]
                return {"end": [CRASHED], "stop": [(here, (0, 0), visited)], "restart": restarts}[self.crash]
            here, visited = cell, visited + (self.marks[cell] == self.targets[visited])
            if visited == len(self.targets):
                return [FINISHED]
        return [(here, velocity, visited)]

    def graph(self):
        moves, waiting = {}, list(self.starts)
        while waiting:
            if (state := waiting.pop()) not in moves and state not in (FINISHED, CRASHED):
                moves[state] = [self.results(state, acceleration) for acceleration in ACCELERATIONS]
                waiting += itertools.chain.from_iterable(moves[state])
        return moves

    def shortest(self):
        """From the best start, with the best luck."""
        moves, frontier, seen = self.graph(), set(self.starts), {CRASHED}
        for length in range(len(moves) + 1):
            if FINISHED in frontier:
                return length
            seen |= frontier
            frontier = {after for state in frontier for each in moves[state] for after in each} - seen
        return None

    def values(self, crash_cost=math.inf):
        """The least expected moves from every reachable state."""
        moves = self.graph()
        values = dict.fromkeys(moves, math.inf if crash_cost == math.inf and self.crash == "end" else 0.0)
        values |= {FINISHED: 0, CRASHED: crash_cost}
        changed = True
        while changed:
            changed = False
            for state, results in moves.items():
                means = [sum(map(values.get, each)) / len(each) for each in results]
                value = 1 + ((1 - self.slip) * min(means) + self.slip * means[4] if self.slip else min(means))
                changed |= abs(value - values[state]) > 1e-10
                values[state] = value
        return {state: values[state] for state in moves}
