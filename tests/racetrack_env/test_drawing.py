import itertools
import math
import os
import runpy
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageSequence

from racetrack_env import FileError, Racer, Replay, load_course, load_replay
from racetrack_env.drawing import theme, trails
from racetrack_env.drawing.ansi import board_text
from racetrack_env.drawing.board import cars_of, draw_board, fitted_views
from racetrack_env.drawing.canvas import Box
from racetrack_env.drawing.cars import heading
from racetrack_env.drawing.export import export_replay
from racetrack_env.drawing.notes import Notes
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.scenery import scenery_of
from racetrack_env.drawing.surface import SurfaceCanvas
from racetrack_env.drawing.svg import SvgCanvas
from racetrack_env.drawing.trails import Car
from racetrack_env.drawing.view import View
from racetrack_env.files.bundled import bundled_replays
from racetrack_env.files.replays import replay_fields
from racetrack_env.kinds.circuits import grid_picture
from racetrack_env.kinds.circuits.grid_picture import wall_outline
from solvers import Circuit, CityCourse, State, TourCourse, solve


def test_the_sample_replays_are_what_their_script_makes():
    samples = runpy.run_path(Path(__file__).parents[2] / "tools" / "make_replays.py")["samples"]()
    assert {name: replay_fields(load_replay(name)) for name in bundled_replays()} == {
        name: replay_fields(replay) for name, replay in samples.items()
    }


@pytest.mark.parametrize("name", bundled_replays())
def test_a_picture_shows_every_racer(name, tmp_path):
    replay = load_replay(name)
    replay.racers = [racer.copy("Car") for racer in replay.racers]  # Optimal's ink could not be told from a wall's
    with Image.open(export_replay(replay, tmp_path / "race.png")) as picture:
        board = np.asarray(picture)[60:]
    assert all((board == color).all(axis=2).sum() > 100 for color in ((0, 114, 178), (213, 94, 0)))


LINE = CityCourse([(0, 0), (2, 0)])
HOP = Replay(LINE, [Racer(LINE, "A", [7, 4, 1])])


def reach_of_the_first_racer(frame):
    """How far to the right its colour goes on the board."""
    distances = np.abs(np.asarray(frame.convert("RGB"), int)[60:] - (0, 114, 178)).sum(axis=2)
    return np.flatnonzero((distances < 60).any(axis=0)).max()


def test_a_gif_plays_the_race_forward_and_rests_at_the_end(tmp_path):
    with Image.open(export_replay(HOP, tmp_path / "race.gif")) as film:
        frames = [(reach_of_the_first_racer(frame), frame.info["duration"]) for frame in ImageSequence.Iterator(film)]
    reaches, durations = zip(*frames, strict=True)
    assert all(earlier < later for earlier, later in itertools.pairwise(reaches[:9]))
    assert (durations[0], sum(durations), film.info["loop"]) == (50, 12 * 50 + 2000, 0)


def test_an_mp4_plays_the_race_forward_and_rests_at_the_end(tmp_path):
    ffmpeg = pytest.importorskip("imageio_ffmpeg", reason="needs the video extra")
    path = export_replay(HOP, tmp_path / "race.mp4")
    assert ffmpeg.count_frames_and_secs(str(path)) == (13 + 40, pytest.approx(53 / 20, abs=0.15))
    subprocess.run(
        [ffmpeg.get_ffmpeg_exe(), "-v", "error", "-i", path, "-frames:v", "9", tmp_path / "%d.bmp"], check=True
    )
    start, middle, end = (reach_of_the_first_racer(Image.open(tmp_path / f"{number}.bmp")) for number in (1, 5, 9))
    assert start + 25 < middle < end - 25


def test_names_stay_text_in_svg(tmp_path):
    course = CityCourse([(0, 0), (2, 0)], "</text><script>\x00")
    root = ElementTree.parse(export_replay(Replay(course, [Racer(course, "<b>&", [7])]), tmp_path / "a.svg")).getroot()
    assert not any("script" in element.tag for element in root.iter())
    assert {"Racetrack \u00b7 </text><script>\\x00", "<b>&: 1 move, not finished"} <= {
        element.text for element in root.iter()
    }


