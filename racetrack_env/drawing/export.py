"""A replay as a picture or a film. No display is needed."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from racetrack_env.drawing.board import draw_picture
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.drawing.surface import SurfaceCanvas
from racetrack_env.drawing.svg import SvgCanvas
from racetrack_env.errors import FileError, import_extra
from racetrack_env.files.course_json import save_course
from racetrack_env.files.replays import save_replay
from racetrack_env.files.storage import PathLike, check_writable, replacing
from racetrack_env.replay import Replay
from solvers import Course

_STILL_SIZE, _FILM_SIZE = (1000, 760), (800, 608)
_FRAMES_PER_SECOND, _FRAMES_PER_MOVE, _MOST_FRAMES, _SECONDS_AT_THE_END = 20, 4, 400, 2


def _image(replay: Replay, size: tuple[int, int], moment: float = math.inf, scale: float = 1) -> Image.Image:
    surface = pygame.Surface((size[0] * scale, size[1] * scale))
    draw_picture(SurfaceCanvas(surface, scale), replay, moment)
    return Image.frombytes("RGB", surface.get_size(), pygame.image.tobytes(surface, "RGB"))


def _frames(replay: Replay) -> Iterator[Image.Image]:
    count = min(_MOST_FRAMES, _FRAMES_PER_MOVE * replay.moves + 1)
    return (_image(replay, _FILM_SIZE, moment) for moment in np.linspace(0, replay.moves, count).tolist())


def _write_png(replay: Replay, path: Path) -> None:
    _image(replay, _STILL_SIZE, scale=1.5).save(path, "PNG")


def _write_svg(replay: Replay, path: Path) -> None:
    canvas = SvgCanvas(_STILL_SIZE)
    draw_picture(canvas, replay)
    path.write_text(canvas.document(), encoding="utf-8")


def _write_gif(replay: Replay, path: Path) -> None:
    # One palette for all frames, from the middle of the race, where every colour is in use.
    palette = _image(replay, _FILM_SIZE, replay.racers[0].moves / 2).quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in _frames(replay))
    durations = [1000 // _FRAMES_PER_SECOND] * len(others) + [1000 * _SECONDS_AT_THE_END]
    first.save(path, "GIF", save_all=True, append_images=others, duration=durations if others else durations[0], loop=0)


def _write_mp4(replay: Replay, path: Path) -> None:
    writer = import_extra("imageio_ffmpeg", "video").write_frames(
        str(path.absolute()), _FILM_SIZE, fps=_FRAMES_PER_SECOND
    )
    writer.send(None)
    try:
        for frame in _frames(replay):
            writer.send(pixels := frame.tobytes())
        for _ in range(_SECONDS_AT_THE_END * _FRAMES_PER_SECOND):
            writer.send(pixels)
    finally:
        writer.close()


WRITERS: dict[str, Callable[[Replay, Path], object]] = {
    ".png": _write_png,
    ".svg": _write_svg,
    ".gif": _write_gif,
    ".mp4": _write_mp4,
    ".json": save_replay,
}


def check_export(path: PathLike, overwrite: bool) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in WRITERS:
        raise FileError(f"the name must end in one of {', '.join(WRITERS)}", path)
    if suffix == ".mp4":
        import_extra("imageio_ffmpeg", "video")
    check_writable(path, overwrite)


def export_replay(replay: Replay, path: PathLike, *, overwrite: bool = False) -> Path:
    """Write a PNG, SVG, GIF, MP4 or replay file, as the name of `path` says."""
    check_export(path, overwrite)
    with replacing(path, overwrite) as draft:
        WRITERS[Path(path).suffix.lower()](replay, draft)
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
