"""The parts of this kind of course, put together."""

from racetrack_env.kinds.kind import Environment, Kind
from racetrack_env.kinds.tours import arguments, columns, policies, random_courses, stored, web, words
from racetrack_env.kinds.tours.scenery import TourScenery
from solvers import TourCourse


def _environment() -> Environment:
    from racetrack_env.kinds.tours.batch import TourBatch
    from racetrack_env.kinds.tours.envs import RacetrackTourEnv, RacetrackTourVectorEnv

    return Environment(TourBatch, RacetrackTourEnv, RacetrackTourVectorEnv)


KIND = Kind[TourCourse](
    name="tour",
    course_type=TourCourse,
    env_id="RacetrackTour-v0",
    oracle_grows=True,
    words=words,
    policies=policies,
    stored=stored,
    random_courses=random_courses,
    scenery=lambda course: TourScenery(course.coordinates()),
    arguments=arguments,
    environment=_environment,
    columns=columns,
    web=web,
    first_version=2,
)
