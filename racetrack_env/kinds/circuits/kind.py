"""The parts of this kind of course, put together."""

from racetrack_env.kinds.circuits import policies, random_courses, stored, words
from racetrack_env.kinds.circuits.scenery import CircuitScenery
from racetrack_env.kinds.kind import Kind
from solvers import Circuit

KIND = Kind[Circuit](
    name="circuit",
    course_type=Circuit,
    env_id="RacetrackCircuit-v0",
    oracle_grows=False,
    words=words,
    policies=policies,
    stored=stored,
    random_courses=random_courses,
    scenery=CircuitScenery,
)
