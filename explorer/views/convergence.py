"""Curves against evaluations, with the playhead marked. A click seeks."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage

from algorithms.basics.kernel import Array
from algorithms.basics.parameters import Curve
from algorithms.basics.words import number
from explorer.model.curves import Curves
from explorer.model.frame import Frame
from explorer.views.axes import Range, Ticks, count_ticks, extent, linear_ticks, log_ticks, steady
from explorer.views.canvas import Canvas
from explorer.views.fg_plane import above_band, symmetric_log, symmetric_ticks
from explorer.views.look import faded
from explorer.views.plot import Plot


class TimePlot(Plot):
    """`scale` is "linear", "log", or "symmetric": logarithmic with a place for 0 and below."""

    sought = Signal(float)  # evaluations
    margins = (50, 24, 10, 34)
    zero = "0"

    def __init__(self, title: str) -> None:
        self.frame: Frame | None = None
        self.lines: list[tuple[str, Array]] = []  # label and points; the run's own comes first
        self.scale, self.playhead = "linear", 0.0
        self._held: Range | None = None
        self._reach = 0.0
        super().__init__(title, zoomable=False)

    def x_ticks(self, low: float, high: float, count: float) -> Ticks:
        return count_ticks(low, high, count * 1.3)

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        if self.scale == "symmetric":
            return symmetric_ticks(low, high, count * 1.4, self.zero)
        return (log_ticks if self.scale == "log" else linear_ticks)(low, high, count * 1.3)

    def axis_name(self, axis: int) -> str:
        name = super().axis_name(axis)
        return "" if axis and (self.scale != "linear" or name == self.names[1]) else name

    def to_view(self, points: Array) -> Array:
        x, y = points.T
        if self.scale == "symmetric":
            y = symmetric_log(y, self.box.viewRange()[1])
        elif self.scale == "log":
            y = np.log10(np.maximum(y, 1e-300))
        return np.column_stack([x, y])

    def follow(self, frame: Frame, motion: str, reach: float) -> Range:
        """Take a frame. The time axis grows by doubling, up to the budget."""
        self.frame, self.playhead = frame, frame.evaluations
        if motion == "new":
            self._held, self._reach = None, 0.0
        if reach > self._reach:
            self._reach = max(reach, min(max(2 * reach, frame.budget / 8), frame.budget))
        return 0.0, self._reach * 1.04

    def show_runs(self, frame: Frame, motion: str, runs: Sequence[Curves]) -> None:
        """The frame's own run comes first."""
        raise NotImplementedError

    def plot(
        self, frame: Frame, motion: str, runs: Sequence[Curves], name: str, scale: str
    ) -> None:
        across = self.follow(frame, motion, max(run.edges[-1] for run in runs))
        self.names = frame.counts, "f" if name == "best" else "value"
        self.lines = [(run.label, run[name]) for run in runs]
        self.fit_height(across, scale, motion != "new")

    def fit_height(self, across: Range, scale: str, ease: bool) -> None:
        if scale != self.scale:
            self.scale, self._held, ease = scale, None, False
            self.redraw_axes()
        values = np.concatenate([points[:, 1] for _, points in self.lines])
        if scale != "linear":
            values = np.log10(values[values > 0])
        data = extent(values)
        if data and data[0] == data[1] and scale == "linear":  # a level line needs some range
            data = data[0], data[0] + max(1.0, 0.01 * abs(data[0]))
        least = 1.8 * (scale != "linear")
        self._held = data and steady(self._held, data, least)
        height = self._held or (-0.6, 0.6)
        self.show_range(across, above_band(height) if scale == "symmetric" else height, ease)
        self.refresh()

    def colour(self, index: int) -> str:
        return self.look.series[index % len(self.look.series)]

    def draw_lines(self, canvas: Canvas, labelled: bool = False) -> None:
        for index, (_, points) in reversed(list(enumerate(self.lines))):
            pixels = canvas.pixels(points)
            if len(known := pixels[np.isfinite(pixels[:, 1])]) == 1:  # a lone value is a dash
                pixels = known + np.array([(-4, 0), (4, 0)])
            canvas.in_pixels().line(
                _simplified(pixels),
                self.colour(index),
                1.6 if len(pixels) < 330 and _smooth(pixels) else 1,
            )
        if labelled and len(self.lines) > 1:
            line = 14 * self.look.scale
            for index, (label, _) in enumerate(self.lines):
                text = label or "this branch"
                width = min(canvas.width_of(text, 0.85) + 5, self.area.width())
                spot = QRectF(
                    self.area.right() - width, self.area.top() + index * line, width, line
                )
                canvas.painter.fillRect(spot, faded(self.look.paper, 0.8))
                canvas.text(
                    text, spot, self.colour(index), 0.85, align=Qt.AlignmentFlag.AlignHCenter
                )

    def draw_playhead(self, canvas: Canvas) -> None:
        x = float(canvas.pixels((self.playhead, 1))[0, 0])
        canvas.painter.fillRect(
            QRectF(round(x), self.area.top(), 1, self.area.height()), self.look.ink
        )

    def draw(self, canvas: Canvas) -> None:
        if self.frame:
            self.draw_lines(canvas)
            self.draw_playhead(canvas)

    def clicked(self, at: QPointF) -> None:
        self.sought.emit(float(self.view_at(at)[0]))


