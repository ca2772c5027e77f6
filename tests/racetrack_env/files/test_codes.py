import base64
import textwrap
import zlib

import pytest

from racetrack_cli.main import main
from racetrack_env import FileError, Racer, load_course, load_replay
from racetrack_env.files.bundled import bundled_replays
from racetrack_env.files.codes import code_of, replay_from_code
from racetrack_env.policies.built_in import drive, random_policy
from racetrack_env.randomness.stream import RandomStream
from solvers import Circuit, CityCourse, TourCourse

COURSES = [
    load_course("kidney"),
    load_course("circuit:77"),
    load_course("oval", slip=0.3),
    load_course("lift-off"),
    Circuit(["S...F", "S.#..", "S...."], "K\u00f6ln <b>", slip=0.2),
    CityCourse([(0,), (-7,), (3,)]),
    TourCourse([(0, 0), (5, 1), (2, 7), (0, 0)], "Star"),
]


def wandering(course):
    racer = Racer(course, "Me", start=course.starts[-1], tags=["undo"])
    return drive(racer, random_policy(course, RandomStream(1)), most_moves=40)


def sealed(body):
    return f"{body}{zlib.crc32(body.encode()):08x}"


@pytest.mark.parametrize("course", COURSES, ids=lambda course: ascii(course.name))
def test_a_code_gives_back_the_course_and_every_state_even_after_a_chat(course):
    racer = wandering(course)
    code = code_of(course, racer)
    for text in (code, f"Beat this!\r\n`{textwrap.fill(code, 30)}`. Good luck"):
        (ghost,) = load_replay(text).racers
        assert (ghost.course, ghost.states, ghost.luck, ghost.tags) == (course, racer.states, racer.luck, {"undo"})
    assert (load_course(code_of(course)), replay_from_code(code_of(course)).racers) == (course, [])


def test_codes_are_short():
    lengths = [len(code_of(course, wandering(course))) for course in COURSES]
    assert max(lengths[:2]) < 90
    assert max(lengths) < 400


def test_any_changed_or_missing_character_is_noticed():
    code = code_of(COURSES[4], wandering(COURSES[4]))
    for place in range(len(code)):
        for damaged in (code[:place], code[:place] + code[place + 1 :], f"{code[:place]}Z{code[place + 1 :]}"):
            if damaged != code:
                with pytest.raises(FileError, match=r"damaged|not a racetrack code"):
                    replay_from_code(damaged)


def packed(content):
    return base64.b64encode(zlib.compress(content, 9, -15), b"+-").decode().rstrip("=")


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("RT3.Nabcdefgh.more", "newer"),
        ("RT1.J" + "A" * 300_000, "too long"),
        (sealed(f"RT1.J{packed(b'[' * 10**7)}..."), "too large"),
        (sealed(f"RT1.J{packed(b'[1]')}..."), "not a course"),
        (sealed("RT1.JAAAAAAAAA..."), "damaged"),
        (sealed(f"RT1.N{base64.b64encode(b'pyproject.toml ').decode()}..."), "does not have"),
        (sealed(f"RT1.N{base64.b64encode(b'oval Oval').decode()}.7.a."), "no such start"),
        (sealed(f"RT1.N{base64.b64encode(b'oval Oval').decode()}.0.z."), "no valid race"),
        (sealed(f"RT1.N{base64.b64encode(b'oval Oval').decode()}.0.a-."), "move 2"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_code_gets_a_clear_message(code, words):
    with pytest.raises(FileError, match=words):
        replay_from_code(code)


def test_the_commands_write_and_take_codes(capsys, tmp_path):
    assert main(["replay", str(bundled_replays()["wet-kidney"]), "--code"]) == 0
    code = capsys.readouterr().out
    (tmp_path / "code.txt").write_text(code)
    for source in (code.strip(), str(tmp_path / "code.txt")):
        assert main(["replay", source, "--verify"]) == 0
        assert "Friend: 67 moves, finished" in capsys.readouterr().out
    assert main(["replay", code[:-9], "--verify"]) == 1
    assert capsys.readouterr().err == "racetrack: the code is damaged or cut short; copy all of it again\n"


def test_a_code_from_a_chat_is_not_taken_for_a_file():
    racer = wandering(COURSES[0])
    code = code_of(racer.course, racer)
    for text in (f"\u201c{code}\u201d", f"*{code}*", f"code:{code}", f"{code[:8]}\n{code[8:]}"):
        assert load_replay(text).racers[0].actions == racer.actions
    for text, words in (
        (code[3:], "those begin with RT1"),
        (code[:10], "cut short"),
        ("runs/RT1.Network.json", "no such"),
    ):
        with pytest.raises(FileError, match=words):
            load_replay(text)


@pytest.mark.parametrize("opening", ["", "RT1.", "RT1.N"])
@pytest.mark.parametrize("load", [load_replay, load_course])
def test_a_huge_code_is_not_echoed(load, opening):
    with pytest.raises(FileError) as refusal:
        load(opening + "a" * 110_000)
    assert len(str(refusal.value)) < 120
