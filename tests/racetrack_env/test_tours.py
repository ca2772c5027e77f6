import json

import gymnasium as gym
import numpy as np
import pytest

from racetrack_cli.main import main
from racetrack_env import (
    FileError,
    OptimalPolicy,
    Racer,
    evaluate,
    generate_dataset,
    import_replays,
    load_course,
    load_replay,
    random_tour,
    save_course,
)
from racetrack_env.drawing.ansi import board_text
from racetrack_env.files.course_json import course_key
from solvers import CourseError, TourCourse, solve
from tests.racetrack_env.envs.kinds import CITIES, TOUR, finish

SQUARE = [(0, 0), (4, 4), (4, 0), (0, 4)]


@pytest.mark.parametrize(
    "shape", [{}, {"dimension": 3, "n_cities": 5, "size": 4}, {"n_cities": 6, "closed": False}], ids=str
)
def test_a_seed_gives_the_same_tour_in_python_and_in_the_environment(shape):
    env = gym.make(TOUR, **shape).unwrapped
    assert all(env.reset(seed=seed) and env.course.cities == random_tour(seed, **shape).cities for seed in range(200))
    assert load_course("tour:5:6:9") == random_tour(5, n_cities=6, size=9)


def test_the_observation_lists_the_cities_left_with_the_nearest_first():
    env = gym.make(TOUR, cities=[(0, 0), (9, 9), (1, 0), (-3, 0), (0, 2), (5, 5)], observation="integer")
    assert env.reset()[0].tolist() == [0, 0, 1, 0, 1, 0, 2, 1, -3, 0, 1, 9, 9, 1, 5, 5, -1]
    observation, reward, _, _, info = env.step(7)
    assert observation.tolist() == [1, 0, -1, 2, 1, -4, 0, 1, 8, 9, 1, 4, 5, -1, 0, 0, 0]
    assert (reward, info["visited"], env.unwrapped.state.visited.cities) == (9, 2, {0, 2})


def test_the_best_return_is_the_shortest_tour_and_shaping_only_adds_a_constant():
    returns = {}
    for reward in ("default", "shaped"):
        env = gym.make(TOUR, cities=SQUARE, closed=True, reward=reward)
        env.reset()
        potential = env.unwrapped.races.records["estimate"].item()
        returns[reward] = sum(finish(env, OptimalPolicy(env))[0]) - potential
    assert returns == pytest.approx(dict.fromkeys(returns, 40 - solve([*SQUARE, (0, 0)], any_order=True).length))


def test_a_longer_tour_can_be_given_at_a_reset_and_each_kind_keeps_to_its_environment():
    env = gym.make(TOUR, n_cities=2, lookahead=2)
    env.reset(options={"cities": random_tour(0, n_cities=6)})
    assert len(finish(env, OptimalPolicy(env))[0]) == solve(random_tour(0, n_cities=6)).length
    with pytest.raises(CourseError, match=TOUR):
        gym.make(CITIES, cities="tour:0")


def test_the_command_gives_the_order_and_a_replay_that_verifies(tmp_path, capsys):
    (cities := tmp_path / "square.csv").write_text("x,y\n0,0\n40,40\n40,0\n0,40\n")
    command = ["solve", str(cities), "--closed", "--any-order"]
    assert main([*command, "--json", "--replay", str(tmp_path / "run.json")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["order"] in ([0, 2, 1, 3, 4], [0, 3, 1, 2, 4])
    assert (printed["optimal"], printed["version"]) == (True, 2)
    (racer,) = load_replay(tmp_path / "run.json").racers
    assert (racer.finished, racer.moves, type(racer.course)) == (True, printed["length"], TourCourse)
    assert main(command) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "square: 4 cities in 2D, in any order and back"
    assert lines[2] in ("Order: 1 3 2 4 1", "Order: 1 4 2 3 1")
    assert [row.split()[0] for row in lines[5:]] == lines[2].split()[1:]


def test_a_tour_is_another_race_than_its_listed_order_and_keeps_to_its_file(tmp_path):
    tour = TourCourse(SQUARE, "Square")
    assert course_key(tour) != course_key(tour.listed)
    save_course(tour, tmp_path / "tour.json")
    assert load_course(tmp_path / "tour.json") == tour
    assert load_course(tmp_path / "tour.json", closed=True, scale=2) == TourCourse(
        2 * tour.closed().coordinates(), "Square"
    )
    with pytest.raises(FileError, match="only cities"):
        load_course("oval", any_order=True)


def test_a_labelled_dataset_verifies_and_its_replays_import(tmp_path):
    settings = {"env_id": TOUR, "env_arguments": {"n_cities": 5, "size": 9}, "labels": True}
    dataset = generate_dataset(tmp_path / "made", 6, policy={"optimal": 2, "noisy:0.2": 1, "greedy": 1}, **settings)
    dataset.verify()
    for episode in dataset:
        assert episode.optimum == episode.cost_to_go[0] == solve(episode.course.cities, any_order=True).length
    imported = import_replays(tmp_path / "imported", [dataset[0].replay()], labels=True)
    assert np.array_equal(imported[0].action_costs, dataset[0].action_costs)


def test_the_board_as_text_marks_what_is_visited():
    racer = Racer(TourCourse([(0, 0), (3, 0), (1, 0), (0, 1), (3, 1)]), "You", [7, 4])
    assert board_text(racer).splitlines()[1:] == ["o..F", "++@o"]


def test_regret_tells_a_bad_order_from_bad_driving():
    tour = TourCourse([(0, 0), (20, 20), (20, 0), (0, 20), (0, 0)])
    moves = iter(solve(tour.listed).trajectory.actions())
    (crossing,), (slow,) = evaluate(lambda _: next(moves), tour).episodes, evaluate("stop-and-go", tour).episodes
    assert (crossing.order_loss, crossing.driving_loss) == (solve(tour.listed).length - solve(tour).length, 0)
    assert (slow.order_loss, slow.driving_loss) == (0, sum(slow.regrets))
    assert min(crossing.order_loss, slow.driving_loss) > 0
    assert "lost to order" in str(evaluate("greedy", tour))
