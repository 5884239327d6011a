"""Puts a run or a finding into a window or a picture, for a program that is not the window."""

import io
import os
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from algorithms.basics.errors import InputError
from algorithms.problems.python_problem import PythonProblem, searchable
from algorithms.runs.run import Run
from explorer.attach.child import Window
from explorer.attach.stream import Spool
from explorer.checks.finding import Finding
from explorer.cli.qt import application
from explorer.model.watched import finished_run

if TYPE_CHECKING:
    from explorer.export.sheet import Sheet

_NO_TRIAL = "This finding has no trial of its own. Show the run that it is about."


class Picture:
    """What `figure` gives. A notebook shows it, and `save` writes .png, .svg or .pdf."""

    def __init__(self, sheet: "Sheet") -> None:
        self._sheet = sheet

    def save(self, path: str | os.PathLike[str]) -> None:
        self._sheet.save(Path(path).expanduser())

    def _repr_png_(self) -> bytes:
        return self._sheet.encoded(".png")

    def __repr__(self) -> str:
        width, height = self._sheet.size
        return f"<Picture of {self._sheet.heading}, {width} × {height}>"


def _painter() -> None:
    """A process has one Qt application, and `show` may later need it to reach the screen."""
    try:
        application(on_screen=True)
    except InputError:
        application(on_screen=False)


def draw(
    subject: Run | Finding,
    plot: str = "all",
    size: tuple[int, int] | None = None,
    dark: bool = False,
) -> Picture:
    _painter()
    from explorer.checks.examination import examine
    from explorer.export.figure import Figure, noise_sheet
    from explorer.model.frame import frame_of
    from explorer.model.view_state import ViewState
    from explorer.scene.theme import DARK, LIGHT

    theme = DARK if dark else LIGHT
    if isinstance(subject, Finding):
        if subject.answers:
            return Picture(noise_sheet(subject, theme, size or (720, 720)))
        if not subject.recording:
            raise InputError(_NO_TRIAL)
        subject = finished_run(io.BytesIO(subject.recording))
    view = ViewState(logarithmic=not subject.algorithm.handler.linear_plane)
    figure = Figure(plot, theme, size or (1150, 640), view)
    figure.stage.examination = examine(subject.source)
    return Picture(figure.show(frame_of(subject, contest=True)))


def _holds_objects(run: Run) -> bool:
    """Would a session lose its code?"""
    problem, algorithm = searchable(run.problem), run.algorithm
    unnamed_pymoo = algorithm.pymoo is not None and not algorithm.name.startswith("pymoo:")
    loose = isinstance(problem, PythonProblem) and not {"script", "pymoo"} & problem.recipe().keys()
    return bool(algorithm.defined_in or loose or (unnamed_pymoo and not algorithm.scripts))


def open_apart(subject: Any) -> None:
    """In a process of its own, which outlives this one."""
    if isinstance(subject, Finding):
        if not subject.recording:
            raise InputError(_NO_TRIAL)
        task, spool = "recording", Spool(subject.recording)
    else:
        with tempfile.TemporaryDirectory() as folder:
            subject.save(path := Path(folder, "run.cxs"))
            task, spool = "session", Spool(path.read_bytes())
    Window(task, spool.reader()).let_go()
    spool.close()


def open_run(run: Run) -> None:
    if not _holds_objects(run):
        return open_apart(run)
    qt = application(on_screen=True)
    from explorer.window.launch import visit

    print("This run holds Python objects, so this program waits for its window.", file=sys.stderr)
    visit(qt, Run.along(*run.placed()))
