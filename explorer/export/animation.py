"""A range of generations or phases as a GIF or an MP4, with the window's own motion."""

from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage

from algorithms.basics.errors import InputError
from algorithms.basics.extras import require_extra
from algorithms.basics.files import replacing
from algorithms.runs.run import Run
from explorer.export.figure import Figure
from explorer.export.gif import write_gif
from explorer.export.video import write_video
from explorer.model.frame import frame_of
from explorer.scene.items import Scene
from explorer.scene.tween import tween

ANIMATIONS = (".gif", ".mp4")
MOST_FRAMES = 300
_SMOOTH = 15  # frames a second, where steps are slow enough to be animated
_TRAVEL = 0.7  # seconds, at most


def _positions(run: Run, first: int, last: int, phases: bool) -> Iterator[float]:
    """Move the run through a range, evenly skipping generations if it is long. Yields progress."""
    every = 1 if phases else -(-(last - first + 1) // MOST_FRAMES)
    for generation in [*range(first, last, every), last]:
        run.seek(generation)
        for phase in range(len(run.now)) if phases else [-1]:
            run.seek(run.now.number, phase)
            yield (generation - first) / max(1, last - first)


def _picture(image: QImage) -> Image.Image:
    size = image.width(), image.height()
    return Image.frombuffer(
        "RGB", size, bytes(image.constBits()), "raw", "BGRX", image.bytesPerLine(), 1
    )


def animate(
    run: Run,
    figure: Figure,
    path: Path,
    first: int,
    last: int,
    phases: bool = False,
    rate: float = 0,
    report: Callable[[float], None] = lambda _: None,
    motion: bool = True,
) -> None:
    """Write a GIF or an MP4 of `rate` steps a second. `report` may raise to cancel."""
    ending = path.suffix.lower()
    if ending not in ANIMATIONS:
        raise InputError(f"An animation's file must end in .gif or .mp4, not '{path.suffix}'.")
    if ending == ".mp4":
        require_extra("imageio_ffmpeg", "video")
    if not 0 <= first <= last:
        raise InputError(f"The first generation must be from 0 to the last ({last}), not {first}.")
    if phases and last - first >= 50:
        raise InputError("An animation of phases may span 50 generations. Choose a shorter range.")
    reader = Run.along(run.source, run.preset)
    rate = rate or (0.4 if phases else 8)
    every_step = phases or last - first < MOST_FRAMES
    each = max(1, int(_SMOOTH / rate)) if motion and every_step else 1  # frames a step
    moving = min(each, round(_TRAVEL * rate * each))

    def pictures() -> Iterator[Image.Image]:
        old: list[Scene] = []
        for progress in _positions(reader, first, last, phases):
            report(progress)
            sheet = figure.show(frame_of(reader, detailed=phases, contest=phases), narrate=phases)
            new, on_the_way = sheet.scenes, range(1, moving if old else 1)
            for k in on_the_way:
                sheet.scenes = [tween(a, b, k / moving) for a, b in zip(old, new, strict=True)]
                yield _picture(sheet.image())
            sheet.scenes = old = new
            yield from [_picture(sheet.image())] * (each - len(on_the_way))

    with replacing(path) as scratch:
        if ending == ".gif":
            write_gif(pictures(), scratch, rate * each, figure.sheet.theme)
        else:
            write_video(pictures(), scratch, rate * each)
