"""Racetrack for Gymnasium. Importing this registers the environments; numba and pygame wait until needed."""

import gymnasium

from racetrack_env.errors import FileError
from racetrack_env.files.course_json import save_course
from racetrack_env.files.courses import load_course
from racetrack_env.files.replays import load_replay, save_replay
from racetrack_env.policies import GreedyPolicy, OptimalPolicy, StopAndGoPolicy
from racetrack_env.random_courses import random_course
from racetrack_env.recording import RecordReplays
from racetrack_env.replay import Racer, Replay

__all__ = [
    "FileError",
    "GreedyPolicy",
    "OptimalPolicy",
    "Racer",
    "RecordReplays",
    "Replay",
    "StopAndGoPolicy",
    "load_course",
    "load_replay",
    "random_course",
    "save_course",
    "save_replay",
]

gymnasium.register("Racetrack-v0", entry_point="racetrack_env.envs.single:RacetrackEnv")
