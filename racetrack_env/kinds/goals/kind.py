"""The parts of this kind of course, put together."""

from racetrack_env.kinds.goals import arguments, columns, policies, random_courses, stored, web, words
from racetrack_env.kinds.goals.scenery import GoalScenery
from racetrack_env.kinds.kind import Environment, Kind
from solvers import GoalCourse


def _environment() -> Environment:
    from racetrack_env.envs.goal import RacetrackGoalEnv
    from racetrack_env.envs.goal_vector import RacetrackGoalVectorEnv
    from racetrack_env.kinds.goals.batch import GoalCourseBatch

    return Environment(GoalCourseBatch, RacetrackGoalEnv, RacetrackGoalVectorEnv)


KIND = Kind[GoalCourse](
    name="goal",
    course_type=GoalCourse,
    env_id="RacetrackGoal-v0",
    oracle_grows=False,
    words=words,
    policies=policies,
    stored=stored,
    random_courses=random_courses,
    scenery=GoalScenery,
    arguments=arguments,
    environment=_environment,
    columns=columns,
    web=web,
    first_version=3,
    later_fields={"goal": 3},
    single_module="racetrack_env.envs.goal",
    vector_module="racetrack_env.envs.goal_vector",
)
