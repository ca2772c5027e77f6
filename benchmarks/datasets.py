"""Generating a dataset with the default settings, beside `solve` alone on the same courses."""

import statistics
import tempfile

from harness import in_new_process, seconds, show

from racetrack_env import generate_dataset
from solvers import solve

GENERATE = """
import tempfile
from harness import *
from racetrack_env import generate_dataset
with tempfile.TemporaryDirectory() as folder:
    print(seconds(generate_dataset, folder, {}, workers={}))
"""


def generating(episodes, **settings):
    with tempfile.TemporaryDirectory() as folder:
        return seconds(generate_dataset, folder, episodes, **settings)


with tempfile.TemporaryDirectory() as folder:
    courses = [episode.course.coordinates() for episode in generate_dataset(folder, 5000)]
solve(courses[0])
rounds = [(generating(5000), seconds(lambda: [solve(cities).length for cities in courses])) for _ in range(5)]
short, long, parallel = (in_new_process(GENERATE.format(*run)) for run in ((10_000, 1), (100_000, 1), (100_000, 2)))
show(
    [
        ["one worker, as a multiple of the time of `solve`", statistics.median(ours / alone for ours, alone in rounds)],
        ["one worker, episodes a second", 100_000 / long[0]],
        ["the same with labels", 2000 / generating(2000, labels=True)],
        ["speed-up of two workers, on 100,000 episodes", long[0] / parallel[0]],
        ["peak MB for 10,000 episodes", short[1]],
        ["peak MB for 100,000 episodes", long[1]],
    ],
    ["", ""],
)
