"""A study on one problem: median convergence with quartiles, and a box plot of the results."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt

from algorithms.basics.kernel import Array
from algorithms.studies.outcome import curve_evaluations
from algorithms.studies.statistics import Summary
from explorer.views.axes import Ticks
from explorer.views.canvas import Canvas
from explorer.views.convergence import TimePlot
from explorer.views.look import faded


class _StudyPlot(TimePlot):
    """Errors on a log scale where every algorithm has an f* to measure from; otherwise f."""

    zero = "≤ 0"

    def measure(self, summaries: Sequence[Summary]) -> tuple[str, str]:
        self.errors = all(summary.cell.target is not None for summary in summaries)
        self._held = None
        return ("error", "symmetric") if self.errors else ("f", "linear")

    def height_of(self, summary: Summary, f: Array) -> Array:
        f = np.where(np.isfinite(f), f, np.nan)
        return summary.cell.sign * (f - (summary.cell.target or 0)) if self.errors else f


class MedianPlot(_StudyPlot):
    def __init__(self) -> None:
        self.bands: list[Array] = []
        super().__init__("Median convergence")

    def show_summaries(self, summaries: Sequence[Summary]) -> None:
        name, scale = self.measure(summaries)
        self.caption(
            f"{summaries[0].cell.problem}: median {name} and quartiles", "", ("evaluations", name)
        )
        self.bands, medians = [], []
        for summary in summaries:
            x = curve_evaluations(summary.cell.evaluations)
            better, median, worse = (
                np.c_[x, self.height_of(summary, f)] for f in summary.quartile_curves()
            )
            both = np.isfinite(worse[:, 1])
            self.bands.append(np.vstack([better[both], worse[both][::-1]]))
            medians.append((summary.cell.algorithm, median))
        self.lines = medians + [("", band) for band in self.bands]
        self.fit_height((0, max(s.cell.evaluations for s in summaries) * 1.01), scale, False)
        self.lines = medians

    def draw(self, canvas: Canvas) -> None:
        if not any(np.isfinite(points[:, 1]).any() for _, points in self.lines):
            return canvas.notice(
                "No median run is feasible yet." if self.lines else "Run a study to see its curves."
            )
        for index, band in enumerate(self.bands):
            canvas.area([band], faded(self.colour(index), 0.18))
        self.draw_lines(canvas, labelled=True)


class BoxPlot(_StudyPlot):
    def __init__(self) -> None:
        self.summaries: Sequence[Summary] = ()
        super().__init__("Final results")

    def x_ticks(self, low: float, high: float, count: float) -> Ticks:
        return []

    def show_summaries(self, summaries: Sequence[Summary]) -> None:
        name, scale = self.measure(summaries)
        self.caption(f"Final {name}: quartiles and range", "", ("", name))
        self.summaries = summaries
        heights = [self.height_of(summary, np.array(summary.values)) for summary in summaries]
        self.lines = [("", np.column_stack([np.full(len(y), k), y])) for k, y in enumerate(heights)]
        self.fit_height((-0.5, len(summaries) - 0.5), scale, False)
        self._captions.update()

    def draw_margins(self, canvas: Canvas) -> None:
        width = self.area.width() / max(1, len(self.summaries))
        for k, summary in enumerate(self.summaries):
            for row, text in enumerate(
                (summary.cell.algorithm, f"{summary.feasible_runs} feasible")
            ):
                line = 15 * self.look.scale
                spot = QRectF(
                    self.area.left() + k * width, self.area.bottom() + 2 + row * line, width, line
                )
                colour = self.look.quiet if row else self.colour(k)
                canvas.text(text, spot, colour, 0.92, align=Qt.AlignmentFlag.AlignHCenter)

    def draw(self, canvas: Canvas) -> None:
        for k, (_, points) in enumerate(self.lines):
            if len(points):
                least, lower, median, upper, most = np.quantile(
                    points[:, 1], [0, 0.25, 0.5, 0.75, 1]
                )
                colour = self.colour(k)
                canvas.box((k - 0.25, lower), (k + 0.25, upper), faded(colour, 0.3))
                canvas.segments([(k, least), (k, upper)], [(k, lower), (k, most)], colour, 1.4)
                for height, half, width in (
                    (least, 0.1, 1.4),
                    (median, 0.25, 2.6),
                    (most, 0.1, 1.4),
                ):
                    canvas.line([(k - half, height), (k + half, height)], colour, width)
