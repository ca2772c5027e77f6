"""The parts of this kind of course, put together."""

from racetrack_env.kinds.cities import arguments, columns, policies, random_courses, stored, web, words
from racetrack_env.kinds.cities.scenery import CityScenery
from racetrack_env.kinds.kind import Environment, Kind
from solvers import CityCourse


def _environment() -> Environment:
    from racetrack_env.kinds.cities.batch import CityBatch
    from racetrack_env.kinds.cities.envs import RacetrackEnv, RacetrackVectorEnv

    return Environment(CityBatch, RacetrackEnv, RacetrackVectorEnv)


KIND = Kind[CityCourse](
    name="cities",
    course_type=CityCourse,
    env_id="Racetrack-v0",
    oracle_grows=True,
    words=words,
    policies=policies,
    stored=stored,
    random_courses=random_courses,
    scenery=lambda course: CityScenery(course.coordinates()),
    arguments=arguments,
    environment=_environment,
    columns=columns,
    web=web,
)
