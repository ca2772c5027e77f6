"""The parts of this kind of course, put together."""

from racetrack_env.kinds.circuits import arguments, columns, policies, random_courses, stored, web, words
from racetrack_env.kinds.circuits.scenery import CircuitScenery
from racetrack_env.kinds.kind import Environment, Kind
from solvers import Circuit


def _environment() -> Environment:
    from racetrack_env.kinds.circuits.batch import CircuitBatch
    from racetrack_env.kinds.circuits.envs import RacetrackCircuitEnv, RacetrackCircuitVectorEnv

    return Environment(CircuitBatch, RacetrackCircuitEnv, RacetrackCircuitVectorEnv)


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
    arguments=arguments,
    environment=_environment,
    columns=columns,
    web=web,
    later_fields=stored.LATER_FIELDS,
    allows_gardners_rule=True,
)
