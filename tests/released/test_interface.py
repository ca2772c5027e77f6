"""A program written against a release keeps working. The file of a release never changes."""

import dataclasses
import json
from pathlib import Path

import gymnasium as gym
import pytest
from gymnasium.envs.registration import WrapperSpec

from tests.released import describing

RELEASED = json.loads((Path(__file__).parent / "54f15ea.json").read_text(encoding="utf-8"))


def test_every_name_is_there_and_takes_the_same_arguments():
    today = describing.public_names()
    for name, parameters in RELEASED["names"].items():
        required = {parameter for parameter in parameters if "=" not in parameter}
        # A parameter may gain a default, and others may be added if they need not be given.
        now = [one.partition("=")[0] if one.partition("=")[0] in required else one for one in today[name]]
        in_order = [parameter for parameter in parameters if not parameter.startswith("*")]
        assert now[: len(in_order)] == in_order, name
        assert set(parameters) <= set(now), name
        assert all("=" in added or added.startswith("*_") for added in set(now) - set(parameters)), name


def test_every_flag_is_there_with_the_same_default():
    today = describing.flags()
    for flag, (count, default, choices) in RELEASED["flags"].items():
        assert today[flag][:2] == [count, default], flag
        assert set(choices) <= set(today[flag][2]), flag


@pytest.mark.parametrize("env_id", RELEASED["arguments"])
def test_an_environment_takes_the_same_arguments(env_id):
    assert set(RELEASED["arguments"][env_id]) <= set(describing.environment_arguments(env_id))


@pytest.mark.parametrize("env_id", RELEASED["entry points"])
def test_a_stored_spec_still_makes_its_environment_and_wrappers(env_id, tmp_path):
    single, vector = RELEASED["entry points"][env_id]
    stored = dataclasses.replace(gym.spec(env_id), entry_point=single, vector_entry_point=vector)
    expected = gym.make(env_id).reset(seed=3)[0]
    assert (gym.make_vec(stored, 2).reset(seed=3)[0][0] == expected).all()
    stored.additional_wrappers = (
        WrapperSpec("RecordReplays", "racetrack_env.recording:RecordReplays", {"folder": str(tmp_path)}),
        WrapperSpec("OracleInfo", "racetrack_env.regret:OracleInfo", {}),
    )
    observation, info = gym.make(stored).reset(seed=3)
    assert (observation == expected).all()
    assert info["moves_left"] == info["optimum"] > 0


@pytest.mark.parametrize("name", RELEASED["episodes"])
def test_a_seed_gives_the_same_episodes_and_dataset(name):
    assert describing.episodes(name) == RELEASED["episodes"][name]
    assert describing.dataset(name) == RELEASED["datasets"][name]


def test_a_seed_gives_the_same_course():
    assert describing.seeded_courses() == RELEASED["courses"]
