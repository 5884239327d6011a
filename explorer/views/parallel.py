"""Parallel coordinates: every variable at once, one line per individual."""

import numpy as np
from PySide6.QtCore import QPointF

from algorithms.basics.kernel import Array
from explorer.model.cast import CHILD, DISCARDED
from explorer.model.frame import Frame
from explorer.views import glyphs
from explorer.views.axes import Ticks
from explorer.views.canvas import Canvas
from explorer.views.crowd_plot import REACH, CrowdPlot, describe
from explorer.views.look import faded

_MOST_SEGMENTS = 1200


class ParallelCoordinates(CrowdPlot):
    """`lines` holds each individual's variables as shares of their ranges."""

    def __init__(self) -> None:
        self.lines, self.shown = np.empty((0, 1)), np.empty(0, np.int64)
        super().__init__("All variables", zoomable=False)

    def scaled(self, x: Array) -> Array:
        assert self.frame is not None
        low, high = self.frame.problem.window()
        return np.where(high > low, (x - low) / np.where(high > low, high - low, 1), 0.5)

    def x_ticks(self, low: float, high: float, count: float) -> Ticks:
        variables = self.frame.problem.variables if self.frame else ()
        every = max(1, int(np.ceil(len(variables) / max(1, count * 2.4))))
        return [(float(j), variable.name) for j, variable in enumerate(variables)][::every]

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        return [(0, "lower"), (1, "upper")]

    def show_frame(self, frame: Frame, motion: str = "jump") -> None:
        new = self.frame is None or frame.problem is not self.frame.problem
        self.frame = frame
        self.lines = self.scaled(frame.crowd.x)
        most = max(10, _MOST_SEGMENTS // frame.problem.n)
        self.shown = np.argsort(-frame.roles, kind="stable")[:most]
        some = f"; {most} of {len(self.lines)} shown, survivors first" * (len(self.lines) > most)
        self.caption(self.title, f"one line each; dashed is infeasible{some}")
        self.show_range((-0.4, frame.problem.n - 0.6), (-0.05, 1.05))
        if new:
            self.redraw_axes()
        self.refresh(backdrop=new)

    def _vertices(self, lines: Array) -> Array:
        return np.stack(np.broadcast_arrays(np.arange(lines.shape[-1]), lines), -1).astype(float)

    def draw_backdrop(self, canvas: Canvas) -> None:
        if self.frame:
            n = self.frame.problem.n
            canvas.segments(
                self._vertices(np.zeros(n)), self._vertices(np.ones(n)), self.look.contour
            )

    def draw(self, canvas: Canvas) -> None:
        frame, look = self.frame, self.look
        if frame is None:
            return
        crowd, roles = frame.crowd, np.minimum(frame.roles, CHILD + 1)[self.shown]
        for role, opacity in ((DISCARDED, 0.14), (CHILD, 0.4), (CHILD + 1, 0.8)):
            for mask, colour in (
                (crowd.violation > 0, look.infeasible),
                (crowd.feasible, look.feasible),
                (np.isnan(crowd.violation), look.quiet),
            ):
                points = self._vertices(self.lines[self.shown[(roles == role) & mask[self.shown]]])
                dashed = colour == look.infeasible
                canvas.segments(
                    points[:, :-1], points[:, 1:], faded(colour, opacity), 1 / look.scale, dashed
                )
        for x in frame.problem.optimum.points:
            canvas.marks(
                glyphs.OPTIMUM._replace(radius=7), self._vertices(self.scaled(np.array(x)))
            )
        canvas.marks(glyphs.BEST._replace(radius=8), self._vertices(self.scaled(frame.best.x)))
        if frame.focus:
            canvas.line(self._vertices(self.scaled(frame.focus.individual.x)), look.accent, 2.4)
        if self.hover is not None and (row := crowd.find(self.hover)) is not None:
            points = self._vertices(self.lines[row])
            canvas.line(points, look.ink, 2)
            canvas.label(describe(crowd[row]), points[0])

    def at(self, position: QPointF) -> int | None:
        if self.frame is None:
            return None
        across, up = self.view_at(position)
        heights = [np.interp(across, np.arange(len(line)), line) for line in self.lines[self.shown]]
        gaps = np.abs(np.array(heights) - up) * self.area.height()
        return self.frame.crowd[self.shown[gaps.argmin()]].id if gaps.min() <= REACH else None