def test_an_export_overwrites_nothing_unasked(tmp_path):
    (tmp_path / "a.svg").write_text("mine")
    with pytest.raises(FileError, match="exists"):
        export_replay(load_replay("orbit"), tmp_path / "a.svg")
    assert (tmp_path / "a.svg").read_text() == "mine"


def test_a_car_crashes_exactly_where_it_passes_through_the_ink():
    circuit = load_course("harbour", crash="end")
    walls = np.array([[mark == "#" for mark in row] for row in reversed(circuit.grid)]).T
    outline = wall_outline(walls)
    rng = np.random.default_rng(0)
    road = np.argwhere(~walls)
    crashes = 0
    for cell, velocity in zip(rng.permutation(road)[:400], itertools.cycle(rng.integers(-5, 6, (97, 2))), strict=False):
        state = State(tuple(cell.tolist()), tuple(velocity.tolist()))
        end, crashed = circuit.travel(state, 4)
        line = cell + (np.arange(1000)[:, np.newaxis] + 0.5) / 1000 * velocity
        assert crashed == any(circuit.mark_at(x, y) == "#" for x, y in np.unique(np.rint(line).astype(int), axis=0))
        if crashed:
            crashes += 1
            assert ((outline[:, :2] - 1e-9 <= end) & (end <= outline[:, 2:] + 1e-9)).all(axis=1).any()
    assert 50 < crashes < 350


def slanting_road(side):
    rows = [("#" * max(0, row - 3) + "." * 7).ljust(side, "#")[:side] for row in range(1, side - 1)]
    return Circuit([*reversed(rows), "S" + "#" * (side - 2) + "F"])


def test_a_large_circuit_from_afar_shows_its_road_where_it_is():
    circuit = slanting_road(1200)
    surface = pygame.Surface((400, 400))
    (view,) = fitted_views(scenery_of(circuit).landmarks, Box(0, 0, 400, 400))
    for scale, center in ((view.scale, view.center), (1.5, (700, 690))):
        view.scale = scale
        view.center = center
        draw_board(SurfaceCanvas(surface), view, circuit, [], None)
        on_road, off_road = (surface.get_at(view.spot(position))[:3] for position in ((720, 720), (740, 700)))
        assert off_road == (214, 226, 203)
        assert on_road != pytest.approx(off_road, abs=8)


@pytest.mark.parametrize("scale", [0.3, 0.7, 1.5, 2.6, 4.7])
def test_the_edge_of_the_road_has_no_gap_from_afar(scale):
    """Pixels that touch at a corner count as joined, so an edge that breaks into dashes joins road and grass."""
    across, up = np.mgrid[-200:200, -200:200]
    is_road = abs(np.hypot(across, up) - 180) < 12
    picture = grid_picture.GridPicture(["".join(row) for row in np.where(is_road, ".", "#")])
    side = round(400 * scale)
    surface = pygame.Surface((side, side))
    surface.fill(theme.PAPER)
    picture.draw(SurfaceCanvas(surface), View(Box(0, 0, side, side), (0, 1), (200, 200), scale), None)
    is_open = pygame.surfarray.array3d(surface).sum(axis=2) > 450
    regions = pygame.mask.from_threshold(pygame.surfarray.make_surface(np.dstack([255 * is_open] * 3)), "white", "gray")
    assert len(regions.connected_components(minimum=100)) == 3  # the grass outside, the road, and the grass inside


def test_a_large_circuit_in_text_keeps_its_road():
    rows = board_text(Racer(slanting_road(200), "a")).splitlines()[1:]
    assert [row.find(".") for row in rows[5:45:10]] == pytest.approx([44, 34, 24, 14], abs=1.5)


@pytest.mark.skipif(os.name != "posix", reason="the encoder is a shell script")
@pytest.mark.parametrize(
    ("script", "words"),
    [
        ('cat >/dev/null; for last; do :; done; echo half >"$last"; echo No space left >&2; exit 1', "No space left"),
        ("exit 3", "exit status 3"),
        ("exit 0", "exit status 0"),
    ],
    ids=["at the end", "at once", "without reading the frames"],
)
def test_a_film_whose_encoder_fails_is_not_written(tmp_path, monkeypatch, script, words):
    pytest.importorskip("imageio_ffmpeg", reason="needs the video extra")
    (tmp_path / "ffmpeg").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "ffmpeg").chmod(0o755)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(tmp_path / "ffmpeg"))
    course = CityCourse([(0, 0), (1, 0)])
    with pytest.raises(FileError, match=rf"film\.mp4: the video encoder failed: {words}"):
        export_replay(Replay(course, [Racer(course, "You", [7, 1])]), tmp_path / "film.mp4")
    assert [path.name for path in tmp_path.iterdir()] == ["ffmpeg"]


