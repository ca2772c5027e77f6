"""What the named datasets hold. Making them all takes minutes, so only a shard of each is made here."""

import functools

import numpy as np
import pytest

from racetrack_env import load_suite
from racetrack_env.datasets.named import checksums
from racetrack_env.datasets.named.catalogue import CATALOGUE, SPLITS, Part
from racetrack_env.datasets.shard_maker import ShardMaker
from racetrack_env.kinds.cities.random_courses import is_held_out

PARTS = [Part(name, split) for name in CATALOGUE for split in SPLITS]
recipe_of = functools.cache(Part.recipe)


@functools.cache
def first_shard(part):
    recipe = recipe_of(part)
    return ShardMaker(recipe, {}).make_arrays(recipe.episodes_in(0))


def test_every_part_has_a_checksum_for_each_shard_and_no_two_shards_are_the_same():
    assert set(checksums.published()) == set(CATALOGUE)
    shards = []
    for part in PARTS:
        own = checksums.published_contents(part).shards
        assert len(own) == -(-part.episodes // CATALOGUE[part.name].shard_episodes)
        shards += own
    assert len(set(shards)) == len(shards)


@pytest.mark.slow
@pytest.mark.parametrize("name", CATALOGUE)
def test_the_recipes_and_the_first_shard_are_as_published(name):
    for split in SPLITS:
        part = Part(name, split)
        assert checksums.recipe_checksum(recipe_of(part)) == checksums.published_contents(part).recipe
    part = Part(name, "validation")
    assert checksums.shard_checksum(first_shard(part)) == checksums.published_contents(part).shards[0]


@pytest.mark.slow
@pytest.mark.parametrize("task", ["small", "winding", "tours"])
def test_the_suites_keep_courses_of_cities_that_no_dataset_has(task):
    arrays = first_shard(Part(f"{task}-expert-v0", "validation"))
    drawn = np.split(arrays["cities"], arrays["city_counts"].cumsum()[:-1])
    assert not any(is_held_out(cities.tolist()) for cities in drawn)
    assert all(
        is_held_out(course.cities) for suite in (task, f"{task}-validation") for course in load_suite(suite).courses
    )


@pytest.mark.slow
def test_the_parts_and_the_suites_of_laps_have_no_road_in_common():
    grids = []
    for split in SPLITS:
        grids += [tuple(track["grid"]) for track in recipe_of(Part("laps-mixed-v0", split)).env_arguments["track"]]
    grids += [course.grid for suite in ("laps", "laps-validation") for course in load_suite(suite).courses]
    assert len(set(grids)) == len(grids) == 200 + 20 + 200 + 50


@pytest.mark.slow
def test_a_piece_is_short_and_none_from_the_start_line_finishes():
    arrays = first_shard(Part("slippery-stitch-v0", "validation"))
    last_steps = arrays["lengths"].cumsum() - 1
    circuit = load_suite("sutton-barto-left").courses[0]
    shortest_race = min(map(circuit.replace(slip=0).oracle().moves_left, circuit.starts))
    is_from_the_line = arrays["starts"] < len(circuit.starts)
    assert arrays["lengths"].max() == 6 < shortest_race
    assert is_from_the_line.any()
    assert arrays["finished"].any()
    assert not (arrays["finished"] & is_from_the_line).any()
    assert np.array_equal(arrays["truncations"][last_steps], ~arrays["finished"])
