import base64
import io

from PIL import Image

from racetrack_env import evaluate, load_course, load_replay, load_suite
from racetrack_env.drawing import theme
from solvers import CityCourse, State, solve


def has_a_trail(shown):
    picture = Image.open(io.BytesIO(base64.b64decode(shown._repr_mimebundle_(include=None)["image/png"])))
    return {color: count for count, color in picture.getcolors(10**6)}.get(theme.racer_color(0), 0) > 300


def test_courses_solutions_and_replays_show_their_pictures():
    for course in map(load_course, ("star", "oval")):
        assert (has_a_trail(course), has_a_trail(solve(course))) == (False, True)
        assert len(course._repr_mimebundle_()["text/plain"]) < 400
    assert has_a_trail(load_replay("grand-tour"))


def test_a_solution_from_the_middle_of_a_race_shows_its_words():
    solution = solve([(0, 0), (5, 0)], start=State((2, 0), (3, 0), 1))
    assert solution._repr_mimebundle_() == {"text/plain": "3 moves, proven optimal"}


def test_an_evaluation_shows_its_table_and_names_stay_text():
    result = evaluate("optimal", CityCourse([(0,), (1,)], "<script>"), repeats=300)
    result.policy = "<b>"
    page = result._repr_html_()
    assert ("<table>" in page, "100.0%" in page, "<script>" in page, "<b>" in page) == (True, True, False, False)
    assert repr(result) == str(result)
    assert len(repr(result)) < 700
    assert repr(load_suite("line")) == "<Suite 'line', edition 1: 200 courses>"
