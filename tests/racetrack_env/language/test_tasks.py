"""Tasks are right by independent searches, differ from each other, and keep their splits apart."""

import itertools
import re

import pytest

from racetrack_env import Racer, generate_tasks, read_plan, score_reply
from racetrack_env.language import tasks as making
from racetrack_env.language.answers import answer_text
from racetrack_env.language.levels import LEVELS
from racetrack_env.language.task_format import course_of, metadata_of
from racetrack_env.language.tasks import problem_id
from racetrack_env.policies.built_in import drive, greedy_policy, stop_and_go_policy
from solvers import ArgumentError, Circuit, CityCourse, LimitError, State, TourCourse
from tests import brute_force, circuit_brute_force, tour_brute_force


def points(task, label):
    line = re.search(f"^{label}: (.*)", task["question"], re.MULTILINE)[1]
    return [tuple(map(int, point.split(","))) for point in re.findall(r"\((.*?)\)", line)]


def as_asked(task):
    """The cities and the state that the question states, for the brute force."""
    (position,) = points(task, "Position")
    (velocity,) = points(task, "Velocity")
    coming = points(task, "Cities still to visit") or points(task, "The last city")
    return (position, *coming), (position, velocity, 1)


@pytest.mark.parametrize(("level", "positions"), [(1, False), (1, True), (2, False), (2, True)])
def test_the_optimum_and_the_losses_follow_from_the_question(level, positions):
    for task in generate_tasks(2, level=level, seed=1, positions=positions):
        cities, state = as_asked(task)
        changes = itertools.product((-1, 0, 1), repeat=len(cities[0]))
        costs = [1 + brute_force.shortest(cities, brute_force.move(cities, state, change)) for change in changes]
        assert task["metadata"]["optimum"] == min(costs)
        assert task["metadata"]["losses"] == [cost - min(costs) for cost in costs]
        assert score_reply(task, task["answer"]) == 1


@pytest.mark.slow
def test_tours_and_circuits_have_the_optimum_of_a_plain_search():
    for task in generate_tasks(1, level=4):
        cities = [*points(task, "Position"), *points(task, "Cities still to visit"), *points(task, "The last city")]
        assert task["metadata"]["optimum"] == tour_brute_force.shortest(cities)

    (task,) = generate_tasks(1, level=5)
    track = circuit_brute_force.Track(re.findall(r"^ +\d+ (#.*)", task["question"], re.MULTILINE))
    assert task["metadata"]["optimum"] == track.shortest()


@pytest.mark.parametrize("level", LEVELS)
def test_each_level_has_room_for_its_slowest_honest_driver(level):
    (task,) = generate_tasks(1, level=level)
    course = course_of(metadata_of(task))
    slow = drive(Racer(course, "slow"), stop_and_go_policy(course))
    assert score_reply(task, answer_text(slow.actions, course.dimension)) == task["metadata"]["optimum"] / slow.moves
    assert score_reply(task, f"<answer>{task['answer']}</answer>") == 1
    assert f"up to {task['metadata']['most_moves']} moves" in task["question"]


@pytest.mark.slow
def test_the_greedy_policy_loses_on_every_circuit():
    for task in generate_tasks(6, level=5):
        course = course_of(metadata_of(task))
        assert drive(Racer(course, "greedy"), greedy_policy(course)).moves >= task["metadata"]["optimum"] + 2


def test_a_position_is_where_its_moves_lead_and_is_hard_to_guess():
    for task in generate_tasks(10, level=3, positions=True):
        metadata = metadata_of(task)
        state = Racer(course_of(metadata), "", read_plan(metadata.driven, 2)).state
        assert [state.position, state.velocity] == points(task, "Position") + points(task, "Velocity")
        assert 1 <= metadata.losses.count(0) <= 3


def shape_on_a_line(task):
    """What is left to do, without the place or the direction."""
    cities, (_, (speed,), _) = as_asked(task)
    legs = [after - before for (before,), (after,) in itertools.pairwise(cities)]
    ways = [legs, legs[::-1]] if speed == 0 else [legs]
    return min((sign * speed, *(sign * leg for leg in way)) for way in ways for sign in (1, -1))


@pytest.mark.parametrize("count", [6, pytest.param(40, marks=pytest.mark.slow)])
def test_no_problem_comes_twice_or_in_both_splits_even_where_there_are_few(count):
    found = {"train": set(), "test": set()}
    for split, seed, positions in itertools.product(found, (0, 1), (False, True)):
        shapes = set(map(shape_on_a_line, generate_tasks(count, seed=seed, split=split, positions=positions)))
        assert len(shapes) == count
        found[split] |= shapes
    assert not found["train"] & found["test"]


def test_a_problem_is_the_same_when_moved_mirrored_turned_or_driven_backwards():
    cities = [(0, 0), (5, 1), (2, 7), (9, 4)]
    alike = [cities, cities[::-1], [(x + 3, y - 8) for x, y in cities], [(-y, x) for x, y in cities]]
    alike.append([(x, -y) for x, y in cities])
    swapped = [cities[0], cities[2], cities[1], cities[3]]

    def ids(level, courses):
        return {problem_id(LEVELS[level], course, course.start) for course in courses}

    assert len(ids(2, map(CityCourse, alike))) == 1
    assert len(ids(2, map(CityCourse, [cities, swapped]))) == 2
    assert len(ids(4, map(TourCourse, [*alike, swapped]))) == 1
    assert not ids(2, [CityCourse(cities)]) & ids(4, [TourCourse(cities)])

    grid = ["S..#", "#.1F"]
    grids = [grid, [row[::-1] for row in grid], list(map("".join, zip(*grid, strict=True))), ["####", *grid]]
    assert len(ids(5, map(Circuit, grids))) == 1
    assert len(ids(5, map(Circuit, [grid, ["S...", "#.1F"]]))) == 2


def test_the_velocity_turns_with_the_course():
    course = CityCourse([(0, 0), (5, 1)])
    mirrored = CityCourse([(0, 0), (-5, 1)])
    towards = problem_id(LEVELS[2], course, State((0, 0), (1, 0), 1))
    assert problem_id(LEVELS[2], mirrored, State((0, 0), (-1, 0), 1)) == towards
    assert problem_id(LEVELS[2], mirrored, State((0, 0), (1, 0), 1)) != towards


def test_a_seed_decides_the_tasks_and_more_of_them_begin_alike():
    tasks = list(generate_tasks(4, level=2, seed=7))
    assert list(generate_tasks(2, level=2, seed=7)) == tasks[:2]
    assert list(generate_tasks(2, level=2, seed=8)) != tasks[:2]


def test_a_level_that_runs_out_says_how_many_it_has(monkeypatch):
    one_problem = LEVELS[1]._replace(draw=lambda stream: CityCourse([(0,), (stream.choice((3, -3)),)]))
    monkeypatch.setitem(LEVELS, 1, one_problem)
    monkeypatch.setattr(making, "_MOST_DRAWS_IN_VAIN", 50)
    with pytest.raises(LimitError, match="ran out of new tasks for the train split after 1;"):
        list(generate_tasks(3))


@pytest.mark.parametrize("mistake", [{"count": 0}, {"level": 7}, {"seed": -1}, {"split": "validation"}])
def test_a_bad_argument_is_refused_at_once(mistake):
    with pytest.raises(ArgumentError, match=next(iter(mistake))):
        generate_tasks(**{"count": 1} | mistake)
