"""Racetrack for Gymnasium. Importing this registers the environments; numba and pygame wait until needed."""

import sys

from racetrack_env.system.own_packages import require_own

require_own("solvers")

from racetrack_env.datasets.named.loading import load_dataset
from racetrack_env.datasets.parquet_export import write_parquet
from racetrack_env.datasets.reading import Dataset
from racetrack_env.datasets.writing import generate_dataset, import_replays
from racetrack_env.errors import FileError, FileWarning
from racetrack_env.evaluation.running import evaluate
from racetrack_env.evaluation.runs import Runs
from racetrack_env.evaluation.suite import load_suite
from racetrack_env.evaluation.tasks import register_training_environments
from racetrack_env.files.course_json import save_course
from racetrack_env.files.courses import load_course
from racetrack_env.files.replays import load_replay, save_replay
from racetrack_env.kinds.circuits.exact_scores import ExactScore, exact_score, state_observations
from racetrack_env.kinds.circuits.random_courses import random_circuit
from racetrack_env.kinds.circuits.target_policies import TargetPolicy, target_policies
from racetrack_env.kinds.cities.random_courses import random_course, winding_course
from racetrack_env.kinds.registry import all_kinds
from racetrack_env.kinds.tours.random_courses import random_tour
from racetrack_env.language.prompts import TextObservation
from racetrack_env.language.replies import read_move, read_plan
from racetrack_env.language.scores import score_reply
from racetrack_env.language.tasks import generate_tasks
from racetrack_env.language.text_policy import TextPolicy
from racetrack_env.policies.reference import GreedyPolicy, OptimalPolicy, StopAndGoPolicy
from racetrack_env.policies.rollouts import PolicyError
from racetrack_env.replay import Racer, Replay
from racetrack_env.system.ray_start import connected_ray
from racetrack_env.wrappers.oracle_info import OracleInfo
from racetrack_env.wrappers.record_replays import RecordReplays

__all__ = [
    "Dataset",
    "ExactScore",
    "FileError",
    "FileWarning",
    "GreedyPolicy",
    "OptimalPolicy",
    "OracleInfo",
    "PolicyError",
    "Racer",
    "RecordReplays",
    "Replay",
    "Runs",
    "StopAndGoPolicy",
    "TargetPolicy",
    "TextObservation",
    "TextPolicy",
    "connected_ray",
    "evaluate",
    "exact_score",
    "generate_dataset",
    "generate_tasks",
    "import_replays",
    "load_course",
    "load_dataset",
    "load_replay",
    "load_suite",
    "random_circuit",
    "random_course",
    "random_tour",
    "read_move",
    "read_plan",
    "save_course",
    "save_replay",
    "score_reply",
    "state_observations",
    "target_policies",
    "winding_course",
    "write_parquet",
]

# A stored environment spec, as in a Minari dataset, names each wrapper's module as it was when it was stored.
sys.modules[f"{__name__}.regret"] = sys.modules[OracleInfo.__module__]
sys.modules[f"{__name__}.recording"] = sys.modules[RecordReplays.__module__]

for _kind in all_kinds():
    _kind.register()
register_training_environments()
