import itertools
import math

import pytest

from game.logic.editing.circuit_editing import CircuitEditing
from game.logic.editing.city_editing import CityEditing
from game.logic.editing.drafts import GATE, CircuitDraft, CityDraft
from game.logic.editing.editing import run_in_words
from game.logic.progress import saves
from racetrack_env import Racer, load_course
from racetrack_env.drawing.scenery import scenery_of
from solvers import Circuit, CityCourse, CourseError, solve

A, B, C, D = (0, 0), (9, 0), (9, 4), (2, 7)


@pytest.fixture
def cities(patient):
    editing = CityEditing(CityDraft.of(None), None, patient)
    for city in (A, B, C):
        editing.press(city)
    return editing


@pytest.fixture
def circuit(patient):
    return CircuitEditing(CircuitDraft(grid=("#######", *["#.....#"] * 3, "#######")), None, patient)


def test_a_new_city_follows_the_selected_one(cities):
    cities.press(A)
    cities.press(A)
    assert cities.note == "City 1 is selected. New ones follow it."
    cities.press(D)
    assert (cities.cities, cities.selected) == ((A, D, B, C), 1)
    cities.let_go()
    assert cities.note == "New cities go at the end."
    cities.press((5, 5))
    cities.press((10**6 + 1, 0))
    assert (cities.cities, cities.selected) == ((A, D, B, C, (5, 5)), 4)


def test_a_carried_city_is_undone_in_one_step(cities):
    for path in ([B, (9, 1), D], [D, (3, 7)]):
        cities.press(path[0])
        for point in path[1:]:
            cities.cursor_moved(None, point)
        cities.press(path[-1])
    cities.cursor_moved(None, (8, 8))
    seen = [cities.cities]
    for step in (cities.undo, cities.undo, cities.redo):
        step()
        seen.append(cities.cities)
    assert seen == [(A, (3, 7), C), (A, D, C), (A, B, C), (A, D, C)]
    cities.press((1, 1))
    cities.redo()
    assert cities.cities == (A, D, C, (1, 1))


def test_cities_are_reordered_removed_and_joined_into_a_loop(cities):
    assert (cities.can_reorder(-1), cities.can_reorder(1)) == (True, False)
    cities.reorder(-1)
    assert cities.can_reorder(-1)
    cities.reorder(-1)
    assert (cities.cities, cities.can_reorder(-1), cities.can_reorder(1)) == ((C, A, B), False, True)
    cities.reorder(1)
    assert (cities.cities, cities.can_close_loop) == ((A, C, B), True)
    cities.close_loop()
    assert (cities.cities, cities.can_close_loop) == ((A, C, B, A), False)
    cities.press(A)  # of two on one spot, the selected one
    cities.remove()
    cities.remove()
    assert (cities.cities, cities.selected, cities.is_carrying, cities.can_close_loop) == ((A, C), 1, False, True)
    cities.remove()
    assert not cities.can_close_loop
    cities.remove()
    assert (cities.cities, cities.selected, cities.can_reorder(1)) == ((), None, False)


def test_a_draft_is_solved_or_says_why_not(patient):
    editing = CityEditing(CityDraft(cities=(A, A)), None, patient)
    assert (editing.course, editing.solver_run(), editing.why_no_run()) == (None, None, "Place at least two cities.")
    editing.press(B)
    assert (editing.solver_run(), editing.why_no_run()) == (None, "Solving…")
    patient.work()
    assert run_in_words(editing.solver_run()) == ("Optimum: 6 moves", "")
    assert run_in_words(editing.solver_run()._replace(proven=False))[0] == "At most: 6 moves"
    wet = CircuitEditing(CircuitDraft.of(Circuit(["SF."], slip=0.5, crash="stop")), None, patient)
    wet.solver_run()
    patient.work()
    assert run_in_words(wet.solver_run()) == ("Optimum: 2 moves", "on average, with slip")
    out_of_time = wet.solver_run()._replace(moves=1, is_mean=False)
    assert run_in_words(out_of_time) == ("Optimum: 1 move", "if the car never slips")
    assert CircuitEditing(CircuitDraft.of(None), None, patient).why_no_run() == "Paint some road."


