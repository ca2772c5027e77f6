"""The parts of this kind of course, put together."""

from racetrack_env.kinds.cities import policies, random_courses, stored, words
from racetrack_env.kinds.cities.scenery import CityScenery
from racetrack_env.kinds.kind import Kind
from solvers import CityCourse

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
)
