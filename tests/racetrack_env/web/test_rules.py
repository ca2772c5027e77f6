"""The rules are written twice. Seeded moves go through both, and must give the same."""

import collections
import json
import random

import pytest

from game.logic.racing.standings import standings
from racetrack_env import Racer
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.kinds.registry import kind_of
from racetrack_env.web.bundling import SCRIPTS, bundled
from solvers import Circuit, CityCourse, GoalCourse, TourCourse, encode_action
from tests.exhaustive import only_the_first_is_quick

DRIVE = """(text) => {
  %s
  return JSON.stringify(JSON.parse(text).map(({ course, position, visited, moves }) => {
    const rules = rulesOf(course);
    let state = rules.start(position, visited), hitAt;
    return moves.map(([action, [slipped, restart]]) => {
      ({ state, hitAt } = rules.move(state, action, { slipped, restart }));
      const isFinished = rules.isFinished(state);
      const seen = [state.position, state.velocity, state.visited, !!state.crashed, isFinished, hitAt ?? null];
      return isFinished ? seen : [...seen, rules.goal(state), rules.targets(state).due];
    });
  }));
}"""
RANK = """(text) => {
  %s
  return JSON.parse(text).map(({ course, entrants, moments }) => {
    const rules = rulesOf(course);
    const drives = entrants.map((entrant) => new Drive(rules, entrant));
    const rowsAt = (moment) => standings(drives, moment).map((row) => [row.drive.entrant.name, row.place, row.note]);
    return moments.map(rowsAt);
  });
}"""


def cities(chance, course_type=CityCourse):
    """So close together that they repeat, and that one move visits several."""
    dimension = chance.choice((1, 2, 2, 2, 3))
    shift = chance.choice((0, -999_990))
    return course_type([[shift + chance.randrange(5) for _ in range(dimension)] for _ in range(chance.randint(3, 40))])


def tour(chance):
    return cities(chance, TourCourse)


def circuit(chance):
    cells = [*"SSSF12", *chance.choices(".#12F", (6, 1, 2, 2, 2), k=11 * 9 - 6)]
    chance.shuffle(cells)
    return Circuit(
        ["".join(cells[first : first + 11]) for first in range(0, len(cells), 11)],
        laps=chance.randint(1, 6),
        slip=chance.choice((0, 0.3)),
        crash=chance.choice(("end", "stop", "stop", "restart")),
        max_speed=chance.choice((None, None, 2)),
    )


def other_rules(chance):
    """One gateless lap in two, because a lap cannot be driven forward only."""
    lap = circuit(chance)
    changes = {
        "keep_moving": chance.random() < 0.5,
        "walls": chance.choice(("crossed", "landing")),
        "finish": chance.choice(("crossed", "landing")),
    }
    if chance.random() < 0.5:
        return lap.replace(**changes)
    grid = [row.replace("1", ".").replace("2", "#") for row in lap.grid]
    return lap.replace(grid=grid, laps=1, forward_only=True, **changes)


def goal(chance):
    dimension = chance.choice((1, 1, 2))

    def end():
        return [[chance.randint(-most, most) for _ in range(dimension)] for most in (3, 1)]

    return GoalCourse(end(), end())


def steered(course, state, chance):
    """Roughly at the next target, so that races get somewhere."""
    if chance.random() < 0.25:
        return chance.randrange(3**course.dimension)
    aim = due(course, state)[0]
    ways = (to - at - 2 * speed for to, at, speed in zip(aim, state.position, state.velocity, strict=True))
    return encode_action((way > 0) - (way < 0) for way in ways)


def due(course, state):
    if isinstance(course, Circuit | GoalCourse):
        return [scenery_of(course).target(state)[0].tolist()]
    if isinstance(course, TourCourse):
        return [course.cities[index] for index in course.unvisited(state) or [-1]]
    return [course.cities[min(state.visited, course.n_cities - 1)]]


def cuts_a_corner(course, before, after):
    x, y = before.position
    across, up = after.velocity
    is_diagonal = isinstance(course, Circuit) and abs(across) == abs(up) > 0
    return is_diagonal and "#" in (course.mark_at(x + across // abs(across), y), course.mark_at(x, y + up // abs(up)))


def driven(course, chance, met):
    state = course.start
    moves = []
    seen = []
    while not course.is_over(state) and len(moves) < 120:
        action = steered(course, state, chance)
        luck = course.draw_luck(chance.random)
        before = state
        end, crashes = course.travel(state, action, luck)
        state = course.move(state, action, luck)
        moves.append((action, luck))
        seen.append([*state, course.is_finished(state), end if crashes else None])
        if not course.is_finished(state):
            seen[-1] += [kind_of(course).words.goal(course, state), due(course, state)]
        met.update(moves=1, finishes=course.is_finished(state))
        if course.n_targets > 1:
            met.update(several=state.visited > before.visited + 1)
        if isinstance(course, Circuit):
            met.update(walls=crashes, slips=luck.slipped, corners=cuts_a_corner(course, before, state))
    start = {"position": course.start.position, "visited": course.start.visited}
    return {"course": kind_of(course).web.fields(course), **start, "moves": moves}, seen


@pytest.mark.parametrize("make", only_the_first_is_quick(cities, tour, circuit, other_rules, goal))
def test_the_page_moves_as_python_does(browser, make):
    chance = random.Random(0)
    met = collections.Counter()
    courses = [make(chance) for _ in range(300 if make is other_rules else 200)]
    races, expected = zip(*(driven(course, chance, met) for course in courses), strict=True)
    found = browser.new_page().evaluate(DRIVE % bundled(kind_of(courses[0]).web.SCRIPT), json.dumps(races))
    assert json.loads(found) == json.loads(json.dumps(expected))
    assert met["moves"] > 3000
    assert min(met.values()) >= 20, met


def raced(course, chance):
    """Three cars, as the page is told of them, and the game's standings after every third move."""
    racers = [Racer(course, name) for name in "ABC"]
    entrants = []
    for racer in racers:
        while not racer.is_over and racer.moves < 40:
            racer.move(steered(course, racer.state, chance), course.draw_luck(chance.random))
        start = {"position": course.start.position, "visited": course.start.visited}
        luck = [luck._asdict() for luck in racer.luck]
        entrants.append({"name": racer.name, **start, "actions": racer.actions, "luck": luck})
    moments = list(range(1, 41, 3))
    tables = [[[row.racer.name, row.place, row.note] for row in standings(racers, moment)] for moment in moments]
    return {"course": kind_of(course).web.fields(course), "entrants": entrants, "moments": moments}, tables


def islands(chance):
    """A car that jumps, among so many walls that its road is often cut off from the next target."""
    cells = [*"SF12", *chance.choices(".#", (1, 2), k=9 * 7 - 4)]
    chance.shuffle(cells)
    return Circuit(["".join(cells[first : first + 9]) for first in range(0, len(cells), 9)], walls="landing")


@pytest.mark.parametrize("make", only_the_first_is_quick(cities, tour, circuit, islands, goal))
def test_the_page_ranks_cars_as_the_game_does(browser, make):
    chance = random.Random(0)
    courses = [make(chance) for _ in range(20)]
    races, expected = zip(*(raced(course, chance) for course in courses), strict=True)
    script = bundled(kind_of(courses[0]).web.SCRIPT, SCRIPTS / "drive.js", SCRIPTS / "standings.js")
    assert browser.new_page().evaluate(RANK % script, json.dumps(races)) == list(expected)
    notes = {note for tables in expected for table in tables for _, _, note in table}
    assert {"", "1 move behind", "4 moves behind"} <= notes