@pytest.mark.parametrize("name", ["kidney", "harbour"])
def test_hatching_lies_on_the_walls_and_nowhere_else(name):
    circuit = load_course(name)
    surface = pygame.Surface((1500, 1100))
    (view,) = fitted_views(scenery_of(circuit).landmarks, Box(0, 0, 1500, 1100))
    draw_board(SurfaceCanvas(surface), view, circuit, [], None)
    pixels = pygame.surfarray.array3d(surface)
    seen = {True: set(), False: set()}
    for x, y in itertools.product(range(circuit.width), range(circuit.height)):
        (left, top), (right, bottom) = (map(round, view.spot((x + way, y - way))) for way in (-0.5, 0.5))
        seen[circuit.mark_at(x, y) == "#"] |= set(
            map(tuple, pixels[left + 2 : right - 2, top + 2 : bottom - 2].reshape(-1, 3))
        )
    of_walls = {grid_picture._GRASS, grid_picture._HATCHING}
    assert (seen[True] & of_walls, seen[False] & of_walls) == (of_walls, set())
    assert theme.PAPER not in seen[True]


def drawn(replay, moment=math.inf):
    surface = pygame.Surface((700, 400))
    (view,) = fitted_views(scenery_of(replay.course).landmarks, Box(0, 0, 700, 400))
    draw_board(SurfaceCanvas(surface), view, replay.course, cars_of(replay, moment), None)
    return view, pygame.surfarray.array3d(surface)


def test_racers_on_the_very_same_line_can_all_be_seen():
    course = CityCourse([(0, 0), (16, 0)])
    replay = Replay(course, [Racer(course, name, [7] * 4) for name in "ABCD"])
    view, pixels = drawn(replay)
    (trail_x, _), (car_x, _) = (map(round, view.spot((x, 0))) for x in (5, 10))
    for car in cars_of(replay):
        is_own = (pixels == car.color).all(axis=2)
        assert (is_own[trail_x - 20 : trail_x + 20].sum() > 25, is_own[car_x - 22 : car_x + 22, :].sum() > 100) == (
            True,
            True,
        )


def test_cars_that_share_a_cell_stay_on_it():
    course = Circuit(["#" * 12, "S..........F", "#" * 12])
    replay = Replay(course, [Racer(course, name) for name in "ABCDE"])
    view, pixels = drawn(replay)
    for car in cars_of(replay):
        own_pixels = np.argwhere((pixels == car.color).all(axis=2))
        assert len(own_pixels) > 40
        assert np.abs(own_pixels - view.spot((0, 1))).max() <= view.scale / 2


@pytest.mark.parametrize("course_type", [CityCourse, TourCourse])
def test_the_flag_covers_no_city_and_the_bay_shows_around_a_car_that_stops_in_it(course_type):
    """The third city is where the flag would stand by itself."""
    course = course_type([(-30, 0), (-30, 9), (1, 3), (0, 0)])
    racer = Racer(course, "A", solve(course).trajectory.actions())
    canvas = SvgCanvas((700, 400))
    (view,) = fitted_views(scenery_of(course).landmarks, canvas.box)
    scenery_of(course).draw_signs(canvas, view, None)
    rectangles = ElementTree.fromstring(canvas.document()).iterfind(".//{*}rect")
    flag = [Box(*(float(shape.get(name)) for name in ("x", "y", "width", "height"))) for shape in rectangles]
    assert flag
    assert not any(part.inset(-10).holds(view.spot(city)) for part in flag for city in course.cities)

    view, pixels = drawn(Replay(course, [racer]))
    x, y = map(round, view.spot((0, 0)))
    for across, down in ((22, 0), (-22, 0), (0, 22), (0, -22)):
        assert pixels[x + across, y + down].sum() < 450