def test_saving_replaces_only_the_drafts_own_file_unasked(cities, patient):
    assert (cities.status, cities.file_in_the_way("Trip")) == ("not saved", None)
    path = cities.save_as("Trip")
    assert (cities.status, load_course(path)) == ("saved", CityCourse([A, B, C], "Trip"))
    cities.press(D)
    assert (cities.status, cities.file_in_the_way("Trip")) == ("not saved", None)
    assert load_course(cities.save_as("Trip")).n_cities == 4
    copy = CityEditing(CityDraft.of(load_course(path)), None, patient)
    assert (copy.status, copy.has_changes, copy.file_in_the_way("trip")) == ("not saved", False, path)
    assert saves.saved_files(saves.COURSES) == [path]
    copy.press((1, 1))
    copy.drop_changes()
    assert not copy.has_changes


@pytest.mark.parametrize(
    "course", [Circuit(["S12F"], "Mine", laps=3, slip=0.2, crash="end", max_speed=2), CityCourse([A, B], "Mine")]
)
def test_a_draft_keeps_all_of_its_course(course):
    draft = CircuitDraft if isinstance(course, Circuit) else CityDraft
    assert draft.of(course).course() == course


def test_the_brush_is_round_and_a_stroke_has_no_gaps():
    blank = CircuitDraft(grid=("#" * 9,) * 6)
    assert blank.painted((2, 2), (3, 2), ".", 5).grid == (
        "#########",
        "#....####",
        "......###",
        "......###",
        "......###",
        "#....####",
    )
    assert blank.painted((9, 6), (3, 0), ".", 1).grid == (
        "########.",
        "#######.#",
        "######.##",
        "#####.###",
        "####.####",
        "###.#####",
    )
    assert blank.painted((0, 0), (0, 0), ".", 3).grid[-3:] == ("#########", "..#######", "..#######")


def test_the_pen_paints_only_while_it_is_down(circuit):
    circuit.choose("#")
    brushes = [circuit.change_brush() or circuit.brush for _ in range(6)]
    assert brushes == [7, 1, 3, 5, 7, 1]
    for x in (1, 4):
        circuit.press((x, 3))
        circuit.cursor_moved((x, 3), (x, 2))
        circuit.press((x, 2))
        circuit.cursor_moved((x, 2), (x, 1))
    assert circuit.history.now.grid[1:4] == ("##..#.#", "##..#.#", "#.....#")
    circuit.undo()
    assert circuit.history.now.grid[1:4] == ("##....#", "##....#", "#.....#")


def test_marks_run_from_wall_to_wall_and_are_taken_away_by_their_like(circuit):
    def place(tool, *cells):
        circuit.choose(tool)
        for cell in cells:
            circuit.press(cell)
        return circuit.history.now.grid[1:4]

    place("S", (1, 1), (1, 3), (1, 2), (1, 3))
    place("F", (4, 1), (5, 3))
    assert place(GATE, (2, 1), (3, 2), (4, 3)) == ("#.123F#", "#S123F#", "#S123F#")
    assert place(GATE, (2, 2)) == ("#..12F#", "#S.12F#", "#S.12F#")
    assert place("F", (5, 1))[0] == "#..12.#"
    with pytest.raises(CourseError, match="put it on the road"):
        place("S", (0, 0))
    with pytest.raises(CourseError, match="at most 9 gates"):
        CircuitDraft(grid=("123456789.",)).placed((9, 0), GATE)


def test_the_rules_go_round_and_more_room_moves_no_cell(circuit):
    def after(rule, count):
        return [circuit.change_rule(rule) or getattr(circuit.history.now.rules, rule) for _ in range(count)]

    assert (after("laps", 4), after("slip", 3)) == ([2, 3, 5, 1], [0.1, 0.2, 0])
    assert sorted(after("crash", 3)) == ["end", "restart", "stop"]
    circuit.enlarge()
    assert (len(circuit.history.now.grid), circuit.history.now.mark_at((1, 1))) == (9, ".")
    assert CircuitDraft(grid=("S.", ".F")).enlarged().grid == (*["######"] * 4, "S.####", ".F####")


def test_a_city_is_removed_alone(cities):
    cities.press(A)
    cities.remove()
    assert cities.cities == (B, C)


