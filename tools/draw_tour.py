"""Draw a tour's best order beside the best run along its shortest Euclidean tour, for docs/tours.md."""

import itertools
import math
from pathlib import Path

from racetrack_env import Racer, Replay, load_course
from racetrack_env.drawing.export import picture
from solvers import solve

tour = load_course("paper-round")
first, *free, last = tour.cities
orders = ([first, *order, last] for order in itertools.permutations(free))
shortest = min(orders, key=lambda order: sum(map(math.dist, order, order[1:])))
runs = {"Best order": solve(tour, direct=True), "Euclidean": solve(shortest, direct=True)}
replay = Replay(tour, [Racer(tour, name, run.trajectory.actions()) for name, run in runs.items()])
picture(replay, (900, 560)).save(Path(__file__).resolve().parents[1] / "docs" / "images" / "tour.png", optimize=True)
