"""A replay as a picture, a film or a web page. No display is needed."""

import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from racetrack_env.drawing.board import draw_picture
from racetrack_env.drawing.canvas import Canvas
from racetrack_env.drawing.notes import NO_NOTES, Notes
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.surface import SurfaceCanvas
from racetrack_env.drawing.svg import SvgCanvas
from racetrack_env.errors import FileError, import_extra
from racetrack_env.files.course_json import save_course
from racetrack_env.files.replays import save_replay
from racetrack_env.files.storage import PathLike, check_writable, replacing
from racetrack_env.replay import Replay
from racetrack_env.web.page import page_of
from solvers import Course

_STILL_SIZE = (1000, 760)
_FILM_SIZE = (800, 608)
_FRAMES_PER_SECOND = 20
_FRAMES_PER_MOVE = 4
_MOST_FRAMES = 400
_SECONDS_AT_THE_END = 2


def picture(
    replay: Replay, size: tuple[int, int], moment: float = math.inf, scale: float = 1, notes: Notes = NO_NOTES
) -> Image.Image:
    """The replay after `moment` moves. `size` is in logical pixels, and each is `scale` real ones."""
    return _painted(lambda canvas: draw_picture(canvas, replay, moment, notes=notes), size, scale)


def _painted(draw: Callable[[Canvas], None], size: tuple[int, int], scale: float) -> Image.Image:
    surface = pygame.Surface((size[0] * scale, size[1] * scale))
    draw(SurfaceCanvas(surface, scale))
    return Image.frombytes("RGB", surface.get_size(), pygame.image.tobytes(surface, "RGB"))


def _frames(replay: Replay, notes: Notes) -> Iterator[Image.Image]:
    count = min(_MOST_FRAMES, _FRAMES_PER_MOVE * replay.moves + 1)
    return (picture(replay, _FILM_SIZE, moment, notes=notes) for moment in np.linspace(0, replay.moves, count).tolist())


def _write_still(replay: Replay, path: Path, notes: Notes) -> None:
    _write_drawing(lambda canvas: draw_picture(canvas, replay, notes=notes), _STILL_SIZE, path)


def _write_drawing(draw: Callable[[Canvas], None], size: tuple[int, int], path: Path) -> None:
    if path.suffix.lower() == ".svg":
        canvas = SvgCanvas(size)
        draw(canvas)
        path.write_text(canvas.document(), encoding="utf-8")
    else:
        _painted(draw, size, scale=1.5).save(path, "PNG")


def _write_html(replay: Replay, path: Path, notes: Notes) -> None:
    page = page_of(replay, solution=notes.solution, is_challenge=notes.is_challenge)
    path.write_text(page, encoding="utf-8")


def _write_gif(replay: Replay, path: Path, notes: Notes) -> None:
    # One palette for all frames, from just before the end, where every colour is in use.
    near_the_end = picture(replay, _FILM_SIZE, max(0, replay.racers[0].moves - 1), notes=notes)
    palette = near_the_end.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in _frames(replay, notes))
    durations = [1000 // _FRAMES_PER_SECOND] * len(others) + [1000 * _SECONDS_AT_THE_END]
    first.save(path, "GIF", save_all=True, append_images=others, duration=durations if others else durations[0], loop=0)


def _write_mp4(replay: Replay, path: Path, notes: Notes) -> None:
    """ffmpeg is run from here, because the library that brings it does not look at how it ended."""
    width, height = _FILM_SIZE
    source = f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {_FRAMES_PER_SECOND} -i -"
    command = [_ffmpeg(), *f"-v error -xerror {source} -pix_fmt yuv420p".split(), str(path.absolute())]
    with tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
        assert encoder.stdin is not None
        try:
            with encoder, encoder.stdin:
                for frame in _frames(replay, notes):
                    pixels = frame.tobytes()
                    encoder.stdin.write(pixels)
                encoder.stdin.writelines([pixels] * (_SECONDS_AT_THE_END * _FRAMES_PER_SECOND))
            took_every_frame = True
        except OSError:
            took_every_frame = False
        if encoder.returncode or not took_every_frame:
            log.seek(0)
            complaint = log.read(300).decode(errors="replace").strip().partition("\n")[0]
            raise FileError(f"the video encoder failed: {complaint or f'exit status {encoder.returncode}'}")


def _ffmpeg() -> str:
    try:
        return str(import_extra("imageio_ffmpeg", "video").get_ffmpeg_exe())
    except RuntimeError:
        raise FileError("the video extra has no ffmpeg for this system; install one, or export a GIF") from None


WRITERS: dict[str, Callable[[Replay, Path, Notes], object]] = {
    ".png": _write_still,
    ".svg": _write_still,
    ".gif": _write_gif,
    ".mp4": _write_mp4,
    ".html": _write_html,
    ".json": lambda replay, path, _: save_replay(replay, path),
}


def check_export(path: PathLike, overwrite: bool) -> None:
    """Refuse a file that `export_replay` could not write, before the work that goes into it."""
    suffix = Path(path).suffix.lower()
    if suffix not in WRITERS:
        raise FileError(f"the name must end in one of {', '.join(WRITERS)}", path)
    if suffix == ".mp4":
        _ffmpeg()
    check_writable(path, overwrite)


def export_replay(replay: Replay, path: PathLike, *, overwrite: bool = False, notes: Notes = NO_NOTES) -> Path:
    """Write a PNG, SVG, GIF, MP4, HTML or replay file, as the name of `path` says."""
    check_export(path, overwrite)
    with replacing(path, overwrite) as partial_file:
        WRITERS[Path(path).suffix.lower()](replay, partial_file, notes)
    return Path(path)


def save_drawing(draw: Callable[[Canvas], None], size: tuple[int, int], path: PathLike, overwrite: bool) -> Path:
    """Write whatever `draw` draws as a PNG or SVG, as the name of `path` says."""
    if Path(path).suffix.lower() not in (".png", ".svg"):
        raise FileError("the name must end in .png or .svg", path)
    with replacing(path, overwrite) as partial_file:
        _write_drawing(draw, size, partial_file)
    return Path(path)


def export_course(course: Course, path: PathLike, *, overwrite: bool = False) -> Path:
    """Write our own course file, or a PNG or SVG of the empty course, as the name of `path` says."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".json", ".png", ".svg"):
        raise FileError("the name must end in .json, .png or .svg", path)
    if suffix != ".json":
        return export_replay(Replay(course), path, overwrite=overwrite)
    save_course(course, path, overwrite=overwrite)
    return Path(path)