def test_a_line_takes_the_shorter_way_across_and_may_touch_the_edge():
    assert CircuitDraft(grid=("...",) * 5).placed((1, 2), "F").grid == ("...", "...", "FFF", "...", "...")
    assert CircuitDraft(grid=(".....",) * 3).placed((0, 0), "F").grid == ("F....",) * 3
    assert CircuitDraft(grid=("###",) * 3).painted((2, 2), (2, 2), ".", 3).grid == ("#..", "#..", "###")


def drawn(patient, *strokes):
    editing = CircuitEditing(CircuitDraft(), None, patient)
    for stroke in strokes:
        editing.apply(stroke[0])
        for start, end in itertools.pairwise(stroke):
            editing.paint(start, end)
        editing.end_stroke()
    return editing


def curve(turns, x_waves=1, y_waves=1):
    angles = (math.tau * turns * step / 60 + 0.4 for step in range(61))
    return [
        (round(22 + 17 * math.cos(x_waves * angle)), round(16 + 11 * math.sin(y_waves * angle))) for angle in angles
    ]


@pytest.mark.parametrize(
    "strokes",
    [[curve(1)], [curve(-1)], [curve(1.15)], [curve(0.97)], [curve(0.55), curve(-0.55)], [curve(1, y_waves=2)]],
    ids=["anticlockwise", "clockwise", "overshot", "nearly closed", "in two strokes", "a figure of eight"],
)
def test_a_painted_loop_is_a_finished_lap_that_cannot_be_cut(patient, strokes):
    editing = drawn(patient, *strokes)
    positions = solve(editing.course).trajectory.positions()
    for far_corner in ((36, 22), (8, 22), (8, 10), (36, 10)):
        assert min(math.dist(position, far_corner) for position in positions) < 8
    editing.undo()
    assert set("".join(editing.history.now.grid)) <= set("#.")


def test_a_lap_runs_the_way_that_it_was_drawn_and_an_open_road_is_left_bare(patient):
    for turns in (1, -1):
        x, y = (solve(drawn(patient, curve(turns)).course).trajectory.positions() - (22, 16)).T
        assert turns * (x[:-1] * y[1:] - x[1:] * y[:-1]).sum() > 0
    assert set("".join(drawn(patient, curve(0.8)).history.now.grid)) == set("#.")


@pytest.mark.parametrize("turns", [1, -1], ids=["anticlockwise", "clockwise"])
@pytest.mark.parametrize("extra", [[], [[(22, 16), (23, 16)]]], ids=["alone", "round an island"])
def test_a_loop_in_two_strokes_runs_the_way_that_it_was_drawn(patient, turns, extra):
    loop = curve(turns)
    course = drawn(patient, loop[:36], *extra, loop[32:]).course
    x, y = (solve(course).trajectory.positions() - (22, 16)).T
    assert turns * (x[:-1] * y[1:] - x[1:] * y[:-1]).sum() > 0


def test_quick_strokes_that_overshoot_get_a_straight_finish(patient):
    out = [(21, 4), (32, 5), (39, 9), (40, 16), (38, 23), (32, 27), (21, 27)]
    back = [(22, 27), (12, 26), (5, 22), (3, 16), (5, 9), (12, 5), (22, 4)]
    assert len({x for x, _ in drawn(patient, out, back).course.cells("F")}) == 1


def test_an_arrow_never_points_along_its_gate():
    slanting = Circuit(["#######....F", "#####......#", "###......###", "#111111111##", ".....#######", "S...########"])
    across, up = scenery_of(slanting).headings["1"]
    assert (across > 0, up > 0) == (True, True)


def test_a_start_and_a_finish_placed_by_hand_on_a_loop_get_gates(patient):
    editing = CircuitEditing(CircuitDraft(grid=("." * 12, *[".." + "#" * 8 + ".."] * 5, "." * 12)), None, patient)
    for tool, cell in (("F", (5, 0)), ("S", (7, 0))):
        editing.choose(tool)
        editing.apply(cell)
    assert (editing.course.targets, solve(editing.course).length > 10) == ("123F", True)


def test_the_editors_optimum_is_the_races_gold(patient, manage):
    staggered = Circuit(["...S..F", "S.....F", "S.....F"], crash="stop")
    editing = CircuitEditing(CircuitDraft.of(staggered), None, patient)
    editing.solver_run()
    patient.work()
    assert (solve(staggered).length, editing.solver_run().moves, manage(Racer(staggered, "You")).optimum) == (2, 3, 3)