def test_a_picture_gives_the_rules_that_cannot_be_seen_and_not_the_size(tmp_path):
    text = export_replay(Replay(load_course("oval", laps=2)), tmp_path / "a.svg").read_text(encoding="utf-8")
    assert ">2 laps, a crash restarts the lap<" in text


def test_skid_marks_lie_only_under_braking():
    course = CityCourse([(0, 0), (16, 0)])
    view, pixels = drawn(Replay(course, [Racer(course, "A", [7] * 4 + [1] * 2)]))
    marked = np.flatnonzero((pixels == trails._SKID_COLOR).all(axis=2).sum(axis=1) >= 4)
    assert [view.to_plane((x, 0))[0] for x in marked[[0, -1]]] == pytest.approx([10, 14.4], abs=0.1)


def test_a_car_turns_smoothly_and_keeps_its_heading_at_rest():
    course = CityCourse([(0, 0), (0, 9)])
    racer = Racer(course, "A", [7, 2, 3])
    view, _ = drawn(Replay(course, [racer]))
    degrees = [round(math.degrees(heading(view, Car(racer, theme.BLUE, moment)))) for moment in (0, 1, 1.225, 2, 3)]
    assert degrees == [-90, 0, -45, -90, -90]


@pytest.mark.parametrize("name", ["oval", "kidney", "grand-prix", "harbour", "hairpins", "figure-eight", "circuit:3"])
def test_direction_arrows_point_along_clear_road(name):
    circuit = load_course(name)
    scenery = scenery_of(circuit)
    assert list(scenery.headings) == ["S", *circuit.targets[:-1]]
    for mark, way in scenery.headings.items():
        middle = scenery._picture.middle(mark)
        assert all(circuit.mark_at(*np.rint(middle + far * way).astype(int)) != "#" for far in np.arange(0, 4, 0.3))


def test_a_rival_keeps_its_colour_whoever_else_races():
    def colours(*names):
        racers = [Racer(LINE, name, tags=[] if name.startswith("Player") else ["rival"]) for name in names]
        return {car.racer.name: car.color for car in cars_of(Replay(LINE, racers))}

    few = colours("Player 1", "Pro")
    many = colours("Player 1", "Player 2", "Guest", "Optimal", "Rookie", "Pro", "Club")
    assert few.items() <= many.items()
    assert len(set(many.values())) == 7


def test_optimal_has_its_own_colour_in_a_replay_that_marks_no_rivals():
    racers = [Racer(LINE, name) for name in ("Greedy", "Optimal", "Stop and go")]
    assert [car.color for car in cars_of(Replay(LINE, racers))] == [theme.BLUE, theme.INK, theme.GREEN]


def test_optimal_differs_from_every_other_rival_even_in_grey():
    def grey(color):
        return Image.new("RGB", (1, 1), color).convert("L").getpixel((0, 0))

    racers = [Racer(LINE, name, tags=["rival"]) for name in ("Optimal", "Pro", "Club", "Rookie", "Your best")]
    optimal, *others = (grey(car.color) for car in cars_of(Replay(LINE, racers)))
    assert min(others) - optimal > 60


def test_an_export_names_the_game_and_the_medal_and_marks_the_mistakes(tmp_path):
    text = export_replay(HOP, tmp_path / "a.svg", notes=Notes({1: 2}, "Silver", True)).read_text(encoding="utf-8")
    assert (">Racetrack \u00b7 Silver, with help<" in text, ">+2<" in text) == (True, True)


def test_people_keep_their_colours_whoever_is_first():
    course = load_course("star")
    one = Racer(course, "Player 1")
    two = Racer(course, "Player 2")
    rival = Racer(course, "Pro", tags=["rival"])
    colors = [
        {car.racer: car.color for car in cars_of(Replay(course, [*people, rival]))}
        for people in ([one, two], [two, one])
    ]
    assert colors[0] == colors[1]
    assert colors[0][one] != colors[0][two]


def test_gate_labels_are_written_in_the_order_of_the_race(tmp_path):
    path = export_replay(Replay(Circuit(["S.1.2.3.4.5.6.7.8.9.F"])), tmp_path / "gates.svg")
    texts = [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]
    assert "".join(text for text in texts if len(text) == 1) == "S123456789"
