import math

import pytest

from game.logic.progress.campaign import campaign
from game.logic.rivals import solver_jobs
from game.logic.rivals.driving import LEVELS, Rival, best_way_on, level_drive
from game.logic.rivals.solver_process import JobContext
from racetrack_env import Racer, load_course
from solvers import Circuit, CityCourse

MORE = [course for course in campaign()[4:] if not isinstance(course, Circuit) or course.width < 56]
COURSES = [*campaign()[:4], *(pytest.param(course, marks=pytest.mark.slow) for course in MORE)]
ROAD = Circuit(["." * 29 + "F", "S" + "." * 28 + "F", "." * 29 + "F"])


def lengths(racer):
    return [math.dist(tail, head) for tail, head in racer.segments().tolist()]


@pytest.mark.parametrize("course", COURSES, ids=lambda course: course.name)
def test_the_levels_rank_in_order_and_are_slower_but_not_lost(course):
    oracle = course.oracle()
    optimal = Rival(course, oracle, None).drive(Racer(course, "Optimal"), seed=1)
    rookie, club, pro = drives = [level_drive(course, oracle, level, seed=1) for level in LEVELS]
    assert rookie.moves > club.moves > pro.moves > optimal.moves == oracle.moves_left(course.start)
    assert max(lengths(rookie)) < max(lengths(optimal))
    for drive, level in zip(drives, LEVELS.values(), strict=True):
        assert drive.finished
        assert not drive.crashes()
        assert sum(lengths(drive)) <= 1.05 * sum(lengths(optimal))
        assert drive.moves - optimal.moves <= max(level.fewest_moves_lost, round(level.share_lost * optimal.moves))


def test_on_the_first_course_everyone_drives_straight_at_each_city():
    context = JobContext(load_course("first-steps"))
    drives = [solver_jobs.rival(context, level, {}, seed=0) for level in LEVELS]
    drives.append(solver_jobs.solver_run(context, seed=0).racer)
    assert [(drive.name, drive.moves, sum(lengths(drive))) for drive in drives] == [
        ("Rookie", 14, 15),
        ("Club", 12, 15),
        ("Pro", 11, 15),
        ("Optimal", 10, 15),
    ]


def test_hints_and_the_best_line_drive_straight_too():
    context = JobContext(CityCourse([(0, 0), (9, 0), (9, 6)]))
    hinted = Racer(context.course, "You")
    while not hinted.is_over:
        hinted.move(solver_jobs.state_values(context, hinted.state, is_for_a_hint=True).best)
    line = solver_jobs.best_line(context, hinted, 0, is_a_mistake=False).line
    assert [(drive.moves, sum(lengths(drive))) for drive in (hinted, line)] == [(10, 15), (10, 15)]


@pytest.mark.parametrize("level", [None, *LEVELS.values()])
def test_a_rival_whose_move_is_not_allowed_takes_the_best_that_is(level):
    oracle = ROAD.oracle()
    rival = Rival(ROAD, oracle, level)
    racer = Racer(ROAD, "Rival")
    while not racer.is_over:
        wanted = rival.action(racer)
        assert rival.action(racer, range(9)) == rival.action(racer)
        allowed = set(range(9)) - {wanted, rival.action(racer)} if racer.moves % 2 else set(range(9))
        action = rival.action(racer, allowed)
        costs = oracle.action_costs(racer.state)
        assert action in allowed
        if len(allowed) < 9:
            assert costs[action] == min(costs[other] for other in allowed)
        racer.move(action)
    assert racer.finished


def test_being_held_up_costs_a_level_moves_on_top_of_its_own():
    oracle = ROAD.oracle()
    rival = Rival(ROAD, oracle, LEVELS["rookie"])
    racer = Racer(ROAD, "Rookie")
    for _ in range(3):
        racer.move(rival.action(racer, allowed=[4]))
    assert rival.drive(racer, seed=0).moves == 3 + level_drive(ROAD, oracle, "rookie", seed=0).moves


def test_a_rival_can_take_over_a_drive_or_have_moves_taken_back():
    oracle = ROAD.oracle()
    rival = Rival(ROAD, oracle, LEVELS["rookie"])
    whole = rival.drive(Racer(ROAD, "Rookie"), seed=0)
    for driver in (rival, Rival(ROAD, oracle, LEVELS["rookie"])):
        assert driver.drive(whole.copy(moves=5), seed=0).moves == whole.moves


def test_the_best_way_on_may_begin_with_one_of_some_moves():
    line = best_way_on(ROAD.oracle(), Racer(ROAD, "You"), most_moves=99, allowed=[4, 5])
    assert (line.actions[0], line.moves, line.finished) == (4, 1 + ROAD.oracle().moves_left(ROAD.start), True)