def _smooth(pixels: Array) -> bool:
    """A jagged curve is drawn thin: it is both clearer and far quicker."""
    return bool(np.nansum(np.abs(np.diff(pixels[:, 1]))) < 1500)


def _simplified(pixels: Array) -> Array:
    """Without the inner points of level stretches."""
    keep = np.ones(len(pixels), bool)
    keep[1:-1] = (pixels[1:-1, 1] != pixels[:-2, 1]) | (pixels[1:-1, 1] != pixels[2:, 1])
    return pixels[keep]


class ErrorPlot(TimePlot):
    zero = "≤ 0"

    def __init__(self) -> None:
        super().__init__("Error")

    def show_runs(self, frame: Frame, motion: str, runs: Sequence[Curves]) -> None:
        if frame.target is None:
            incomparable = frame.problem.best_known is not None
            self.caption("Best f (f* is for another δ)" if incomparable else "Best feasible f")
            self.plot(frame, motion, runs, "best", "linear")
        else:
            self.caption("Error of the best feasible")
            self.plot(frame, motion, runs, "error", "symmetric")

    @property
    def empty(self) -> bool:
        return not any(np.isfinite(points[:, 1]).any() for _, points in self.lines)

    def draw(self, canvas: Canvas) -> None:
        if self.frame:
            if self.empty:
                shrinking = self.frame.delta != self.frame.final_delta
                canvas.notice("Nothing feasible yet" + " at the final δ" * shrinking)
            self.draw_lines(canvas, labelled=True)
            self.draw_playhead(canvas)

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        return [] if self.empty else super().y_ticks(low, high, count)

    def fit_height(self, across: Range, scale: str, ease: bool) -> None:
        if self._held is None:
            self.redraw_axes()
        super().fit_height(across, scale, ease)


class ViolationPlot(TimePlot):
    """The least G in the population, over its feasible share as a green area."""

    margins = (50, 24, 40, 34)

    def __init__(self) -> None:
        self.share = np.empty((0, 2))
        super().__init__("Least G, feasible share")

    def show_runs(self, frame: Frame, motion: str, runs: Sequence[Curves]) -> None:
        self.share = runs[0]["feasible_share"]
        self.plot(frame, motion, runs, "least_violation", "symmetric")

    def colour(self, index: int) -> str:
        return super().colour(index) if len(self.lines) > 1 else self.look.infeasible

    def draw_margins(self, canvas: Canvas) -> None:
        area, line = self.area, 14 * self.look.scale
        for text, y in (
            ("100%", area.top()),
            ("50%", area.center().y() - line / 2),
            ("0%", area.bottom() - line),
        ):
            canvas.text(
                text, QRectF(area.right() + 4, y, 38 * self.look.scale, line), self.look.rim, 0.92
            )

    def draw(self, canvas: Canvas) -> None:
        if len(self.share):
            x, area = canvas.pixels(self.share)[:, 0], self.area
            top = _simplified(
                np.column_stack([x, area.bottom() - self.share[:, 1] * area.height()])
            )
            flat = canvas.in_pixels()
            flat.painter.setRenderHint(flat.painter.RenderHint.Antialiasing, False)
            flat.area(
                [np.vstack([top, (x[-1], area.bottom()), (x[0], area.bottom())])], self.look.region
            )
            flat.painter.setRenderHint(flat.painter.RenderHint.Antialiasing)
            flat.line(top, faded(self.look.rim, 0.6), 1 / self.look.scale)
        super().draw(canvas)


class SeriesPlot(TimePlot):
    """One of the series that every run has, for comparing runs."""

    def __init__(self, title: str, series: str, scale: str) -> None:
        self.series, self._scale = series, scale
        super().__init__(title)

    def show_runs(self, frame: Frame, motion: str, runs: Sequence[Curves]) -> None:
        self.plot(frame, motion, runs, self.series, self._scale)


class OwnPlot(TimePlot):
    """One of the method's own quantities, or the population's diversity."""

    def __init__(self) -> None:
        self.choice = ""
        self.curve = Curve("", "")
        super().__init__("")

    def show_runs(self, frame: Frame, motion: str, runs: Sequence[Curves]) -> None:
        curve = next((c for c in runs[0].own if c.name == self.choice), runs[0].own[0])
        if curve != self.curve:
            self.curve, self._held, self.goal = curve, None, None
        self.caption(curve.label[:1].upper() + curve.label[1:])
        scale = "linear"
        if curve.log:
            scale = (
                "symmetric" if any((run[curve.name][:, 1] == 0).any() for run in runs) else "log"
            )
        self.plot(frame, motion, runs, curve.name, scale)


class ConstraintMap(TimePlot):
    """Which constraint blocks the search: the share of the population that violates each."""

    def __init__(self) -> None:
        self.curves: Curves | None = None
        super().__init__(
            "Share of the population violating each constraint (stronger colour is more)"
        )

    def y_ticks(self, low: float, high: float, count: float) -> Ticks:
        names = self.frame.problem.constraint_names if self.frame else []
        every = max(1, int(np.ceil(len(names) / max(1, count * 2.7))))
        return [(-j - 0.5, name) for j, name in enumerate(names)][::every]

    def show_runs(self, frame: Frame, motion: str, runs: Sequence[Curves]) -> None:
        self.curves, self.names = runs[0], (frame.counts, "")
        self.show_range(
            self.follow(frame, motion, runs[0].edges[-1]), (-max(1, frame.problem.m), 0)
        )
        if motion == "new":
            self.redraw_axes()
        self.refresh()

    def draw(self, canvas: Canvas) -> None:
        if self.curves is None:
            return
        shares, edges = self.curves.violating, self.curves.edges
        if not len(shares):
            return canvas.notice("This problem has no constraints.")
        x = np.linspace(0, edges[-1], 600, endpoint=False)
        columns = (edges.searchsorted(x, "right") - 1).clip(0, shares.shape[1] - 1)
        colour = QColor(self.look.infeasible).rgb() & 0xFFFFFF
        data = np.ascontiguousarray((shares[:, columns] * 255).astype(np.uint32) << 24 | colour)
        (left, top), (right, bottom) = canvas.pixels([(0, 0), (edges[-1], -len(shares))]).tolist()
        image = QImage(data.data, len(x), len(shares), QImage.Format.Format_ARGB32)
        canvas.painter.drawImage(QRectF(left, top, right - left, bottom - top), image)
        self.draw_playhead(canvas)

    def pointed(self, at: QPointF | None) -> None:
        text = ""
        if at is not None and self.curves is not None and self.frame and self.frame.problem.m:
            spent, row = self.view_at(at)
            column, j = (
                self.curves.edges.searchsorted(spent) - 1,
                min(int(-row), self.frame.problem.m - 1),
            )
            if 0 <= column < self.curves.violating.shape[1]:
                text = (
                    f"{number(100 * self.curves.violating[j, column], 2)}% violate "
                    f"constraint {j + 1}"
                )
        self.setToolTip(text)
